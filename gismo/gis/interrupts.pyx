"""Ctrl-C around calls into CryptoMiniSat.

Its binding puts in a SIGINT handler of its own for each call, which reads one global pointer to the solver.
It puts the old one back with signal(), which loses the flags that let Ctrl-C end a blocking read.
"""

from libc.signal cimport SIGINT
from posix.signal cimport SIG_BLOCK, SIG_SETMASK, sigaction, sigaction_t, sigaddset, sigemptyset, sigset_t


cdef extern from "<signal.h>" nogil:
    int pthread_sigmask(int how, const sigset_t* wanted, sigset_t* before)


cdef class HeldInterrupt:
    """Holds SIGINT back from this thread, then restores the handler exactly and lets it through."""

    cdef sigaction_t action
    cdef sigset_t mask

    def __enter__(self):
        cdef sigset_t interrupt
        sigemptyset(&interrupt)
        sigaddset(&interrupt, SIGINT)
        pthread_sigmask(SIG_BLOCK, &interrupt, &self.mask)
        sigaction(SIGINT, NULL, &self.action)

    def __exit__(self, *_):
        sigaction(SIGINT, &self.action, NULL)
        pthread_sigmask(SIG_SETMASK, &self.mask, NULL)
