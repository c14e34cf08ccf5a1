from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from gismo.gis.cover.signals cimport Signals

cdef enum Outcome:
    OUT_OF_WORK
    FOUND
    ABSENT


cdef class SetCover:
    cdef Signals signals
    cdef int64_t work, deadline
    cdef vector[int] barred, cover, rows
    cdef int words
    cdef vector[int] marks, seen, twin_of, table
    cdef vector[uint64_t] scratch, raw, singles, rest
    cdef vector[size_t] close
    cdef vector[double] slope, collected
    cdef vector[vector[uint64_t]] masks, unmet
    cdef vector[vector[int]] sources, sizes
    cdef vector[vector[double]] prices

    cdef Outcome solve(self, const vector[int]& wanted, int limit) noexcept nogil
    cdef Outcome members(self, const vector[int]& wanted, int limit, vector[int]& options) noexcept nogil
    cdef size_t leading(self, const vector[int]& wanted, size_t count) noexcept nogil
    cdef void mark_barred(self, int mark) noexcept nogil
    cdef Outcome one_each(self, const vector[int]& wanted) noexcept nogil
    cdef bint has_packing(self, const vector[int]& wanted, int limit) noexcept nogil
    cdef void build(self, int limit) noexcept nogil
    cdef void gather(self) noexcept nogil
    cdef bint greedy(self, int limit) noexcept nogil
    cdef void opening_prices(self) noexcept nogil
    cdef Outcome search(self, int depth, int slots) noexcept nogil
    cdef Outcome search_pair(self, int depth, int left) noexcept nogil
    cdef void descend(self, int depth, int column, int slots) noexcept nogil
    cdef void keep_column(self, int depth, size_t column, size_t slot) noexcept nogil
    cdef void keep_first(self, int depth, size_t count) noexcept nogil
    cdef bint priced_out(self, int depth, int slots, int rounds) noexcept nogil
