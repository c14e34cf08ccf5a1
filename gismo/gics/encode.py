"""A sensor placement problem as a grouped CNF.

For n nodes, x_i = i says that node i failed and y_i = n + i that a node of N[i] did. The formula is
y_i <-> OR(x_j for j in N[i]) with at most k of the x true, and a sensor is the group {x_i, y_i}.
Source: Latour, Sen and Meel, IJCAI 2023.
"""

from collections.abc import Collection, Mapping
from decimal import Decimal

import numpy as np

from gismo.arrays import Ints, Ragged, flags_at, ints
from gismo.cnf.cardinality import at_most_k, choose_encoder, estimated_clauses, hint_comment
from gismo.cnf.formula import MAX_VARIABLES, Formula
from gismo.errors import Impossible, InputError, Undecided
from gismo.gics.check import find_confusion
from gismo.network.network import Network

__all__ = ["encode"]

_MAX_CARDINALITY_CLAUSES = 200_000_000
_FEASIBILITY_EFFORT = 0.1


def encode(
    graph: Network,
    k: int,
    *,
    one_step: bool = False,
    require: Collection[int] = (),
    forbid: Collection[int] = (),
    costs: Mapping[int, Decimal] | None = None,
    cardinality: str = "auto",
) -> Formula:
    """The formula whose grouped independent supports are the placements for up to k failures.

    Raises `Impossible` when sensors on every allowed node would not be enough.
    """
    n = len(graph)
    k = min(k, n)
    if both := set(require) & set(forbid):
        raise InputError(f"both required and forbidden: {graph.describe(both)}")
    allowed = np.flatnonzero(~flags_at(list(forbid), n))
    if one_step or forbid:
        _refuse_impossible(graph, k, ints(allowed), one_step)

    encoder = choose_encoder(n) if cardinality == "auto" else cardinality
    too_large = InputError(f"at most {k} of {n:,} is too large to encode as {encoder}; lower k")
    if estimated_clauses(n, k, encoder) > _MAX_CARDINALITY_CLAUSES:
        raise too_large
    failures = np.arange(1, n + 1, dtype=np.int32)
    clauses = np.concatenate((*at_most_k(failures, k, 2 * n + 1, encoder), *_alarm_clauses(graph.closed)))
    variables = int(max(clauses.max(), -clauses.min()))
    if variables > MAX_VARIABLES:
        raise too_large

    readings = np.column_stack((n + failures,) if one_step else (failures, n + failures))
    label = readings[:, 0].tolist()
    return Formula(
        variables=variables,
        clauses=clauses,
        shown=np.sort(readings[allowed], axis=None),
        show_keyword="ind",
        groups=Ragged.from_sizes(readings[allowed].ravel(), np.full(len(allowed), readings.shape[1])),
        defined=np.arange(1, 2 * n + 1, dtype=np.int32) if one_step or forbid else None,
        keep=ints(readings[sorted(set(require))].ravel()),
        names=dict(zip(label, graph.names, strict=True)),
        costs={label[node]: cost for node, cost in sorted((costs or {}).items())},
        comments=[hint_comment(k, encoder)],
    )


def _alarm_clauses(closed: Ragged) -> tuple[Ints, Ints]:
    """(-y_i, x_j for j in N[i]) for each node, and (y_i, -x_j) for each j in N[i]."""
    n = len(closed)
    alarms, failures = np.arange(n + 1, 2 * n + 1, dtype=np.int32), closed.values + 1
    needs_cause = Ragged.from_sizes(np.insert(failures, closed.starts[:-1], -alarms), closed.sizes + 1)
    sets_off = np.column_stack((alarms[closed.owners], -failures, np.zeros_like(failures)))
    return needs_cause.terminated(), sets_off.ravel()


def _refuse_impossible(graph: Network, k: int, allowed: Ints, one_step: bool) -> None:
    # One failure first, because its witness is the plainest: twins, or a node that no sensor hears.
    for failures in sorted({1, k}):
        try:
            confusion = find_confusion(graph, failures, allowed, one_step=one_step, effort=_FEASIBILITY_EFFORT)
        except Undecided:
            return  # The solver asks again before it drops anything.
        if confusion:
            raise Impossible(f"no placement exists: {confusion.describe(graph)}")
