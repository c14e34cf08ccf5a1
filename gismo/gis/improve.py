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
_MOST_STEPS_A_GROUP = 1000


class Improver:
    """Each round finds a cheaper hitting set, and moves the oracle as near to it as is valid."""

    def __init__(self, search: Search, seed: int) -> None:
        self.search = search
        self.rounds = 0
        self._seed = seed
        self._weights = np.zeros(0, dtype=np.int64)
        self._own_work = 0
        self._steps_a_group = 1.0

    @property
    def work(self) -> int:
        return self._own_work + self.search.oracle.work

    def run(self, budget: int) -> None:
        """Go on until the budget is spent, or long walks no longer move."""
        search, watch = self.search, self.search.watch
        began, last_round = self.work, 0
        while (spent := self.work - began) + last_round // 2 < budget:
            watch.done, watch.total = spent, budget
            watch.seconds_left()
            known, oracle_work = search.witnesses.count, search.oracle.work
            candidate, walk_work = self._descend(budget - spent)
            if candidate is None:
                return
            moved = int((search.oracle.support & ~candidate).sum())
            search.move_towards(candidate)
            missed = search.witnesses.count - known
            search.prune()
            search.offer()
            self.rounds += 1
            last_round = self.work - began - spent
            if self._steps_a_group > _MOST_STEPS_A_GROUP:
                if not moved:
                    return
            # While candidates keep failing, new witnesses are worth more than longer walks, unless dear.
            elif 100 * missed <= moved or 4 * walk_work < search.oracle.work - oracle_work:
                self._steps_a_group *= 1.5

    def _descend(self, allowance: int) -> tuple[Flags | None, int]:
        """A hitting set no dearer than the oracle's support, or `None` if all of it is fixed, and the work."""
        problem, support = self.search.problem, self.search.oracle.support
        fixed = self._fixed()
        rows = self.search.witnesses.rows()
        self._weights = np.concatenate((self._weights, np.ones(len(rows) - len(self._weights), dtype=np.int64)))
        is_open = rows.count(fixed[rows.values]) == 0
        if not (support & ~fixed).any():
            return None, 0
        sets, weights = rows.take(is_open), self._weights[is_open]
        seed = (self._seed * 1_000_003 + self.rounds) % 2**64
        chosen, work = descend(sets, weights, problem.costs, support & ~fixed, self._steps_a_group, allowance, seed)
        self._weights[is_open] = weights
        self._own_work += work + _ROUND_WORK + _WORK_A_GROUP * len(support) + _WORK_AN_ENTRY * len(rows.values)
        return chosen | fixed, work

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
