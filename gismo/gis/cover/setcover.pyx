# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Can a few inputs set off all these signals? Small set-cover problems on bitsets, under a work budget.

Signals are the rows and inputs the columns. Only some rows are taken at first, and more when a cover
misses one. So a proof that there is no cover names few signals, and outlives the loss of the others.
"""

from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from gismo.gis.bits cimport count_bits, lowest_bit

cdef enum:
    UNSEEN = -1
    BARRED = -2
    ASKED = -3
    VIABLE = -4
cdef enum:
    HUB_INPUTS = 2000
    ROOT_ROUNDS = 100
    INNER_ROUNDS = 12
    ROUNDS_A_FULL_LOOK = 6
    # With fewer slots, branching is cheaper than pricing.
    SLOTS_FOR_PRICING = 4
# Far above rounding error, so that a bound in floating point is a proof.
cdef double SLACK = 1e-6
cdef double CLOSE_TO_ONE = 0.75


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


cdef inline bint is_equal(const uint64_t* one, const uint64_t* other, int words) noexcept nogil:
    cdef int word
    for word in range(words):
        if one[word] != other[word]:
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
    return <size_t>limit * (limit + 1) + 1


cdef class SetCover:
    """Scratch space for one thread. The caller sets `barred`, the inputs not to use, and `deadline`."""

    def __init__(self, Signals signals):
        self.signals = signals
        self.marks.assign(<size_t>signals.input_count, UNSEEN)
        self.scratch.resize(signals.input_count)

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
        self.rows.assign(wanted.const_begin(), wanted.const_begin() + self.leading(wanted, first_rows(limit)))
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

    cdef Outcome members(self, const vector[int]& wanted, int limit, vector[int]& options) noexcept nogil:
        """Strike out options that no cover of `limit` inputs needs, given that `limit` - 1 are too few."""
        cdef size_t column, i, kept = 0
        cdef Outcome outcome = FOUND
        cdef vector[int] stand_ins
        cdef int source
        # An input outside the first rows could be needed for the others, unless those rows take every slot.
        self.rows.assign(wanted.const_begin(), wanted.const_begin() + self.leading(wanted, 2 * first_rows(limit)))
        if self.rows.size() < wanted.size():
            self.build(limit)
            self.opening_prices()
            if self.search(0, limit - 1) != ABSENT:
                self.rows = wanted
        self.build(limit)
        for i in range(self.seen.size()):
            self.marks[self.seen[i]] = self.sources[0][self.twin_of[i]]
        for source in options:
            stand_ins.push_back(self.marks[source])
        for source in self.seen:
            self.marks[source] = UNSEEN
        self.opening_prices()
        if limit >= 3 and self.priced_out(0, limit, ROOT_ROUNDS):
            return ABSENT
        for source in stand_ins:
            if source != UNSEEN:
                self.marks[source] = ASKED
        for column in range(self.sources[0].size()):
            source = self.sources[0][column]
            if self.marks[source] == ASKED and outcome != OUT_OF_WORK:
                self.descend(0, column, limit - 1)
                outcome = self.search(1, limit - 1)
                self.marks[source] = VIABLE if outcome == FOUND else UNSEEN
        for i in range(options.size()):
            if stand_ins[i] != UNSEEN and self.marks[stand_ins[i]] == VIABLE:
                options[kept] = options[i]
                kept += 1
        options.resize(kept)
        for source in stand_ins:
            if source != UNSEEN:
                self.marks[source] = UNSEEN
        return outcome if outcome == OUT_OF_WORK else FOUND if kept else ABSENT

    cdef size_t leading(self, const vector[int]& wanted, size_t count) noexcept nogil:
        """How many of the first `count` signals to start from. A hub's would cost its size for every neighbour."""
        cdef const int64_t* inputs_at = &self.signals.inputs_at[0]
        count = min(count, wanted.size())
        while count > 1 and inputs_at[wanted[count - 1] + 1] - inputs_at[wanted[count - 1]] > HUB_INPUTS:
            count -= 1
        return count

    cdef void mark_barred(self, int mark) noexcept nogil:
        cdef int source
        for source in self.barred:
            self.marks[source] = mark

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
                if self.marks[self.signals.inputs[at]] != BARRED:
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
        for i in range(self.leading(wanted, 2 * first_rows(limit))):
            first, last = self.signals.inputs_at[wanted[i]], self.signals.inputs_at[wanted[i] + 1]
            for at in range(first, last):
                if self.marks[self.signals.inputs[at]] >= 0:
                    self.work += 10 + at - first
                    break
            else:
                self.rows.push_back(wanted[i])
                if self.rows.size() > <size_t>limit:
                    break
                self.work += 10 + 3 * (last - first)
                for at in range(first, last):
                    if self.marks[self.signals.inputs[at]] == UNSEEN:
                        self.marks[self.signals.inputs[at]] = 0
                        self.seen.push_back(self.signals.inputs[at])
        for source in self.seen:
            self.marks[source] = UNSEEN
        self.mark_barred(UNSEEN)
        return self.rows.size() > <size_t>limit

    cdef void build(self, int limit) noexcept nogil:
        """Make the columns for `rows` at depth 0, one for all the inputs that set off the same rows."""
        cdef size_t i, slot, count = 0, levels = min(<size_t>limit, self.rows.size()) + 2
        cdef int word, words = (self.rows.size() + 63) // 64
        cdef uint64_t code
        self.words = words
        if self.masks.size() < levels:
            self.masks.resize(levels)
            self.unmet.resize(levels)
            self.sources.resize(levels)
            self.sizes.resize(levels)
            self.prices.resize(levels)
        self.gather()

        slot = 16
        while slot < 2 * self.seen.size():
            slot *= 2
        self.table.assign(slot, UNSEEN)
        self.twin_of.resize(self.seen.size())
        self.keep_first(0, self.seen.size())
        cdef uint64_t* masks = self.masks[0].data()
        cdef const uint64_t* mask = self.raw.data()
        for i in range(self.seen.size()):
            code = 0
            for word in range(words):
                code = (code ^ code >> 29 ^ mask[word]) * 0x9E3779B97F4A7C15ULL
            slot = ((code ^ code >> 32) * 0xBF58476D1CE4E5B9ULL >> 32) & (self.table.size() - 1)
            while self.table[slot] != UNSEEN and not is_equal(mask, masks + self.table[slot] * words, words):
                slot = (slot + 1) & (self.table.size() - 1)
            if self.table[slot] == UNSEEN:
                self.table[slot] = count
                self.sources[0][count], self.sizes[0][count] = self.seen[i], size_of(mask, words)
                for word in range(words):
                    masks[count * words + word] = mask[word]
                count += 1
            self.twin_of[i] = self.table[slot]
            mask += words
        self.keep_first(0, count)
        self.work += 60 + (6 + 4 * words) * self.seen.size()

    cdef void gather(self) noexcept nogil:
        """List the inputs of `rows` in `seen`, and the rows that each sets off in `raw`."""
        cdef const int* inputs = &self.signals.inputs[0]
        cdef const int64_t* inputs_at = &self.signals.inputs_at[0]
        cdef uint64_t* scratch = self.scratch.data()
        cdef int* marks = self.marks.data()
        cdef size_t row, i, count = 0, entries = 0
        cdef int64_t at
        cdef int signal, source, word
        for signal in self.rows:
            entries += inputs_at[signal + 1] - inputs_at[signal]
        self.seen.resize(min(entries, self.marks.size()) + 1)
        self.mark_barred(BARRED)
        for signal in self.rows:
            for at in range(inputs_at[signal], inputs_at[signal + 1]):
                source = self.seen[count] = inputs[at]
                count += marks[source] == UNSEEN
                marks[source] = 0
        self.seen.resize(count)
        self.raw.resize(count * self.words)
        self.unmet[0].assign(<size_t>self.words, 0)
        for word in range(self.words):
            for row in range(64 * <size_t>word, min(64 * <size_t>word + 64, self.rows.size())):
                self.unmet[0][word] |= 1ULL << (row & 63)
                for at in range(inputs_at[self.rows[row]], inputs_at[self.rows[row] + 1]):
                    scratch[inputs[at]] |= 1ULL << (row & 63)
            for i in range(count):
                source = self.seen[i]
                self.raw[i * self.words + word], scratch[source], marks[source] = scratch[source], 0, UNSEEN
        for source in self.barred:
            scratch[source], marks[source] = 0, UNSEEN
        self.work += 2 * entries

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
        if slots >= SLOTS_FOR_PRICING and self.priced_out(depth, slots, INNER_ROUNDS if depth else ROOT_ROUNDS):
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
        cdef double bound = 0, norm, step, collected, pace = 1.5, best = -1e18
        cdef size_t row, column, kept, rows = self.rows.size()
        cdef int turn, words = self.words, stalled = 0
        cdef bint in_full
        self.slope.resize(rows)
        for turn in range(rounds):
            # Most steps look only at the columns that were close to 1. Only a full look proves anything.
            in_full = turn % ROUNDS_A_FULL_LOOK == 0 or turn < 2 or bound > slots + SLACK or turn == rounds - 1
            if in_full:
                self.close.resize(self.sizes[depth].size())
                for column in range(self.close.size()):
                    self.close[column] = column
            bound = 0
            for row in range(rows):
                self.slope[row] = has_bit(self.unmet[depth].data(), row)
                bound += prices[row]
            self.collected.resize(self.sizes[depth].size())
            for column in self.close:
                collected = self.collected[column] = sum_over(&self.masks[depth][column * words], words, prices)
                self.work += 3 + self.sizes[depth][column]
                if collected > 1:
                    bound -= collected - 1
                    add_over(&self.masks[depth][column * words], words, self.slope.data(), -1)
            self.work += 4 * rows
            if bound > slots + SLACK:
                if in_full:
                    return True
                continue
            if in_full:
                kept = 0
                self.close.clear()
                for column in range(self.collected.size()):
                    if bound + 1 - self.collected[column] <= slots + SLACK:
                        if self.collected[column] > CLOSE_TO_ONE:
                            self.close.push_back(kept)
                        if kept < column:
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
