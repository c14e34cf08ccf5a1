# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""How far each failure is heard: Dijkstra's search, cut off at the longest limit.

A distance is a whole number in two words of 18 decimal digits, so that sums of written lengths are exact.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

import numpy as np

ctypedef pair[int64_t, int64_t] Distance
ctypedef pair[Distance, int] Visit

cdef int64_t WORD = 1_000_000_000_000_000_000


cdef class Frontier:
    """The nodes in reach of one failure, the nearest first."""

    # The queue gives its largest first, so it holds negated distances.
    cdef priority_queue[Visit] queue
    cdef vector[Distance] nearest
    cdef vector[int] reached_by
    cdef Distance farthest
    cdef int failure

    cdef inline void offer(self, int node, int64_t high, int64_t low) except *:
        cdef Distance distance = Distance(high + 1, low - WORD) if low >= WORD else Distance(high, low)
        if distance > self.farthest or self.reached_by[node] == self.failure and distance >= self.nearest[node]:
            return
        self.reached_by[node], self.nearest[node] = self.failure, distance
        self.queue.push(Visit(Distance(-distance.first, -distance.second), node))

    cdef inline int take(self) noexcept:
        """-1 when none is left."""
        cdef Visit visit
        while not self.queue.empty():
            visit = self.queue.top()
            self.queue.pop()
            if Distance(-visit.first.first, -visit.first.second) == self.nearest[visit.second]:
                return visit.second
        return -1


def within_limits(
    arcs, const int64_t[:, ::1] steps, starts, const int64_t[:, ::1] start_steps, const int64_t[:, ::1] limits,
    int64_t most,
):
    """The values and starts of rows, one for each node and limit, of the failures within that limit.

    Failure f sets out from the nodes `starts[f]`. `None` if the rows would hold more than `most` values.
    """
    cdef const int[::1] heads = arcs.values, seeds = starts.values
    cdef const int64_t[::1] heads_at = arcs.starts, seeds_at = starts.starts
    cdef int bands = limits.shape[0], failure, node, band
    cdef int64_t at, row, total = 0
    cdef Distance here
    cdef vector[int] first_rows
    cdef vector[int64_t] ends
    cdef Frontier frontier = Frontier()
    frontier.nearest.resize(len(arcs))
    frontier.reached_by.assign(<size_t>len(arcs), -1)
    frontier.farthest = Distance(limits[bands - 1, 0], limits[bands - 1, 1])
    sizes = np.zeros(len(arcs) * bands + 1, dtype=np.int64)
    cdef int64_t[::1] cursor = sizes

    for failure in range(len(starts)):
        PyErr_CheckSignals()
        frontier.failure, band = failure, 0
        for at in range(seeds_at[failure], seeds_at[failure + 1]):
            frontier.offer(seeds[at], start_steps[at, 0], start_steps[at, 1])
        while (node := frontier.take()) >= 0:
            here = frontier.nearest[node]
            while here > Distance(limits[band, 0], limits[band, 1]):
                band += 1
            first_rows.push_back(node * bands + band)
            for row in range(node * bands + band, (node + 1) * bands):
                cursor[row + 1] += 1
            total += bands - band
            for at in range(heads_at[node], heads_at[node + 1]):
                frontier.offer(heads[at], here.first + steps[at, 0], here.second + steps[at, 1])
        if total > most:
            return None
        ends.push_back(first_rows.size())

    row_starts, values = np.cumsum(sizes), np.empty(total, dtype=np.int32)
    cdef int[::1] heard = values
    cursor, failure = row_starts.copy(), 0
    for at in range(<int64_t>first_rows.size()):
        while at == ends[failure]:
            failure += 1
        for row in range(first_rows[at], (first_rows[at] // bands + 1) * bands):
            heard[cursor[row]] = failure
            cursor[row] += 1
    return values, row_starts
