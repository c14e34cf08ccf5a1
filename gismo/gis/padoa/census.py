"""A list of all the models, as far as candidates and targets show them. It answers every question at a glance."""

import numpy as np

from gismo.arrays import Flags, Ints

__all__ = ["Census"]


class Census:
    """Each row is a number whose bit i is the value of `observed[i]`."""

    def __init__(self, observed: Ints, is_target: Flags) -> None:
        self.work = 0
        self._observed = observed
        self._targets = self._bits(is_target)
        self._rows: list[int] = []

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, model: Flags) -> None:
        self._rows.append(self._bits(model))

    def difference(self, holders: Ints) -> list[int]:
        """Where two rows differ that agree on every variable with holders but not on the targets, if any do."""
        held, seen = self._bits(holders > 0), dict[int, int]()
        self.work += (100 + len(self._observed) // 8) * len(self._rows)
        for row in self._rows:
            if (apart := row ^ seen.setdefault(row & held, row)) & self._targets:
                return [variable for bit, variable in enumerate(self._observed.tolist()) if apart >> bit & 1]
        return []

    def _bits(self, flags: Flags) -> int:
        return int.from_bytes(np.packbits(flags[self._observed], bitorder="little").tobytes(), "little")
