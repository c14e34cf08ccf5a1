# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Shrinking a hitting-set problem without changing its optimum, so that it falls into components."""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport includes
from libcpp.vector cimport vector

import numpy as np

from gismo.arrays import Ragged

ctypedef vector[vector[int]] Lists


def reduce_rows(rows, const int64_t[::1] costs, preferred):
    """The rows that remain, and the groups taken on the way. Of two equal groups a `preferred` one stays.

    A row of one group takes it. A row that holds another row goes, as does a group whose rows are all
    hit by another that is no dearer.
    """
    taken = np.zeros(costs.shape[0], dtype=np.bool_)
    cdef unsigned char[::1] is_taken = taken.view(np.uint8)
    cdef Lists members = [sorted(row) for row in rows], sets = Lists(costs.shape[0])
    cdef vector[int] order = np.argsort(preferred, kind="stable").tolist()
    cdef size_t before = 0, entries
    with nogil:
        while True:
            entries = transpose(members, sets)
            if entries == before:
                break
            before = entries
            drop_supersets(members, sets, &is_taken[0])
            transpose(members, sets)
            drop_dominated(members, sets, order, &costs[0])
            transpose(sets, members)
    return Ragged.of([row for row in <list>members if row]), taken


cdef size_t transpose(Lists& source, Lists& target) noexcept nogil:
    cdef size_t i, entries = 0
    cdef int value
    for i in range(target.size()):
        target[i].clear()
    for i in range(source.size()):
        entries += source[i].size()
        for value in source[i]:
            target[value].push_back(i)
    return entries


cdef int rarest(vector[int]& values, Lists& holders) noexcept nogil:
    cdef int value, choice = values[0]
    for value in values:
        if holders[value].size() < holders[choice].size():
            choice = value
    return choice


cdef inline bint holds_all(vector[int]& whole, vector[int]& part) noexcept nogil:
    return whole.size() >= part.size() and includes(whole.begin(), whole.end(), part.begin(), part.end())


cdef void drop_supersets(Lists& members, Lists& sets, unsigned char* taken) noexcept nogil:
    cdef int row, other, group
    for row in range(<int>members.size()):
        if members[row].empty():
            continue
        group = rarest(members[row], sets)
        for other in sets[group]:
            if other != row and holds_all(members[other], members[row]):
                members[other].clear()
        if members[row].size() == 1:
            taken[group] = True
            members[row].clear()


cdef void drop_dominated(Lists& members, Lists& sets, vector[int]& order, const int64_t* costs) noexcept nogil:
    cdef int group, other, row
    for group in order:
        if sets[group].empty():
            continue
        row = rarest(sets[group], members)
        for other in members[row]:
            if other != group and costs[other] <= costs[group] and holds_all(sets[other], sets[group]):
                sets[group].clear()
                break
