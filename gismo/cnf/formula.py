"""A CNF with its group header, as a file states it."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np

from gismo.arrays import Ints, Ragged, distinct, flags_at, ints
from gismo.errors import excerpt

__all__ = ["MAX_VARIABLES", "Formula", "parse_cost", "whole_groups"]

MAX_VARIABLES = 100_000_000
_COST = re.compile(r"0*[0-9]{0,9}(\.[0-9]{0,4}0*)?")
_WEIGHT = re.compile(r"c\s+p\s+weight\s+[-+]?([0-9]{1,18})\s")


@dataclass(frozen=True)
class Formula:
    """Clauses and XORs are flat, each ending in 0. `None` stands for a header line that is absent."""

    variables: int
    clauses: Ints
    xors: Ints = field(default_factory=ints)
    shown: Ints | None = None
    groups: Ragged = field(default_factory=Ragged.of)
    defined: Ints | None = None
    keep: Ints = field(default_factory=ints)
    names: dict[int, str] = field(default_factory=dict)
    costs: dict[int, Decimal] = field(default_factory=dict)
    comments: list[str] = field(default_factory=list)
    show_keyword: str = "p show"
    source: str | None = None

    def candidates(self) -> Ints:
        """The variables that a support may use, in order."""
        if self.shown is not None:
            return distinct(self.shown)
        if len(self.groups):
            return distinct(self.groups.values)
        return np.arange(1, self.variables + 1, dtype=np.int32)

    def targets(self) -> Ints:
        """The variables that a support must fix, in order."""
        return self.candidates() if self.defined is None else distinct(self.defined)

    def weighted(self) -> Ints:
        """The variables that have a `c p weight` line."""
        found = (int(match[1]) for match in map(_WEIGHT.match, self.comments) if match)
        return ints([variable for variable in found if variable <= self.variables])

    def with_all_variables(self) -> "Formula":
        """The same formula with every variable a candidate on its own."""
        return replace(self, shown=None, groups=Ragged.of(), names={} if len(self.groups) else self.names)


def whole_groups(groups: Ragged, variables: Ints, largest: int, *, trim: bool = True) -> Ragged:
    """The groups, cut down to `variables` if `trim`, and then each other variable as its own group."""
    loose = flags_at(variables, largest + 1)
    if trim:
        groups = groups.where(loose[groups.values])
        groups = groups.take(groups.sizes > 0)
    loose[groups.values] = False
    alone = ints(np.flatnonzero(loose))
    return groups + Ragged(alone, np.arange(len(alone) + 1))


def parse_cost(text: str) -> Decimal:
    """A cost, kept as a decimal so that sums and bounds are exact.

    >>> parse_cost("2.50")
    Decimal('2.50')
    """
    if not _COST.fullmatch(text) or not text.strip("0."):
        raise ValueError(
            f"a cost is a positive number below 1,000,000,000 with at most 4 decimals, not {excerpt(text)}"
        )
    return Decimal(text)
