"""The tools for networks as Python functions, on networkx graphs."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from operator import index
from os import PathLike, fspath
from typing import Literal

import networkx as nx

from gismo.api.solving import Cost, exact_cost, solve_within
from gismo.arrays import ints
from gismo.cnf.result import Status
from gismo.errors import InputError
from gismo.gics.check import find_confusion
from gismo.gics.encode import encode
from gismo.gics.locate import locate
from gismo.gis.solve import Options
from gismo.network import read
from gismo.network.network import check_size
from gismo.network.read.rich import from_networkx
from gismo.report.draw import draw, picture_format
from gismo.streams import write

__all__ = [
    "Placement",
    "check_sensors",
    "draw_sensors",
    "locate_failures",
    "place_sensors",
    "read_graph",
]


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
    prices = dict(zip(network.indices(costs or {}), map(exact_cost, (costs or {}).values()), strict=True))
    formula = encode(
        network.graph,
        _failures(k),
        one_step=one_step,
        require=network.indices(require),
        forbid=network.indices(forbid),
        costs=prices,
    )
    result = solve_within(formula, Options(engine, order, conflicts, effort, minimum, seed, jobs), time_limit)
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


def _failures(k: int) -> int:
    if index(k) < 1:
        raise InputError(f"k must be at least 1, not {k}")
    return index(k)
