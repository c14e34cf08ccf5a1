"""Hitting-set problems as linear and integer programs, on HiGHS."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from gismo.arrays import Flags, Ints, Longs, Ragged, distinct, flags_at, ints
from gismo.gis.search.hitting import descend

__all__ = ["Program", "round_up"]
_MOST_STEPS_A_GROUP = 500
_WALK_WORK = 1_000_000_000
# How far HiGHS lets a variable stray, and so the share of all costs by which its verdict can be off.
_TOLERANCE = 1e-6
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    # One thread, so that the answer does not depend on the machine.
    "threads": 1,
}


def round_up(bound: Any) -> Any:
    """The whole number that a floating-point lower bound proves."""
    return np.ceil(bound - 1e-5 - 1e-9 * np.abs(bound)).astype(np.int64)


@dataclass(frozen=True)
class Program:
    """`rows` hold positions in `groups`, and `costs` has one entry for each of those."""

    groups: Ints
    rows: Ragged
    costs: Longs

    @staticmethod
    def over(rows: Ragged, costs: Longs) -> "Program":
        groups = distinct(rows.values)
        return Program(groups, rows.with_values(np.searchsorted(groups, rows.values)), costs[groups])

    def components(self) -> Ints:
        """For each group, the first group that a chain of rows links it to."""
        label = np.arange(len(self.groups), dtype=np.int32)
        while True:
            seen = label[self.rows.values]
            least = np.repeat(np.minimum.reduceat(seen, self.rows.starts[:-1]), self.rows.sizes)
            if np.array_equal(seen, least):
                return label
            np.minimum.at(label, seen, least)
            while not np.array_equal(label, jumped := label[label]):
                label = jumped

    def dual_shares(self, seconds: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """What each row and each group adds to a lower bound. Any prices give one, so no tolerance is trusted."""
        solver = self._solver(seconds, whole=False)
        _run(solver)
        prices = np.zeros(len(self.rows))
        if solver.getSolution().dual_valid:
            prices = np.maximum(solver.getSolution().row_dual, 0)
        collected = np.bincount(self.rows.values, prices[self.rows.owners], len(self.groups))
        return prices, np.minimum(self.costs - collected, 0)

    def part(self, rows: Ints) -> "Program":
        part = Program.over(self.rows.take(rows), self.costs)
        return Program(self.groups[part.groups], part.rows, part.costs)

    def local_optimum(self, hint: Flags) -> Flags:
        """A good hitting set near the hint, which spares HiGHS its own hunt for one."""
        missed = self.rows.count(hint[self.rows.values]) == 0
        start = hint | flags_at(self.rows.values[self.rows.starts[:-1][missed]], len(hint))
        weights = np.ones(len(self.rows), dtype=np.int64)
        steps = min(len(self.groups), _MOST_STEPS_A_GROUP)
        found, _ = descend(self.rows, weights, self.costs, start, steps, _WALK_WORK, 0)
        return found if self.costs[found].sum() < self.costs[start].sum() else start

    def solve(self, start: Flags, seconds: float, on_bound: Callable[[int], None]) -> tuple[Flags, int] | None:
        """HiGHS's optimum and the bound that it proves, or `None` if time ran out. Bounds are reported as they rise."""
        doubt = 2 * _TOLERANCE * float(self.costs.sum())

        def report(bound: float) -> None:
            if math.isfinite(bound):
                on_bound(int(round_up(bound - doubt)))

        solver = self._solver(seconds, whole=True)
        solver.setSolution(len(start), ints(np.arange(len(start))), start.astype(np.float64))
        solver.cbMipInterrupt.subscribe(lambda event: report(event.data_out.mip_dual_bound))
        if not _run(solver):
            return None
        chosen: Flags = np.array(solver.getSolution().col_value) > 0.5
        return chosen, math.ceil(int(self.costs[chosen].sum()) - doubt)

    def _solver(self, seconds: float, whole: bool) -> Any:
        model: Any = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self.groups), len(self.rows)
        model.col_cost_ = self.costs.astype(np.float64)
        model.col_lower_, model.col_upper_ = np.zeros(len(self.groups)), np.ones(len(self.groups))
        model.row_lower_, model.row_upper_ = np.ones(len(self.rows)), np.full(len(self.rows), np.inf)
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_, model.a_matrix_.index_ = ints(self.rows.starts), self.rows.values
        model.a_matrix_.value_ = np.ones(len(self.rows.values))
        if whole:
            model.integrality_ = [highspy.HighsVarType.kInteger] * len(self.groups)
        solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in {**_OPTIONS, "time_limit": seconds}.items():
            _check(solver.setOptionValue(option, value))
        _check(solver.passModel(model))
        return solver


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS failed")


def _run(solver: Any) -> bool:
    """Is the program solved? HiGHS keeps a scheduler for each calling thread, so ours is nobody else's."""
    with ThreadPoolExecutor(1) as pool:
        _check(pool.submit(solver.run).result())
    return bool(solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)
