# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The Lagrangian bound: for any row prices, a cover has at least their sum of columns, less all that columns
collect beyond 1. Subgradient steps raise it, and columns that it rules out go.
"""

from gismo.gis.cover.setcover.bitsets cimport add_over, has_bit, sum_over
from gismo.gis.cover.setcover.table cimport WORK_A_COLUMN

cdef enum:
    ROOT_ROUNDS = 100
    INNER_ROUNDS = 12
    ROUNDS_A_FULL_LOOK = 6
    ROUNDS_TO_STALL = 4
# Far above rounding error, so that a bound in floating point is a proof.
cdef double SLACK = 1e-6
cdef double CLOSE_TO_ONE = 0.75
# A step aims this far above the bound that would suffice, times a pace that halves whenever the bound stalls.
cdef double OVERSHOOT = 0.2
cdef double FIRST_PACE = 1.5
cdef double LEAST_PACE = 0.05


cdef void opening_prices(Table table) noexcept nogil:
    cdef size_t column
    cdef int widest = 1
    for column in range(table.sizes[0].size()):
        widest = max(widest, table.sizes[0][column])
    table.prices[0].assign(table.rows.size(), 1.0 / widest)


cdef bint priced_out(Table table, int depth, int slots) noexcept nogil:
    """Is it proven that `slots` columns are too few?"""
    cdef double* prices = table.prices[depth].data()
    cdef double bound = 0, norm, step, collected, pace = FIRST_PACE, best = -1e18
    cdef size_t row, column, kept, rows = table.rows.size()
    cdef int turn, words = table.words, stalled = 0, rounds = INNER_ROUNDS if depth else ROOT_ROUNDS
    cdef bint in_full
    table.slope.resize(rows)
    for turn in range(rounds):
        # Most steps look only at the columns that were close to 1. Only a full look proves anything.
        in_full = turn % ROUNDS_A_FULL_LOOK == 0 or turn < 2 or bound > slots + SLACK or turn == rounds - 1
        if in_full:
            table.close.resize(table.sizes[depth].size())
            for column in range(table.close.size()):
                table.close[column] = column
        bound = 0
        for row in range(rows):
            table.slope[row] = has_bit(table.unmet[depth].data(), row)
            bound += prices[row]
        table.collected.resize(table.sizes[depth].size())
        for column in table.close:
            collected = table.collected[column] = sum_over(&table.masks[depth][column * words], words, prices)
            table.work += WORK_A_COLUMN + table.sizes[depth][column]
            if collected > 1:
                bound -= collected - 1
                add_over(&table.masks[depth][column * words], words, table.slope.data(), -1)
        table.work += WORK_A_COLUMN * rows
        if bound > slots + SLACK:
            if in_full:
                return True
            continue
        if in_full:
            kept = 0
            table.close.clear()
            for column in range(table.collected.size()):
                if bound + 1 - table.collected[column] <= slots + SLACK:
                    if table.collected[column] > CLOSE_TO_ONE:
                        table.close.push_back(kept)
                    if kept < column:
                        table.keep_column(depth, column, kept)
                    kept += 1
            table.keep_first(depth, kept)
        stalled = 0 if bound > best else stalled + 1
        best = max(best, bound)
        if stalled >= ROUNDS_TO_STALL:
            pace, stalled = pace * 0.5, 0
        norm = 0
        for row in range(rows):
            if prices[row] > 0 or table.slope[row] > 0:
                norm += table.slope[row] * table.slope[row]
        if norm == 0 or pace < LEAST_PACE or table.work >= table.deadline:
            break
        step = pace * (slots + OVERSHOOT - bound) / norm
        for row in range(rows):
            prices[row] = max(0.0, prices[row] + step * table.slope[row])
    return False
