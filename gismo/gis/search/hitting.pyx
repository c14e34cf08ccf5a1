# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Weighted local search for a cheap hitting set.

The search stays just below the best cost found. Each step hits one missed set and gives up the groups
that are missed least; sets that stay missed gain weight until hitting them pays.

On a large problem the slack of one group is spread too thin, so the walk takes one window of
neighbouring groups at a time, and leaves each at its best.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from gismo.gis.bits cimport scramble

import numpy as np

cdef size_t WINDOW = 1500


cdef class Walk:
    cdef const int[::1] members
    cdef const int64_t[::1] members_at, costs
    cdef int64_t[::1] weights
    cdef unsigned char[::1] best
    cdef vector[int] sets, sets_at
    # A chosen group's score is the weight that only it hits; any other's is the missed weight it would hit.
    cdef vector[int64_t] score, moved_at
    cdef vector[char] chosen, rested, changed, in_window, visited, crossed
    cdef vector[int] hits, hitters, missed, missed_slot, heap, heap_slot, window, changes
    cdef vector[double] rate
    cdef int64_t cost, best_cost, clock, work
    cdef uint64_t draws

    def __init__(self, sets, weights, costs, best, seed):
        self.members, self.members_at = sets.values, sets.starts
        self.weights, self.costs, self.best, self.draws = weights, costs, best.view(np.uint8), scramble(seed)
        cdef size_t groups = len(costs), count = len(sets)
        cdef int group, row
        cdef int64_t at
        self.sets_at.resize(groups + 2)
        self.sets.resize(self.members.shape[0])
        for at in range(self.members.shape[0]):
            self.sets_at[self.members[at] + 2] += 1
        for group in range(<int>groups):
            self.sets_at[group + 2] += self.sets_at[group + 1]
        self.score.resize(groups)
        self.moved_at.resize(groups)
        self.chosen.resize(groups)
        self.changed.resize(groups)
        self.in_window.resize(groups)
        self.visited.resize(groups)
        self.crossed.resize(count)
        self.rested.assign(groups, True)
        self.heap_slot.resize(groups)
        self.rate.resize(groups)
        self.hits.resize(count)
        self.hitters.resize(count)
        self.missed_slot.resize(count)
        for row in range(<int>count):
            self.missed_slot[row] = row
            self.missed.push_back(row)
            for at in range(self.members_at[row], self.members_at[row + 1]):
                group = self.members[at]
                self.sets[self.sets_at[group + 1]] = row
                self.sets_at[group + 1] += 1
                self.score[group] += self.weights[row]
        for group in range(<int>groups):
            self.rate[group] = 1.0 / self.costs[group]
            if self.best[group]:
                self.add(group)

    cdef inline bint leaves_before(self, int one, int other) noexcept nogil:
        cdef double first = self.score[one] * self.rate[one], second = self.score[other] * self.rate[other]
        return first < second or first == second and self.moved_at[one] < self.moved_at[other]

    cdef void settle(self, int group) noexcept nogil:
        """Restore the heap of chosen groups after this one's score changed."""
        if not self.in_window[group]:
            return
        cdef size_t slot = self.heap_slot[group], child
        while slot and self.leaves_before(group, self.heap[(slot - 1) // 2]):
            self.place(self.heap[(slot - 1) // 2], slot)
            slot = (slot - 1) // 2
        while 2 * slot + 1 < self.heap.size():
            child = 2 * slot + 1
            if child + 1 < self.heap.size() and self.leaves_before(self.heap[child + 1], self.heap[child]):
                child += 1
            if not self.leaves_before(self.heap[child], group):
                break
            self.place(self.heap[child], slot)
            slot = child
        self.place(group, slot)

    cdef inline void place(self, int group, size_t slot) noexcept nogil:
        self.heap[slot], self.heap_slot[group] = group, slot
        self.work += 5

    cdef inline void toggle(self, int group) noexcept nogil:
        self.chosen[group] = not self.chosen[group]
        self.cost += self.costs[group] if self.chosen[group] else -self.costs[group]
        self.clock += 1
        self.moved_at[group] = self.clock
        self.work += 20 + 3 * (self.sets_at[group + 1] - self.sets_at[group])
        if not self.changed[group]:
            self.changed[group] = True
            self.changes.push_back(group)

    cdef inline void spread(self, int row, int64_t amount, int but) noexcept nogil:
        cdef int64_t at
        for at in range(self.members_at[row], self.members_at[row + 1]):
            self.score[self.members[at]] += amount
            self.rested[self.members[at]] = True
        if but >= 0:
            self.score[but] -= amount
        self.work += 5 + self.members_at[row + 1] - self.members_at[row]

    cdef void add(self, int group) noexcept nogil:
        cdef int at, row
        self.toggle(group)
        for at in range(self.sets_at[group], self.sets_at[group + 1]):
            row = self.sets[at]
            if self.hits[row] == 0:
                self.spread(row, -self.weights[row], group)
                self.missed[self.missed_slot[row]] = self.missed.back()
                self.missed_slot[self.missed.back()] = self.missed_slot[row]
                self.missed.pop_back()
            elif self.hits[row] == 1:
                self.score[self.hitters[row]] -= self.weights[row]
                self.settle(self.hitters[row])
            self.hits[row] += 1
            self.hitters[row] ^= group
        if self.in_window[group]:
            self.enter_heap(group)

    cdef void enter_heap(self, int group) noexcept nogil:
        self.heap_slot[group] = self.heap.size()
        self.heap.push_back(group)
        self.settle(group)

    cdef void remove(self, int group) noexcept nogil:
        cdef int at, row, last = self.heap.back()
        self.heap.pop_back()
        if last != group:
            self.heap_slot[last] = self.heap_slot[group]
            self.settle(last)
        self.toggle(group)
        for at in range(self.sets_at[group], self.sets_at[group + 1]):
            row = self.sets[at]
            self.hits[row] -= 1
            self.hitters[row] ^= group
            if self.hits[row] == 0:
                self.spread(row, self.weights[row], group)
                self.missed_slot[row] = self.missed.size()
                self.missed.push_back(row)
            elif self.hits[row] == 1:
                self.score[self.hitters[row]] += self.weights[row]
                self.settle(self.hitters[row])
        self.rested[group] = False

    cdef int best_to_add(self, int row) noexcept nogil:
        """The member that hits most weight for its cost, passing over one that left and saw no change since."""
        cdef int group, choice = -1
        cdef int64_t at
        cdef double gain, most = -1
        for at in range(self.members_at[row], self.members_at[row + 1]):
            group = self.members[at]
            if not self.in_window[group]:
                continue
            gain = self.score[group] * self.rate[group] if self.rested[group] else 0
            if gain > most or gain == most and self.moved_at[group] < self.moved_at[choice]:
                choice, most = group, gain
        self.work += 2 * (self.members_at[row + 1] - self.members_at[row])
        return choice

    cdef int best_to_remove(self, int but) noexcept nogil:
        if self.heap[0] != but or self.heap.size() == 1:
            return self.heap[0]
        return self.heap[2 if self.heap.size() > 2 and self.leaves_before(self.heap[2], self.heap[1]) else 1]

    cdef void record(self) noexcept nogil:
        cdef int group
        for group in self.changes:
            self.best[group], self.changed[group] = self.chosen[group], False
        self.changes.clear()
        self.best_cost = self.cost

    cdef void sweep(self, double steps_a_group, int64_t allowance) noexcept nogil:
        cdef size_t i, count = self.chosen.size(), first = scramble(self.draws) % count
        cdef int group
        for i in range(count):
            group = (first + i) % count
            if self.chosen[group] and not self.visited[group]:
                self.widen(group)
            if self.window.size() >= WINDOW or i == count - 1:
                if self.work >= allowance:
                    return
                self.open_window()
                self.run(<int64_t>(steps_a_group * self.heap.size()) + 20, allowance)
                self.close_window()

    cdef void widen(self, int seed) noexcept nogil:
        """Add groups to the window, breadth first from this one."""
        cdef size_t done = self.window.size()
        cdef int row, group, slot
        cdef int64_t at
        self.visited[seed] = True
        self.window.push_back(seed)
        while done < self.window.size() < WINDOW:
            group = self.window[done]
            done += 1
            for slot in range(self.sets_at[group], self.sets_at[group + 1]):
                row = self.sets[slot]
                if self.crossed[row]:
                    continue
                self.crossed[row] = True
                for at in range(self.members_at[row], self.members_at[row + 1]):
                    if not self.visited[self.members[at]]:
                        self.visited[self.members[at]] = True
                        self.window.push_back(self.members[at])

    cdef void open_window(self) noexcept nogil:
        cdef int group
        self.record()
        for group in self.window:
            self.in_window[group] = True
            if self.chosen[group]:
                self.enter_heap(group)

    cdef void close_window(self) noexcept nogil:
        cdef int group
        for group in self.window:
            if self.best[group] and not self.chosen[group]:
                self.add(group)
        for group in self.window:
            if self.chosen[group] and not self.best[group]:
                self.remove(group)
        for group in self.window:
            self.in_window[group] = False
        self.window.clear()
        self.heap.clear()

    cdef void run(self, int64_t steps, int64_t allowance) noexcept nogil:
        cdef int added = -1, row
        cdef int64_t at
        while steps > 0 and self.work < allowance:
            steps -= 1
            while not self.heap.empty() and (self.missed.empty() or self.cost >= self.best_cost):
                if self.missed.empty() and self.cost <= self.best_cost:
                    self.record()
                self.remove(self.best_to_remove(added))
            if self.missed.empty():
                self.record()
                return
            for row in self.missed:
                self.weights[row] += 1
                for at in range(self.members_at[row], self.members_at[row + 1]):
                    self.score[self.members[at]] += 1
                self.work += 5 + self.members_at[row + 1] - self.members_at[row]
            self.draws += 1
            added = self.best_to_add(self.missed[scramble(self.draws) % self.missed.size()])
            self.add(added)


def descend(sets, weights, costs, start, double steps_a_group, int64_t allowance, uint64_t seed):
    """The cheapest hitting set met on a walk from the hitting set `start`, and the work it took.

    The walk ends after so many steps for each chosen group, or `allowance` work.
    It leaves what it learnt in `weights`.
    """
    best = start.copy()
    cdef Walk walk = Walk(sets, weights, costs, best, seed)
    with nogil:
        walk.sweep(steps_a_group, allowance)
    return best, walk.work
