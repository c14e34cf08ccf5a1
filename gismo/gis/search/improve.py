"""A smaller support by local search on the witnesses known so far, with the oracle as the judge."""

import numpy as np

from gismo.arrays import Flags
from gismo.gis.search.hitting import descend
from gismo.gis.search.moves import Search

__all__ = ["Improver"]

# Work that a round costs outside the oracle and the local search.
_ROUND_WORK = 300_000
_WORK_A_GROUP = 30
_WORK_AN_ENTRY = 25
_MOST_STEPS_A_GROUP = 1000
# A pass in a different order can gain more than many rounds, so it may exceed the budget this many times.
_EXTRA_FOR_AN_ORDER = 5


class Improver:
    """Each round finds a cheaper hitting set, and moves the oracle as near to it as is valid."""

    def __init__(self, search: Search, seed: int) -> None:
        self.search = search
        self.rounds = 0
        self._seed = seed
        self._weights = np.zeros(0, dtype=np.int64)
        self._own_work = 0
        self._steps_a_group = 1.0
        self._last_round = search.oracle.work
        self._untried_orders = search.orders[1:]

    @property
    def work(self) -> int:
        return self._own_work + self.search.oracle.work

    def run(self, budget: int) -> None:
        """Go on until the budget is spent, or long walks no longer move."""
        search, watch = self.search, self.search.watch
        began = self.work
        while self._untried_orders and self._last_round < _EXTRA_FOR_AN_ORDER * budget:
            search.start_over(self._untried_orders.pop(0))
            search.offer()
        # A round is not cut short, so one that would far overrun is not begun.
        while (spent := self.work - began) + self._last_round // 2 < budget:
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
            self._last_round = self.work - began - spent
            if self._steps_a_group > _MOST_STEPS_A_GROUP:
                if not moved:
                    return
            # While candidates keep failing, new witnesses are worth more than longer walks, unless dear.
            elif 100 * missed <= moved or 4 * walk_work < search.oracle.work - oracle_work:
                self._steps_a_group *= 1.5

    def _descend(self, allowance: int) -> tuple[Flags | None, int]:
        """A hitting set no dearer than the oracle's support, or `None` if all of it is fixed, and the work."""
        problem, support = self.search.problem, self.search.oracle.support
        witnesses = self.search.witnesses
        fixed = witnesses.settled(support, problem.costs) & support | witnesses.undecided & support
        rows = witnesses.rows()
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
