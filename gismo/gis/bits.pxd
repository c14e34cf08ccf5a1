"""Bit tricks and random numbers that give the same results on every platform."""

from libc.stdint cimport uint64_t


cdef extern from *:
    int lowest_bit "__builtin_ctzll"(unsigned long long) noexcept nogil


cdef inline int count_bits(uint64_t word) noexcept nogil:
    # Compilers turn this into one instruction where allowed; their builtin is a slow call elsewhere.
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    return (((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56


cdef inline uint64_t scramble(uint64_t word) noexcept nogil:
    """SplitMix64: consecutive arguments give independent-looking results."""
    word = (word + 1) * 0x9E3779B97F4A7C15ULL
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)
