"""Is a claimed support a support? Plain Padoa queries, with none of the shortcuts of the search."""

import time
from dataclasses import dataclass

import numpy as np

from gismo.arrays import Ints, flags_at, ints
from gismo.cnf.formula import Formula
from gismo.errors import Impossible, Undecided
from gismo.gis.sat import Solver

__all__ = ["Counterexample", "find_counterexample"]

_FIRST_CONFLICTS = 20


@dataclass(frozen=True)
class Counterexample:
    """Two models, as lists of literals, that agree on the support and differ on a target `variable`."""

    variable: int
    first: list[int]
    second: list[int]


def find_counterexample(
    formula: Formula, support: Ints, conflicts: int, deadline: float = np.inf
) -> Counterexample | None:
    """`None` if the support fixes every target. Raises `Impossible` if it breaks the formula's header."""
    count = formula.variables
    _check_header(formula, support)
    shared = flags_at(support, count + 1)
    twin = np.where(shared, 0, count) + np.arange(count + 1)
    solver = Solver(2 * count)
    for literals, add in ((formula.clauses, solver.add), (formula.xors, solver.add_xors)):
        add(literals)
        add(ints(twin[np.abs(literals)] * np.sign(literals)))

    targets = formula.targets()
    waiting = targets[~shared[targets]].tolist()
    budget = min(_FIRST_CONFLICTS, conflicts)
    # Each target shown to be fixed makes the next easier, so the easy ones go first.
    while waiting:
        harder: list[int] = []
        for at, variable in enumerate(waiting):
            if (seconds := deadline - time.monotonic()) <= 0:
                raise Undecided(f"undecided: time ran out on {len(harder) + len(waiting) - at:,} variables")
            found = solver.solve([variable, -count - variable], budget, seconds)
            if found:
                numbers, values = np.arange(count + 1), solver.model()
                first, second = (np.where(values[copy], numbers, -numbers)[1:].tolist() for copy in (numbers, twin))
                return Counterexample(variable, first, second)
            if found is None:
                harder.append(variable)
            else:
                solver.add_clause([variable, -count - variable])
                solver.add_clause([-variable, count + variable])
        if len(harder) == len(waiting) and budget == conflicts:
            raise Undecided(f"undecided: {len(harder):,} variables, such as {harder[0]}; raise --conflicts")
        if 2 * len(harder) > len(waiting):
            budget = min(5 * budget, conflicts)
        waiting = harder
    return None


def _check_header(formula: Formula, support: Ints) -> None:
    candidates = formula.candidates()
    for variable in np.setdiff1d(support, candidates)[:1]:
        raise Impossible(f"not a support: variable {variable} is not a candidate (see --all-variables)")
    for variable in np.setdiff1d(formula.keep, support)[:1]:
        raise Impossible(f"not a support: variable {variable} must be kept")
    groups = formula.groups.where(flags_at(candidates, formula.variables + 1)[formula.groups.values])
    held = groups.count(flags_at(support, formula.variables + 1)[groups.values])
    for group in np.flatnonzero((held > 0) & (held < groups.sizes))[:1]:
        raise Impossible(f"not a support: it holds only a part of the group of variable {groups[group][0]}")
