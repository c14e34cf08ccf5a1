"""A smaller support by local search on the witnesses known so far, with the oracle as the judge."""

import numpy as np

from gismo.arrays import Flags, Longs, Ragged, flags_at, ints
from gismo.gis.hitting import descend
from gismo.gis.search import Search

__all__ = ["Improver"]

# Work that a round costs outside the oracle and the local search.
_ROUND_WORK = 300_000
_WORK_A_GROUP = 30
_WORK_AN_ENTRY = 25
import os
P=lambda n,d: float(os.environ.get(n,d))


class Improver:
    """Each round finds a cheaper hitting set, and moves the oracle as near to it as is valid."""

    def __init__(self, search: Search, seed: int) -> None:
        self.search = search
        self.rounds = 0
        self._seed = seed
        self._weights = np.zeros(0, dtype=np.int64)
        self._own_work = 0
        self._steps_a_group = P("S0", 2)

    @property
    def work(self) -> int:
        return self._own_work + self.search.oracle.work

    def run(self, budget: int) -> None:
        """Go on until the budget is spent or the hitting sets stop getting cheaper."""
        search, watch = self.search, self.search.watch
        began = self.work
        while (spent := self.work - began) < budget:
            watch.done, watch.total = spent, budget
            watch.seconds_left()
            known = search.witnesses.count
            candidate = self._descend(budget - spent)
            if candidate is None:
                return
            moved = int((search.oracle.support & ~candidate).sum())
            search.move_towards(candidate)
            missed = search.witnesses.count - known
            search.prune()
            search.offer()
            self.rounds += 1
            if os.environ.get("T"): print(self.rounds, spent//10**6, self._own_work//10**6, self._steps_a_group, "cand", candidate.sum(), "moved", moved, "missed", missed, "now", search.oracle.support.sum(), "best", search.best.sum())
            # While candidates keep failing, new witnesses are worth more than a longer search.
            if missed <= P("F", 0.01) * moved:
                self._steps_a_group *= P("G", 1.5)
            if moved == 0 and self._steps_a_group > P("SMAX", 2000):
                return

    def _descend(self, allowance: int) -> Flags | None:
        """A hitting set no dearer than the oracle's support, or `None` if no group has a substitute."""
        problem, support = self.search.problem, self.search.oracle.support
        fixed = self._fixed()
        rows = self.search.witnesses.rows()
        self._weights = np.concatenate((self._weights, np.ones(len(rows) - len(self._weights), dtype=np.int64)))
        is_open = rows.count(fixed[rows.values]) == 0
        if not (support & ~fixed).any():
            return None
        sets, weights = rows.take(is_open), self._weights[is_open]
        steps = int(self._steps_a_group * (support & ~fixed).sum()) + 20
        seed = (self._seed * 1_000_003 + self.rounds) % 2**64
        chosen, work = descend(sets, weights, problem.costs, support & ~fixed, steps, allowance, seed)
        if P("KEEPW",1): self._weights[is_open] = weights
        self._own_work += work + _ROUND_WORK + _WORK_A_GROUP * len(support) + _WORK_AN_ENTRY * len(rows.values)
        return chosen | fixed

    def _fixed(self) -> Flags:
        """Groups that the local search leaves in: the forced, the undecided, and all rivals but one."""
        witnesses, support = self.search.witnesses, self.search.oracle.support
        fixed = witnesses.forced | (witnesses.undecided & support)
        return fixed | _all_but_one(witnesses.rivals, support, fixed, self.search.problem.costs)


def _all_but_one(rivals: Ragged, support: Flags, fixed: Flags, costs: Longs) -> Flags:
    """Rivals are as good as each other, so only the one that is out, or else the dearest, stays free."""
    groups = rivals.values
    ranked = groups[np.lexsort((-costs[groups], fixed[groups], support[groups], rivals.owners))]
    return flags_at(ints(np.delete(ranked, rivals.starts[:-1])), len(support))
