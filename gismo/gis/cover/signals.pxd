from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef class Signals:
    cdef const int[::1] inputs, signals, group_of
    cdef const int64_t[::1] inputs_at, signals_at, group_at
    cdef unsigned char[::1] support
    cdef vector[char] live
    cdef vector[int] pins
    cdef int input_count

    cdef void switch(self, int group, bint on) noexcept nogil
    cdef void live_signals(self, int source, vector[int]& found) noexcept nogil
    cdef bint sets_off(self, const vector[int]& sources, int signal) noexcept nogil
    cdef void unmatched(
        self, const vector[int]& one, const vector[int]& other, vector[int]& found, bint only_live
    ) noexcept nogil
    cdef list witness(self, const vector[int]& one, const vector[int]& other)
