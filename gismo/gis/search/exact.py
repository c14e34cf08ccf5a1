"""The cheapest support: a cheapest hitting set of the witnesses that the oracle then accepts.

Every support hits every witness, so each round's optimum is a lower bound.
"""

import numpy as np

from gismo.arrays import Flags, Ints, Ragged
from gismo.gis.search.improve import Improver
from gismo.gis.search.moves import Search
from gismo.gis.search.programs import Program, round_up
from gismo.gis.search.reduction import reduce_rows

__all__ = ["prove_minimum"]


def prove_minimum(search: Search, improver: Improver) -> None:
    """Raise the watch's bound to the best cost, unless undecided questions stop that."""
    watch, witnesses = search.watch, search.witnesses
    watch.begin("proving")
    optima: dict[bytes, tuple[Ints, int]] = {}
    budget = search.oracle.improvement_budget() // 2
    while True:
        state = witnesses.count, search.problem.cost(search.best)
        candidate = _cheapest_hitting_set(search, optima)
        watch.note(f"between {watch.bound} and {search.problem.cost(search.best)}, {witnesses.count:,} witnesses")
        if candidate is None or watch.bound == search.problem.cost(search.best):
            return
        search.move_towards(candidate)
        search.prune()
        search.offer()
        if watch.bound == search.problem.cost(search.best):
            return
        if state == (witnesses.count, search.problem.cost(search.best)):
            return
        # Local search finds the witnesses near the optimum far more cheaply than further programs would.
        if not search.is_starved():
            improver.run(budget)


def _cheapest_hitting_set(search: Search, optima: dict[bytes, tuple[Ints, int]]) -> Flags | None:
    """`None` if time ran out. `optima` remembers the components solved so far."""
    watch, best, costs = search.watch, search.best, search.problem.costs
    candidate = search.witnesses.settled(best, costs)
    rows = search.witnesses.rows()
    rows, taken = reduce_rows(rows.take(rows.count(candidate[rows.values]) == 0), costs, best)
    candidate |= taken
    proven = search.problem.cost(candidate)

    def report(extra: int) -> None:
        watch.bound = max(watch.bound or 0, min(proven + extra, search.problem.cost(best)))

    report(0)
    parts = _parts(Program.over(rows, costs), watch.seconds_left()) if len(rows) else []
    proven += sum(lower for _, lower in parts)
    report(0)
    for part, lower in parts:
        proven -= lower
        key = b"".join(array.tobytes() for array in (part.groups, part.rows.starts, part.rows.values))
        if key not in optima:
            chosen = part.local_optimum(best[part.groups])
            if part.costs[chosen].sum() > lower:
                if (solved := part.solve(chosen, watch.seconds_left(), report)) is None:
                    return None
                chosen, lower = solved[0], max(lower, solved[1])
            optima[key] = part.groups[chosen], lower
        candidate[optima[key][0]] = True
        proven += optima[key][1]
        report(0)
    return candidate


def _parts(whole: Program, seconds: float) -> list[tuple[Program, int]]:
    """Independent parts, the smallest first, each with a lower bound on its cost."""
    label = whole.components()
    row_label = label[whole.rows.values[whole.rows.starts[:-1]]]
    row_shares, group_shares = whole.dual_shares(seconds)
    count = len(label)
    lower = round_up(np.bincount(row_label, row_shares, count) + np.bincount(label, group_shares, count))
    sizes = np.bincount(label, minlength=count)
    rows_of = Ragged.from_pairs(row_label, np.arange(len(row_label)), count)
    order = np.flatnonzero(sizes)[np.argsort(sizes[sizes > 0], kind="stable")]
    return [(whole.part(rows_of[component]), max(int(lower[component]), 0)) for component in order.tolist()]
