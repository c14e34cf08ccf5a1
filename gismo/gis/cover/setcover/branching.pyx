# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""A cover, or the proof that there is none, by branch and bound."""

from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gismo.gis.cover.setcover.bitsets cimport add_over, has_bit, is_subset, size_of, sum_over
from gismo.gis.cover.setcover.pricing cimport priced_out
from gismo.gis.cover.setcover.table cimport ABSENT, FOUND, OUT_OF_WORK, WORK_A_CALL, WORK_A_COLUMN

# With fewer slots, branching is cheaper than pricing.
cdef enum:
    SLOTS_FOR_PRICING = 4
# Among columns that collect the same price, the larger is tried first.
cdef double PRICE_A_ROW = 1e-3


cdef Outcome search(Table table, int depth, int slots) noexcept nogil:
    """Branch on the row with the fewest columns. A cover is appended to `cover`."""
    cdef int words = table.words, left = size_of(table.unmet[depth].data(), words), widest = 0, rarest = -1
    cdef size_t column, row, i, j, kept = 0, widest_at = 0
    cdef Outcome outcome
    if left == 0:
        return FOUND
    for column in range(table.sizes[depth].size()):
        if table.sizes[depth][column] > widest:
            widest, widest_at = table.sizes[depth][column], column
    table.work += WORK_A_CALL + table.sizes[depth].size()
    if <int64_t>widest * slots < left:
        return ABSENT
    if widest == left:
        table.cover.push_back(table.sources[depth][widest_at])
        return FOUND
    if table.work >= table.deadline:
        return OUT_OF_WORK
    if left - <int64_t>widest * (slots - 1) > 1:
        for column in range(table.sizes[depth].size()):
            if table.sizes[depth][column] >= left - widest * (slots - 1):
                table.keep_column(depth, column, kept)
                kept += 1
        table.keep_first(depth, kept)
    if slots == 2:
        return search_pair(table, depth, left)
    if slots >= SLOTS_FOR_PRICING and priced_out(table, depth, slots):
        return ABSENT

    table.slope.assign(table.rows.size(), 0.0)
    for column in range(table.sizes[depth].size()):
        add_over(&table.masks[depth][column * words], words, table.slope.data(), 1)
        table.work += WORK_A_COLUMN + table.sizes[depth][column]
    for row in range(table.rows.size()):
        if has_bit(table.unmet[depth].data(), row) and (rarest < 0 or table.slope[row] < table.slope[rarest]):
            rarest = row
    cdef vector[pair[double, int]] branches
    cdef uint64_t* masks = table.masks[depth].data()
    cdef double worth
    for column in range(table.sizes[depth].size()):
        if has_bit(masks + column * words, rarest):
            worth = sum_over(masks + column * words, words, table.prices[depth].data())
            branches.push_back(pair[double, int](-worth - PRICE_A_ROW * table.sizes[depth][column], column))
    sort(branches.begin(), branches.end())
    table.work += branches.size() * (WORK_A_CALL + branches.size() // 2)

    for i in range(branches.size()):
        column = branches[i].second
        for j in range(i):
            if is_subset(masks + column * words, masks + <size_t>branches[j].second * words, words):
                break
        else:
            table.descend(depth, column, slots - 1)
            outcome = search(table, depth + 1, slots - 1)
            if outcome == FOUND:
                table.cover.push_back(table.sources[depth][column])
            if outcome != ABSENT:
                return outcome
        table.sizes[depth][column] = 0  # Later branches do without this column.
    return ABSENT


cdef Outcome search_pair(Table table, int depth, int left) noexcept nogil:
    """One of two columns has half of the rows, and few columns do."""
    cdef size_t first, second, count = table.sizes[depth].size()
    cdef int word, words = table.words
    cdef const uint64_t* masks = table.masks[depth].data()
    table.rest.resize(words)
    for first in range(count):
        if 2 * table.sizes[depth][first] < left:
            continue
        table.work += count
        if table.work >= table.deadline:
            return OUT_OF_WORK
        for word in range(words):
            table.rest[word] = table.unmet[depth][word] & ~masks[first * words + word]
        for second in range(count):
            if is_subset(table.rest.data(), masks + second * words, words):
                table.cover.push_back(table.sources[depth][first])
                table.cover.push_back(table.sources[depth][second])
                return FOUND
    return ABSENT
