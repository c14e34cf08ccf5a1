"""A problem as the Padoa oracle works on it: plain clauses, without constants or equivalent variables."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from gismo.arrays import Flags, Ints, Ragged, distinct, flags_at, ints
from gismo.gis.padoa.definitions import Definitions
from gismo.gis.padoa.simplify import simplify
from gismo.gis.problem import Problem

__all__ = ["Circuit"]

_XOR_WIDTH = 4


@dataclass(frozen=True)
class Circuit:
    """Variables are numbered afresh from 1. Equivalent ones are now one, so `groups` may overlap or be empty.

    `stand_ins` has the literal that replaces each variable of the formula, or 0.
    """

    variables: int
    clauses: Ragged
    occurrences: Ragged
    groups: Ragged
    is_target: Flags
    stand_ins: Ints
    definitions: Definitions
    is_refuted: bool

    @staticmethod
    def of(problem: Problem) -> "Circuit":
        formula = problem.formula
        parity, count = _xor_clauses(formula.xors, formula.variables)
        simplified = simplify(np.concatenate((formula.clauses, parity)), count)
        # With no model at all, every variable is as good as constant.
        clauses, stand_ins = simplified or (Ragged.of(), np.zeros(count + 1, dtype=np.int32))
        used = np.concatenate((clauses.values, stand_ins[problem.groups.values], stand_ins[problem.targets], [0]))
        is_used = flags_at(np.abs(used), count + 1)
        number = (np.cumsum(is_used) - 1) * is_used
        variables = int(number.max())
        clauses = clauses.with_values(number[np.abs(clauses.values)] * np.sign(clauses.values))
        stand_ins = ints(number[np.abs(stand_ins)] * np.sign(stand_ins))

        members = np.abs(stand_ins[problem.groups.values])
        groups = Ragged.from_pairs(problem.groups.owners[members > 0], members[members > 0], len(problem.groups))
        is_target = flags_at(np.abs(stand_ins[problem.targets]), variables + 1)
        is_target[0] = False
        occurrences = clauses.with_values(np.abs(clauses.values)).transposed(variables + 1)
        definitions = Definitions(clauses, occurrences)
        return Circuit(variables, clauses, occurrences, groups, is_target, stand_ins, definitions, simplified is None)

    def clauses_near(self, variables: Ints, limit: int) -> Ragged:
        """At most `limit` clauses, breadth first from these variables."""
        taken = ints()
        while len(variables):
            new = np.setdiff1d(distinct(self.occurrences.take(variables).values), taken, assume_unique=True)
            new = new[: limit - len(taken)]
            taken = np.concatenate((taken, new))
            variables = distinct(np.abs(self.clauses.take(new).values))
        return self.clauses.take(taken)


def _xor_clauses(xors: Ints, variables: int) -> tuple[Ints, int]:
    """XOR lines as clauses, long ones cut into short ones by new variables, and the new variable count."""
    flat: list[int] = []
    for literals in Ragged.from_terminated(xors):
        pieces = []
        while len(literals) > _XOR_WIDTH:
            variables += 1
            pieces.append([*(literals.pop() for _ in range(_XOR_WIDTH - 1)), -variables])
            literals.append(variables)
        for piece in (*pieces, literals):
            for signs in product((1, -1), repeat=len(piece)):
                if signs.count(-1) % 2 == 0:
                    flat += [*(sign * literal for sign, literal in zip(signs, piece, strict=True)), 0]
    return ints(flat), variables
