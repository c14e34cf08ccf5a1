from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from gismo.gis.cover.setcover cimport Outcome, SetCover
from gismo.gis.cover.signals cimport Signals

# How the fewest other inputs that cover an input's live signals compare with k.
cdef enum Standing:
    UNDECIDED
    WEAK
    TIGHT
    SAFE


cdef class Prover:
    cdef Signals signals
    cdef SetCover covers
    cdef int k
    cdef vector[int] wanted, proof, one, other
    cdef const char* tight
    cdef vector[int]* proofs

    cdef Standing classify(self, int source) noexcept nogil
    cdef int64_t sharpen(self, int64_t allowance) noexcept nogil
    cdef Outcome find_double(self, int source, const char* tight, vector[int]* proofs) noexcept nogil
    cdef Outcome extend(self) noexcept nogil
    cdef void list_options(self, const vector[int]& opposite, int after, vector[int]& options) noexcept nogil
    cdef void lacking(self, bint in_one, bint in_other) noexcept nogil
