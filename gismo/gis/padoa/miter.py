"""Two copies of a formula in one solver, for the Padoa queries about a run of groups.

Variables that stay equal throughout the run exist once, and so do the clauses over them alone.
The copies share no other variable: sharing auxiliary ones would hide models.
"""

import numpy as np

from gismo.arrays import Flags, Ints, Longs, Ragged, flags_at, ints
from gismo.gis.sat import Solver

__all__ = ["Miter"]


class Miter:
    """`sequence[:steps[0]]` is shared. At level i the copies also agree on `sequence[:steps[i]]`.

    Only the `present` variables exist, and they include those of the clauses.
    """

    def __init__(self, clauses: Ragged, present: Flags, sequence: Ints, steps: Longs, seed: int) -> None:
        doubled = present & ~flags_at(sequence[: steps[0]], len(present))
        self._first = np.cumsum(present, dtype=np.int64)
        self._first[~present] = 0
        self._second = np.where(doubled, present.sum() + np.cumsum(doubled), self._first)
        self._level_zero = int(present.sum() + doubled.sum()) + 1
        self._last_variable = self._level_zero + len(steps)
        self._solver = Solver(self._last_variable, seed)
        self._target_differs = 0
        self.constants: list[int] = []

        copied = clauses.take(clauses.count(doubled[np.abs(clauses.values)]) > 0)
        self.size = len(clauses.values) + len(copied.values)
        for part, number in ((clauses, self._first), (copied, self._second)):
            self._solver.add(part.with_values(number[np.abs(part.values)] * np.sign(part.values)).terminated())
        levels = self._level_zero + np.arange(len(steps))
        self._add_rows(-levels[1:], levels[:-1])
        unless, variables = -np.repeat(levels[1:], np.diff(steps)), sequence[steps[0] : steps[-1]]
        self._add_rows(unless, self._first[variables], -self._second[variables])
        self._add_rows(unless, -self._first[variables], self._second[variables])

    def equate(self, variables: Ints) -> None:
        """From now on the copies agree on these variables."""
        for _, first, second in self._doubles(variables):
            self._solver.add_clause([first, -second])
            self._solver.add_clause([-first, second])

    def target_differs(self, targets: Flags) -> int:
        """An assumption that makes the copies differ on some target."""
        if not self._target_differs:
            apart = targets & (self._first != self._second)
            first, second = self._first[apart], self._second[apart]
            differs = self._last_variable + 1 + np.arange(len(first))
            self._target_differs = self._last_variable + 1 + len(first)
            self._add_rows(-differs, first, second)
            self._add_rows(-differs, -first, -second)
            self._solver.add_clause([-self._target_differs, *differs.tolist()])
        return self._target_differs

    def can_differ(
        self, variables: Ints, level: int, assumptions: list[int], conflicts: int, seconds: float
    ) -> bool | None:
        """Can the copies differ on one of these variables? `None` if the budget ran out."""
        answer: bool | None = False
        # One at a time, because a disjunction would leave the solver to wander before it tries any.
        for variable, first, second in self._doubles(variables):
            # The copies are alike, so one of the two ways to differ is enough.
            # Agreement and the false side come first: they propagate little, and cut the rest short.
            found = self._solver.solve([self._level_zero + level, -second, first, *assumptions], conflicts, seconds)
            if found:
                return True
            if found is None:
                answer = None
            elif (core := self._solver.core()) in ([first], [-second]):
                self.constants.append(-variable if core == [first] else variable)
        return answer

    def solve(self, assumptions: list[int], conflicts: int, seconds: float) -> bool | None:
        return self._solver.solve(assumptions, conflicts, seconds)

    def models(self) -> tuple[Flags, Flags]:
        """The two copies, after an answer of yes."""
        values = self._solver.model()
        return values[self._first], values[self._second]

    def _doubles(self, variables: Ints) -> list[tuple[int, int, int]]:
        copies = zip(variables.tolist(), self._first[variables].tolist(), self._second[variables].tolist(), strict=True)
        return [(variable, first, second) for variable, first, second in copies if first != second]

    def _add_rows(self, *columns: Longs) -> None:
        self._solver.add(ints(np.column_stack((*columns, np.zeros_like(columns[0])))).ravel())
