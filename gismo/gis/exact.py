"""The cheapest support: a cheapest hitting set of the witnesses that the oracle then accepts.

Every support hits every witness, so each round's optimum is a lower bound.
"""

import numpy as np

from gismo.arrays import Flags, Ints, Longs, Ragged
from gismo.gis.improve import Improver
from gismo.gis.programs import Program, round_up
from gismo.gis.search import Search

__all__ = ["prove_minimum"]

# Components smaller than this are solved together, since each call of HiGHS has a fixed cost.
_SMALL_COMPONENT = 25


def prove_minimum(search: Search, improver: Improver) -> None:
    """Raise the watch's bound to the best cost, unless undecided questions stop that."""
    watch, witnesses = search.watch, search.witnesses
    watch.begin("proving")
    optima: dict[bytes, Ints] = {}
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


def _cheapest_hitting_set(search: Search, optima: dict[bytes, Ints]) -> Flags | None:
    """It agrees with the best support wherever that is optimal. `optima` remembers solved components."""
    watch, best, forced = search.watch, search.best, search.witnesses.forced
    candidate = forced.copy()
    base = search.problem.cost(forced)

    def report(bound: int) -> None:
        watch.bound = max(watch.bound or 0, min(base + bound, search.problem.cost(best)))

    report(0)
    whole = Program.over(*_open_rows(search), search.problem.costs)
    if not len(whole.rows):
        return candidate
    label = whole.components()
    row_label = label[whole.rows.values[whole.rows.starts[:-1]]]
    row_shares, group_shares = whole.dual_shares(watch.seconds_left())
    lower = round_up(np.bincount(row_label, row_shares, len(label)) + np.bincount(label, group_shares, len(label)))
    lower = np.maximum(lower, 0)
    upper = np.bincount(label, whole.costs * best[whole.groups], len(label))
    report(int(lower.sum()))
    candidate[whole.groups] = best[whole.groups]

    sizes = np.bincount(label, minlength=len(label))
    unsettled = np.flatnonzero(lower < upper)
    unsettled = unsettled[np.argsort(sizes[unsettled], kind="stable")]
    small = int((sizes[unsettled] < _SMALL_COMPONENT).sum())
    for batch in filter(len, [unsettled[:small], *unsettled[small:, None]]):
        inside = np.isin(row_label, batch)
        rows = whole.rows.take(inside)
        part = Program.over(rows.with_values(whole.groups[rows.values]), whole.demands[inside], search.problem.costs)
        others = int(lower.sum() - lower[batch].sum())
        key = b"".join(array.tobytes() for array in (part.groups, part.rows.starts, part.rows.values))
        if key not in optima:
            chosen = part.solve(best[part.groups], watch.seconds_left(), lambda bound: report(others + bound))  # noqa: B023
            if chosen is None:
                return None
            optima[key] = part.groups[chosen]
        lower[batch] = 0
        lower[batch[0]] = search.problem.costs[optima[key]].sum()
        report(int(lower.sum()))
        if lower[batch[0]] < upper[batch].sum():
            candidate[part.groups] = False
            candidate[optima[key]] = True
    return candidate


def _open_rows(search: Search) -> tuple[Ragged, Longs]:
    """The rows that the forced groups leave open, and how many members each needs."""
    witnesses = search.witnesses
    rows = witnesses.rows()
    rows = rows.take(rows.count(witnesses.forced[rows.values]) == 0)
    rivals = witnesses.rivals.where(~witnesses.forced[witnesses.rivals.values])
    rivals = rivals.take(rivals.sizes > 1)
    return rows + rivals, np.concatenate((np.ones(len(rows), dtype=np.int64), rivals.sizes - 1))
