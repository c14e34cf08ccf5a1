"""The tools as Python functions, on networkx graphs and lists of clauses."""

import math
import time
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from operator import index
from os import PathLike, fspath
from typing import Literal

import networkx as nx

from gismo.arrays import Ints, Ragged, distinct, ints
from gismo.cnf.formula import MAX_VARIABLES, Formula, parse_cost
from gismo.cnf.result import Result, Status
from gismo.errors import InputError
from gismo.gics import read
from gismo.gics.check import find_confusion
from gismo.gics.draw import draw, picture_format
from gismo.gics.encode import encode
from gismo.gics.graph import check_size
from gismo.gics.locate import locate
from gismo.gics.read.rich import from_networkx
from gismo.gis.check import find_counterexample
from gismo.gis.problem import Problem
from gismo.gis.solve import Options, solve
from gismo.gis.watch import Watch
from gismo.streams import write

__all__ = [
    "Placement",
    "check_sensors",
    "check_support",
    "draw_sensors",
    "independent_support",
    "locate_failures",
    "place_sensors",
    "read_graph",
]

Cost = int | float | Decimal
Rows = Iterable[Iterable[int]]


@dataclass(frozen=True)
class Placement:
    """The nodes with a sensor, in natural order. `bound` is a proven lower bound on their cost."""

    sensors: list[Hashable]
    status: Status
    bound: Decimal | None


def place_sensors(
    graph: nx.Graph,
    k: int,
    *,
    one_step: bool = False,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    costs: Mapping[Hashable, Cost] | None = None,
    minimum: bool = False,
    effort: float = 1.0,
    time_limit: float | None = None,
    engine: Literal["auto", "sat"] = "auto",
    order: Literal["auto", "reverse"] = "auto",
    conflicts: int = 5000,
    seed: int = 0,
    jobs: int | None = None,
) -> Placement:
    """Few sensors whose alarms identify any set of at most k failed nodes. Raises `Impossible` if none do.

    >>> rooms = nx.Graph(["ab", "ad", "bc", "be", "ce", "de"])
    >>> place_sensors(rooms, 1, order="reverse").sensors
    ['a', 'c']
    >>> best = place_sensors(nx.cycle_graph(10), 1, require=[0], minimum=True)
    >>> len(best.sensors), str(best.status)
    (4, 'MINIMUM')
    """
    network = _Network(graph)
    prices = dict(zip(network.indices(costs or {}), map(_cost, (costs or {}).values()), strict=True))
    formula = encode(
        network.graph,
        _failures(k),
        one_step=one_step,
        require=network.indices(require),
        forbid=network.indices(forbid),
        costs=prices,
    )
    result = _solve(formula, Options(engine, order, conflicts, effort, minimum, seed, jobs), time_limit)
    assert result.status is not None
    node_called = dict(zip(network.graph.names, network.nodes, strict=True))
    return Placement([node_called[name] for name in result.labels()], result.status, result.bound)


def check_sensors(
    graph: nx.Graph, k: int, sensors: Iterable[Hashable], *, one_step: bool = False, effort: float = 1.0
) -> tuple[list[Hashable], list[Hashable]] | None:
    """Two sets of at most k failures that the sensors confuse, or `None` if the placement is valid.

    >>> check_sensors(nx.path_graph(3), 1, [1])
    ([0], [2])
    """
    network = _Network(graph)
    found = find_confusion(
        network.graph, _failures(k), ints(network.indices(sensors)), one_step=one_step, effort=effort
    )
    return None if found is None else (network.called(found.first), network.called(found.second))


def locate_failures(
    graph: nx.Graph,
    k: int,
    sensors: Iterable[Hashable],
    *,
    own: Iterable[Hashable] = (),
    near: Iterable[Hashable] = (),
    one_step: bool = False,
    effort: float = 1.0,
) -> list[Hashable]:
    """The failed nodes, given the sensors that fired. Raises `Impossible` unless exactly one set fits.

    >>> locate_failures(nx.path_graph(3), 1, [0, 2], near=[0, 2])
    [1]
    """
    network = _Network(graph)
    placed, fired_own, fired_near = (set(network.indices(nodes)) for nodes in (sensors, own, near))
    if unplaced := (fired_own | fired_near) - placed:
        raise InputError(f"readings from nodes with no sensor: {network.graph.describe(unplaced)}")
    if one_step and fired_own:
        raise InputError("with one_step a sensor reports only near")
    return network.called(
        locate(
            network.graph,
            _failures(k),
            ints(list(placed)),
            fired_own,
            fired_near,
            one_step=one_step,
            effort=effort,
        )
    )


def draw_sensors(graph: nx.Graph, sensors: Iterable[Hashable], path: str | PathLike[str]) -> None:
    """Draw the network as SVG or PNG, at the nodes' `pos`, or `x` and `y`, if all have them."""
    network, format = _Network(graph), picture_format(fspath(path))
    write(fspath(path), [draw(network.graph, ints(network.indices(sensors)), format)])


def read_graph(path: str | PathLike[str], *, format: str = "auto", header: bool | None = None) -> nx.Graph:
    """Any graph file that `gics-encode` reads. Nodes are their names, with `pos` if the file has coordinates."""
    with open(path, "rb") as stream:
        graph = read.read_graph(stream, fspath(path), format=format, header=header)
    network = nx.Graph()
    network.add_nodes_from(graph.names)
    edges = zip(graph.closed.owners.tolist(), graph.closed.values.tolist(), strict=True)
    network.add_edges_from((graph.names[tail], graph.names[head]) for tail, head in edges if tail < head)
    if graph.positions is not None:
        places = map(tuple, graph.positions.tolist())
        nx.set_node_attributes(network, dict(zip(graph.names, places, strict=True)), "pos")
    return network


def independent_support(
    clauses: Rows,
    *,
    groups: Rows = (),
    candidates: Iterable[int] | None = None,
    targets: Iterable[int] | None = None,
    xors: Rows = (),
    variables: int = 0,
    keep: Iterable[int] = (),
    costs: Mapping[int, Cost] | None = None,
    minimum: bool = False,
    effort: float = 1.0,
    time_limit: float | None = None,
    engine: Literal["auto", "sat"] = "auto",
    order: Literal["auto", "reverse"] = "auto",
    conflicts: int = 5000,
    seed: int = 0,
    jobs: int | None = None,
) -> Result:
    """Few groups whose values fix the targets in every model. The defaults are those of a DIMACS header.

    >>> conjunction = [[-3, 1], [-3, 2], [3, -1, -2]]
    >>> independent_support(conjunction).variables
    [1, 2]
    >>> list(independent_support(conjunction, groups=[[1, 3], [2]]).groups)
    [[1, 3], [2]]
    """
    formula = _formula(clauses, groups, candidates, targets, xors, variables, keep, costs or {})
    return _solve(formula, Options(engine, order, conflicts, effort, minimum, seed, jobs), time_limit)


def check_support(
    clauses: Rows,
    support: Iterable[int],
    *,
    targets: Iterable[int] | None = None,
    xors: Rows = (),
    variables: int = 0,
    conflicts: int = 5000,
) -> tuple[list[int], list[int]] | None:
    """Two models that agree on the support and differ on a target (by default any variable), or `None`.

    >>> check_support([[1, 2], [-1, -2]], [1]) is None
    True
    """
    formula = _formula(clauses, (), None, targets, xors, variables, support, {})
    found = find_counterexample(formula, distinct(formula.keep), conflicts)
    return None if found is None else (found.first, found.second)


class _Network:
    """A networkx graph as arrays, with the way there and back for its nodes."""

    def __init__(self, graph: nx.Graph) -> None:
        check_size(len(graph), graph.number_of_edges(), "graph")
        self.graph, self.nodes = from_networkx(graph, "graph")
        self._index = {node: at for at, node in enumerate(self.nodes)}

    def indices(self, nodes: Iterable[Hashable]) -> list[int]:
        try:
            return [self._index[node] for node in nodes]
        except KeyError as fault:
            raise InputError(f"{fault} is not a node of the graph") from None

    def called(self, indices: list[int]) -> list[Hashable]:
        return [self.nodes[at] for at in indices]


def _solve(formula: Formula, options: Options, time_limit: float | None) -> Result:
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    return solve(Problem.of(formula), options, Watch(deadline))


def _failures(k: int) -> int:
    if index(k) < 1:
        raise InputError(f"k must be at least 1, not {k}")
    return index(k)


def _cost(cost: Cost) -> Decimal:
    try:
        return parse_cost(f"{cost if isinstance(cost, Decimal) else Decimal(f'{cost:.13g}'):f}")
    except ValueError as fault:
        raise InputError(str(fault)) from None


def _formula(
    clauses: Rows,
    groups: Rows,
    candidates: Iterable[int] | None,
    targets: Iterable[int] | None,
    xors: Rows,
    variables: int,
    keep: Iterable[int],
    costs: Mapping[int, Cost],
) -> Formula:
    largest = variables

    def checked(numbers: Iterable[int], signed: bool = False) -> list[int]:
        nonlocal largest
        numbers = list(map(index, numbers))
        for number in numbers:
            if not 0 < (abs(number) if signed else number) <= MAX_VARIABLES:
                raise InputError(f"{number} is not a {'literal' if signed else 'variable'}")
            largest = max(largest, abs(number))
        return numbers

    def flat(rows: Rows) -> Ints:
        return Ragged.of(checked(row, signed=True) for row in rows).terminated()

    flat_clauses, flat_xors, kept = flat(clauses), flat(xors), ints(checked(keep))
    grouped = Ragged.of(dict.fromkeys(checked(group)) for group in groups)
    shown, defined = (None if listed is None else ints(checked(listed)) for listed in (candidates, targets))
    prices = dict(zip(checked(costs), map(_cost, costs.values()), strict=True))
    if len(distinct(grouped.values)) < len(grouped.values):
        raise InputError("groups overlap")
    formula = Formula(largest, flat_clauses, flat_xors, shown, grouped, defined, kept, costs=prices)
    if outside := set(kept.tolist()) - set(formula.candidates().tolist()):
        raise InputError(f"variable {min(outside)} must be kept but is not a candidate")
    return formula
