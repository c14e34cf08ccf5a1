# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Can a few inputs set off all these signals? Small set-cover problems on bitsets, under a work budget.

Signals are the rows and inputs the columns. Only some rows are taken at first, and more when a cover
misses one. So a proof that there is no cover names few signals, and outlives the loss of the others.
"""

from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from gismo.gis.bits cimport count_bits, lowest_bit, scramble

cdef enum:
    UNSEEN = -1
    BARRED = -2
# Far above rounding error, so that a bound in floating point is a proof.
cdef double SLACK = 1e-6
import os
cdef int ROOT_ROUNDS = int(os.environ.get("RR", 100)), INNER_ROUNDS = int(os.environ.get("IR", 12)), ROWS = int(os.environ.get("ROWS", 3)), PMIN = int(os.environ.get("PMIN", 3))


cdef inline int size_of(const uint64_t* mask, int words) noexcept nogil:
    cdef int word, size = count_bits(mask[0])
    for word in range(1, words):
        size += count_bits(mask[word])
    return size


cdef inline bint is_subset(const uint64_t* part, const uint64_t* whole, int words) noexcept nogil:
    cdef int word
    for word in range(words):
        if part[word] & ~whole[word]:
            return False
    return True


cdef inline bint has_bit(const uint64_t* mask, int bit) noexcept nogil:
    return mask[bit >> 6] >> (bit & 63) & 1


cdef inline double sum_over(const uint64_t* mask, int words, const double* values) noexcept nogil:
    cdef double total = 0
    cdef uint64_t bits
    cdef int word
    for word in range(words):
        bits = mask[word]
        while bits:
            total += values[64 * word + lowest_bit(bits)]
            bits &= bits - 1
    return total


cdef inline void add_over(const uint64_t* mask, int words, double* values, double amount) noexcept nogil:
    cdef uint64_t bits
    cdef int word
    for word in range(words):
        bits = mask[word]
        while bits:
            values[64 * word + lowest_bit(bits)] += amount
            bits &= bits - 1


cdef inline size_t first_rows(int limit) noexcept nogil:
    return ROWS * <size_t>limit * limit + 1


cdef class SetCover:
    """Scratch space for one thread. The caller sets `barred`, the inputs not to use, and `deadline`."""

    def __init__(self, Signals signals):
        self.signals = signals
        self.column_of.assign(<size_t>signals.input_count, UNSEEN)

    cdef Outcome solve(self, const vector[int]& wanted, int limit) noexcept nogil:
        """FOUND leaves at most `limit` inputs in `cover`; ABSENT leaves the signals that prove it in `rows`.

        `wanted` lists the signals with the fewest inputs first.
        """
        cdef Outcome outcome
        cdef size_t i, taken
        self.cover.clear()
        self.work += 30
        if wanted.size() <= <size_t>limit:
            return self.one_each(wanted)
        if self.has_packing(wanted, limit):
            return ABSENT
        self.rows.assign(wanted.const_begin(), wanted.const_begin() + min(wanted.size(), first_rows(limit)))
        while self.work < self.deadline:
            self.build(limit)
            if not self.greedy(limit):
                self.opening_prices()
                outcome = self.search(0, limit)
                if outcome != FOUND:
                    return outcome
            taken = self.rows.size()
            for i in range(wanted.size()):
                self.work += 15 * self.cover.size()
                if not self.signals.sets_off(self.cover, wanted[i]):
                    self.rows.push_back(wanted[i])
                    if 2 * self.rows.size() > 3 * taken:
                        break
            if self.rows.size() == taken:
                return FOUND
        return OUT_OF_WORK

    cdef Outcome members(
        self, const vector[int]& wanted, int limit, const char* eligible, vector[int]& found
    ) noexcept nogil:
        """List at least each eligible input that is in a cover of `limit` inputs and cannot be left out."""
        cdef size_t column, i
        cdef Outcome outcome
        cdef vector[char] verdicts
        cdef vector[int] owners
        found.clear()
        if wanted.empty() or self.has_packing(wanted, limit):
            return ABSENT
        self.rows.assign(wanted.const_begin(), wanted.const_begin() + min(wanted.size(), 4 * first_rows(limit)))
        if self.rows.size() < wanted.size():
            # An input outside these rows may still be needed for the others, unless the rows take all slots.
            self.build(limit)
            self.opening_prices()
            outcome = self.search(0, limit - 1)
            if outcome == OUT_OF_WORK:
                return outcome
            if outcome == FOUND:
                self.rows = wanted
        self.build(limit)
        verdicts.resize(self.seen.size())
        for i in range(self.seen.size()):
            if eligible[self.seen[i]]:
                verdicts[self.twin_of[i]] = True
        self.opening_prices()
        if limit >= 3 and self.priced_out(0, limit, ROOT_ROUNDS):
            return ABSENT
        for column in range(self.sources[0].size()):
            owners.push_back(self.sources[0][column])
        cdef vector[int] viable
        for i in range(self.seen.size()):
            self.column_of[self.seen[i]] = i
        for column in range(owners.size()):
            owners[column] = self.column_of[owners[column]]
        for i in range(self.seen.size()):
            self.column_of[self.seen[i]] = UNSEEN
        viable.resize(self.seen.size())
        for column in range(owners.size()):
            if verdicts[owners[column]]:
                self.descend(0, column, limit - 1)
                outcome = self.search(1, limit - 1)
                if outcome == OUT_OF_WORK:
                    return outcome
                viable[owners[column]] = outcome == FOUND
        for i in range(self.seen.size()):
            if eligible[self.seen[i]] and viable[self.twin_of[i]]:
                found.push_back(self.seen[i])
        return ABSENT if found.empty() else FOUND

    cdef void mark_barred(self, int mark) noexcept nogil:
        cdef int source
        for source in self.barred:
            self.column_of[source] = mark

    cdef Outcome one_each(self, const vector[int]& wanted) noexcept nogil:
        """With a slot for every signal, any input of each will do."""
        cdef size_t i
        cdef int64_t at
        cdef Outcome outcome = FOUND
        self.mark_barred(BARRED)
        for i in range(wanted.size()):
            self.work += 10 + 10 * self.cover.size()
            if self.signals.sets_off(self.cover, wanted[i]):
                continue
            for at in range(self.signals.inputs_at[wanted[i]], self.signals.inputs_at[wanted[i] + 1]):
                if self.column_of[self.signals.inputs[at]] != BARRED:
                    self.cover.push_back(self.signals.inputs[at])
                    break
            else:
                self.rows.assign(<size_t>1, wanted[i])
                outcome = ABSENT
                break
        self.mark_barred(UNSEEN)
        return outcome

    cdef bint has_packing(self, const vector[int]& wanted, int limit) noexcept nogil:
        """More than `limit` signals of which no two share an input are the shortest proof."""
        cdef size_t i
        cdef int64_t at, first, last
        cdef int source
        self.rows.clear()
        self.seen.clear()
        self.mark_barred(BARRED)
        for i in range(min(wanted.size(), 2 * first_rows(limit))):
            first, last = self.signals.inputs_at[wanted[i]], self.signals.inputs_at[wanted[i] + 1]
            for at in range(first, last):
                if self.column_of[self.signals.inputs[at]] >= 0:
                    self.work += 10 + at - first
                    break
            else:
                self.rows.push_back(wanted[i])
                if self.rows.size() > <size_t>limit:
                    break
                self.work += 10 + 3 * (last - first)
                for at in range(first, last):
                    if self.column_of[self.signals.inputs[at]] == UNSEEN:
                        self.column_of[self.signals.inputs[at]] = 0
                        self.seen.push_back(self.signals.inputs[at])
        for source in self.seen:
            self.column_of[source] = UNSEEN
        self.mark_barred(UNSEEN)
        return self.rows.size() > <size_t>limit

    cdef void build(self, int limit) noexcept nogil:
        """Make the columns for `rows` at depth 0, one for all the inputs that set off the same rows."""
        cdef size_t row, i, slot, levels = min(<size_t>limit, self.rows.size()) + 2
        cdef int64_t at
        cdef int source, word, words = (self.rows.size() + 63) // 64
        cdef uint64_t code
        self.words = words
        if self.masks.size() < levels:
            self.masks.resize(levels)
            self.unmet.resize(levels)
            self.sources.resize(levels)
            self.sizes.resize(levels)
            self.prices.resize(levels)
        self.seen.clear()
        self.raw.clear()
        self.unmet[0].assign(<size_t>words, 0)
        self.mark_barred(BARRED)
        for row in range(self.rows.size()):
            self.unmet[0][row >> 6] |= 1ULL << (row & 63)
            for at in range(self.signals.inputs_at[self.rows[row]], self.signals.inputs_at[self.rows[row] + 1]):
                source = self.signals.inputs[at]
                if self.column_of[source] == UNSEEN:
                    self.column_of[source] = self.seen.size()
                    self.seen.push_back(source)
                    for word in range(words):
                        self.raw.push_back(0)
                if self.column_of[source] >= 0:
                    self.raw[<size_t>self.column_of[source] * words + (row >> 6)] |= 1ULL << (row & 63)
            self.work += 3 * (self.signals.inputs_at[self.rows[row] + 1] - self.signals.inputs_at[self.rows[row]])
        self.mark_barred(UNSEEN)

        slot = 16
        while slot < 2 * self.seen.size():
            slot *= 2
        self.table.assign(slot, UNSEEN)
        self.twin_of.resize(self.seen.size())
        self.keep_first(0, 0)
        for i in range(self.seen.size()):
            self.column_of[self.seen[i]] = UNSEEN
            code = 0
            for word in range(words):
                code = scramble(code ^ self.raw[i * words + word])
            slot = code & (self.table.size() - 1)
            while self.table[slot] != UNSEEN and not (
                is_subset(&self.raw[i * words], &self.raw[<size_t>self.table[slot] * words], words)
                and is_subset(&self.raw[<size_t>self.table[slot] * words], &self.raw[i * words], words)
            ):
                slot = (slot + 1) & (self.table.size() - 1)
            if self.table[slot] == UNSEEN:
                self.table[slot] = i
                self.sources[0].push_back(self.seen[i])
                self.sizes[0].push_back(size_of(&self.raw[i * words], words))
                for word in range(words):
                    self.masks[0].push_back(self.raw[i * words + word])
            self.twin_of[i] = self.table[slot]
        self.work += 60 + (10 + 4 * words) * self.seen.size()

    cdef bint greedy(self, int limit) noexcept nogil:
        cdef size_t column, choice = 0
        cdef int word, gain, most, left = self.rows.size()
        self.cover.clear()
        self.rest = self.unmet[0]
        while left and self.cover.size() < <size_t>limit:
            most = 0
            for column in range(self.sources[0].size()):
                if self.sizes[0][column] > most:
                    gain = 0
                    for word in range(self.words):
                        gain += count_bits(self.masks[0][column * self.words + word] & self.rest[word])
                    if gain > most:
                        choice, most = column, gain
            self.work += self.masks[0].size()
            if <int64_t>most * (limit - <int>self.cover.size()) < left:
                break
            left -= most
            self.cover.push_back(self.sources[0][choice])
            for word in range(self.words):
                self.rest[word] &= ~self.masks[0][choice * self.words + word]
        if left:
            self.cover.clear()
        return left == 0

    cdef void opening_prices(self) noexcept nogil:
        cdef size_t column
        cdef int widest = 1
        for column in range(self.sizes[0].size()):
            widest = max(widest, self.sizes[0][column])
        self.prices[0].assign(self.rows.size(), 1.0 / widest)

    cdef Outcome search(self, int depth, int slots) noexcept nogil:
        """Branch on the row with the fewest columns. A cover is appended to `cover`."""
        cdef int words = self.words, left = size_of(self.unmet[depth].data(), words), widest = 0, rarest = -1
        cdef size_t column, row, i, j, kept = 0, widest_at = 0
        cdef Outcome outcome
        if left == 0:
            return FOUND
        for column in range(self.sizes[depth].size()):
            if self.sizes[depth][column] > widest:
                widest, widest_at = self.sizes[depth][column], column
        self.work += 20 + self.sizes[depth].size()
        if <int64_t>widest * slots < left:
            return ABSENT
        if widest == left:
            self.cover.push_back(self.sources[depth][widest_at])
            return FOUND
        if self.work >= self.deadline:
            return OUT_OF_WORK
        if left - <int64_t>widest * (slots - 1) > 1:
            for column in range(self.sizes[depth].size()):
                if self.sizes[depth][column] >= left - widest * (slots - 1):
                    self.keep_column(depth, column, kept)
                    kept += 1
            self.keep_first(depth, kept)
        if slots == 2:
            return self.search_pair(depth, left)
        if slots >= PMIN and self.priced_out(depth, slots, INNER_ROUNDS if depth else ROOT_ROUNDS):
            return ABSENT

        self.slope.assign(self.rows.size(), 0.0)
        for column in range(self.sizes[depth].size()):
            add_over(&self.masks[depth][column * words], words, self.slope.data(), 1)
            self.work += 6 + self.sizes[depth][column]
        for row in range(self.rows.size()):
            if has_bit(self.unmet[depth].data(), row) and (rarest < 0 or self.slope[row] < self.slope[rarest]):
                rarest = row
        cdef vector[pair[double, int]] branches
        cdef uint64_t* masks = self.masks[depth].data()
        cdef double worth
        for column in range(self.sizes[depth].size()):
            if has_bit(masks + column * words, rarest):
                worth = sum_over(masks + column * words, words, self.prices[depth].data())
                branches.push_back(pair[double, int](-worth - 1e-3 * self.sizes[depth][column], column))
        sort(branches.begin(), branches.end())
        self.work += branches.size() * (30 + branches.size() // 2)

        for i in range(branches.size()):
            column = branches[i].second
            for j in range(i):
                if is_subset(masks + column * words, masks + <size_t>branches[j].second * words, words):
                    break
            else:
                self.descend(depth, column, slots - 1)
                outcome = self.search(depth + 1, slots - 1)
                if outcome == FOUND:
                    self.cover.push_back(self.sources[depth][column])
                if outcome != ABSENT:
                    return outcome
            self.sizes[depth][column] = 0  # Later branches do without this column.
        return ABSENT

    cdef Outcome search_pair(self, int depth, int left) noexcept nogil:
        """One of two columns has half of the rows, and few columns do."""
        cdef size_t first, second, count = self.sizes[depth].size()
        cdef int word, words = self.words
        cdef const uint64_t* masks = self.masks[depth].data()
        self.rest.resize(words)
        for first in range(count):
            if 2 * self.sizes[depth][first] < left:
                continue
            self.work += count
            if self.work >= self.deadline:
                return OUT_OF_WORK
            for word in range(words):
                self.rest[word] = self.unmet[depth][word] & ~masks[first * words + word]
            for second in range(count):
                if is_subset(self.rest.data(), masks + second * words, words):
                    self.cover.push_back(self.sources[depth][first])
                    self.cover.push_back(self.sources[depth][second])
                    return FOUND
        return ABSENT

    cdef void descend(self, int depth, int column, int slots) noexcept nogil:
        """Set up the next depth as what remains after taking this column."""
        cdef int word, size, words = self.words, below = depth + 1
        cdef size_t other, kept = 0, count = self.sizes[depth].size()
        cdef const uint64_t* masks = self.masks[depth].data()
        self.unmet[below] = self.unmet[depth]
        self.singles.assign(<size_t>words, 0)
        for word in range(words):
            self.unmet[below][word] &= ~masks[<size_t>column * words + word]
        self.keep_first(below, count)
        cdef uint64_t* mask = self.masks[below].data()
        cdef const uint64_t* unmet = self.unmet[below].data()
        cdef int least = max(1, size_of(unmet, words)) if slots <= 1 else 1
        for other in range(count):
            if self.sizes[depth][other] < least:
                continue
            for word in range(words):
                mask[word] = masks[other * words + word] & unmet[word]
            size = size_of(mask, words)
            if size < least or size == 1 and is_subset(mask, self.singles.data(), words):
                continue
            if size == 1:
                for word in range(words):
                    self.singles[word] |= mask[word]
            self.sources[below][kept], self.sizes[below][kept] = self.sources[depth][other], size
            kept += 1
            mask += words
        self.keep_first(below, kept)
        if slots >= 3:
            self.prices[below] = self.prices[depth]
            for other in range(self.rows.size()):
                if not has_bit(unmet, other):
                    self.prices[below][other] = 0
        self.work += 40 + (1 if slots <= 1 else 3 + 2 * words) * count

    cdef void keep_column(self, int depth, size_t column, size_t slot) noexcept nogil:
        cdef int word
        self.sources[depth][slot], self.sizes[depth][slot] = self.sources[depth][column], self.sizes[depth][column]
        for word in range(self.words):
            self.masks[depth][slot * self.words + word] = self.masks[depth][column * self.words + word]

    cdef void keep_first(self, int depth, size_t count) noexcept nogil:
        self.sources[depth].resize(count)
        self.sizes[depth].resize(count)
        self.masks[depth].resize(count * self.words)

    cdef bint priced_out(self, int depth, int slots, int rounds) noexcept nogil:
        """The Lagrangian bound: for any row prices, a cover has at least their sum of columns, less all
        that columns collect beyond 1. Subgradient steps raise it, and columns that it rules out go.
        """
        cdef double* prices = self.prices[depth].data()
        cdef double bound, norm, step, pace = 1.5, best = -1e18
        cdef size_t row, column, kept, rows = self.rows.size()
        cdef int turn, words = self.words, stalled = 0
        for turn in range(rounds):
            bound = 0
            self.slope.resize(rows)
            for row in range(rows):
                self.slope[row] = has_bit(self.unmet[depth].data(), row)
                bound += prices[row]
            self.collected.resize(self.sizes[depth].size())
            for column in range(self.collected.size()):
                self.collected[column] = sum_over(&self.masks[depth][column * words], words, prices)
                self.work += 3 + self.sizes[depth][column]
                if self.collected[column] > 1:
                    bound -= self.collected[column] - 1
                    add_over(&self.masks[depth][column * words], words, self.slope.data(), -1)
            self.work += 4 * rows
            if bound > slots + SLACK:
                return True
            if bound + 1 > slots + SLACK:
                kept = 0
                for column in range(self.collected.size()):
                    if bound + 1 - self.collected[column] <= slots + SLACK:
                        self.keep_column(depth, column, kept)
                        kept += 1
                self.keep_first(depth, kept)
            stalled = 0 if bound > best else stalled + 1
            best = max(best, bound)
            if stalled >= 4:
                pace, stalled = pace * 0.5, 0
            norm = 0
            for row in range(rows):
                if prices[row] > 0 or self.slope[row] > 0:
                    norm += self.slope[row] * self.slope[row]
            if norm == 0 or pace < 0.05 or self.work >= self.deadline:
                break
            step = pace * (slots + 0.2 - bound) / norm
            for row in range(rows):
                prices[row] = max(0.0, prices[row] + step * self.slope[row])
        return False
