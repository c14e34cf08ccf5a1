"""The question that a formula's header asks, with every default filled in."""

from dataclasses import dataclass
from decimal import Decimal
from math import gcd

import numpy as np

from gismo.arrays import Flags, Ints, Longs, Ragged, flags_at
from gismo.cnf.formula import Formula, whole_groups
from gismo.errors import InputError

__all__ = ["Problem"]

_COST_SCALE = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Choose cheap `groups`, among them those to `keep`, whose values fix the `targets` in every model.

    Groups are numbered from 0: the declared ones in the file's order, then lone candidates.
    `costs` are whole numbers of `cost_unit`.
    """

    formula: Formula
    groups: Ragged
    targets: Ints
    keep: Flags
    costs: Longs
    cost_unit: Decimal

    @staticmethod
    def of(formula: Formula) -> "Problem":
        groups = whole_groups(formula.groups, formula.candidates(), formula.variables)
        wanted = flags_at(formula.required(), formula.variables + 1)
        keep = groups.count(wanted[groups.values]) > 0
        return Problem(formula, groups, formula.targets(), keep, *_whole_costs(formula, groups))

    def cost(self, support: Flags) -> int:
        return int(self.costs[support].sum())

    def targets_are_candidates(self) -> bool:
        """If so, all groups together are a support whatever the clauses say."""
        return bool(flags_at(self.groups.values, self.formula.variables + 1)[self.targets].all())


def _whole_costs(formula: Formula, groups: Ragged) -> tuple[Longs, Decimal]:
    if not formula.costs:
        return np.ones(len(groups), dtype=np.int64), Decimal(1)
    given: dict[int, Decimal] = {}
    for group, variable in zip(groups.owners.tolist(), groups.values.tolist(), strict=True):
        cost = formula.costs.get(variable)
        if cost is not None and given.setdefault(group, cost) != cost:
            raise InputError(f"the group of variable {variable} has two different costs", formula.source)
    scaled = [int(given.get(group, 1) * _COST_SCALE) for group in range(len(groups))]
    unit = gcd(*scaled) or _COST_SCALE
    if sum(scaled) // unit >= 2**53:
        raise InputError("the costs add up to more than can be summed exactly; round them", formula.source)
    return np.array(scaled, dtype=np.int64) // unit, Decimal(unit) / _COST_SCALE
