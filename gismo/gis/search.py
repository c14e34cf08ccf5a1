"""The moves that every search is made of, each from one valid support to another."""

from dataclasses import dataclass

import numpy as np

from gismo.arrays import Flags, Ints, ints
from gismo.gis.deletion import delete
from gismo.gis.oracle import Oracle
from gismo.gis.problem import Problem
from gismo.gis.watch import Incumbent, Watch
from gismo.gis.witnesses import Witnesses

__all__ = ["Search"]


@dataclass(frozen=True)
class Search:
    """`order` lists all groups, in the order in which to try dropping them."""

    problem: Problem
    oracle: Oracle
    witnesses: Witnesses
    watch: Watch
    order: Ints

    @property
    def best(self) -> Flags:
        assert self.watch.best is not None
        return self.watch.best.support

    def first_pass(self) -> None:
        order = self._droppable(self.oracle.support)
        watch = self.watch
        watch.begin("deleting", len(order))
        watch.best = Incumbent(self.oracle.support)

        def tick() -> None:
            watch.done += 1
            watch.seconds_left()

        delete(self.oracle, order, self.witnesses, tick)
        self.offer()
        watch.note(f"{self.best.sum():,} groups kept, {self.witnesses.undecided.sum():,} undecided")

    def is_starved(self) -> bool:
        """Were so many questions undecided that groups, once put back, could not be dropped again?"""
        return bool(20 * self.witnesses.undecided.sum() > (~self.best).sum())

    def move_towards(self, candidate: Flags) -> None:
        """Add the candidate's groups, then drop the others. Each that stays shows what the candidate misses."""
        self.oracle.restore(ints(np.flatnonzero(candidate & ~self.oracle.support)))
        self._delete(~candidate)

    def prune(self) -> None:
        """Drop whatever is spare."""
        self._delete(~self.witnesses.needed(self.oracle.support))

    def offer(self) -> None:
        """Make the oracle's support the best one, unless it is worse."""
        support = self.oracle.support
        extra = self.problem.cost(support) - self.problem.cost(self.best)
        if extra <= 0:
            minimal = bool(np.array_equal(self.witnesses.needed(support), support))
            if extra < 0 or minimal or self.best is support:
                self.watch.best = Incumbent(support.copy(), minimal)

    def _delete(self, groups: Flags) -> None:
        delete(self.oracle, self._droppable(groups), self.witnesses, self.watch.seconds_left)

    def _droppable(self, groups: Flags) -> Ints:
        droppable = groups & self.oracle.support & ~self.witnesses.forced & ~self.witnesses.undecided
        return self.order[droppable[self.order]]
