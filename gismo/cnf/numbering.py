"""Numbers for the variables in use, so that memory follows them and not the header."""

import numpy as np

from gismo.arrays import Ints, distinct, ints

__all__ = ["Numbering"]

# So few unused variables cost less than leaving them out.
_HARMLESS = 1 << 16


class Numbering:
    """Numbers from 1 to `count` in the same order. Variable v was `originals[v]`, and 0 stays 0.

    >>> numbering = Numbering(10**8, ints([7, -10**8, 0]))
    >>> numbering.count, numbering.of(ints([-10**8, 7, 0])).tolist()
    (2, [-2, 1, 0])
    """

    def __init__(self, variables: int, *literals: Ints) -> None:
        self._is_same = variables <= _HARMLESS + sum(map(len, literals)) // 4
        if self._is_same:
            self.originals = np.arange(variables + 1, dtype=np.int32)
        else:
            self.originals = distinct(np.abs(np.concatenate((ints([0]), *literals))))
        self.count = len(self.originals) - 1

    def of(self, literals: Ints) -> Ints:
        if self._is_same:
            return literals
        return ints(np.searchsorted(self.originals, np.abs(literals)) * np.sign(literals))
