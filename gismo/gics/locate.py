"""From the alarms of a placement to the nodes that failed."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np

from gismo.arrays import Ints, flags_at
from gismo.errors import Impossible, Undecided
from gismo.network.network import Network

__all__ = ["locate"]

_STEPS = 50_000_000


def locate(
    graph: Network,
    k: int,
    sensors: Ints,
    own: Collection[int],
    near: Collection[int],
    *,
    one_step: bool = False,
    effort: float = 1.0,
) -> list[int]:
    """The one set of at most k failures that fits. A sensor that fires `own` has also fired `near`."""
    fired = {*own, *near}
    has_sensor = flags_at(sensors, len(graph))
    silent = has_sensor & ~flags_at(list(fired), len(graph))
    working = graph.closed.count(silent[graph.closed.values]) > 0
    fits: list[frozenset[int]] = []
    if len(own) <= k and not working[list(own)].any():
        if not one_step:
            working |= has_sensor
        explained = {sensor for node in own for sensor in graph.closed[node].tolist()}
        suspects = frozenset(np.flatnonzero(~working).tolist())
        causes = [suspects.intersection(graph.closed[sensor].tolist()) for sensor in sorted(fired - explained)]
        fits = list(islice(_explanations(frozenset(own), causes, k, effort * _STEPS), 2))
        if len(fits) == 1 and len(fits[0]) < k and suspects - fits[0]:
            fits.append(fits[0] | {min(suspects - fits[0])})
    if not fits:
        raise Impossible(f"no set of at most {k} failed node{'s' * (k != 1)} fits these readings")
    if len(fits) > 1:
        first, second = map(graph.describe, fits)
        raise Impossible(f"more than one set of failures fits these readings, such as {first} and {second}")
    return sorted(fits[0])


def _explanations(
    known: frozenset[int], causes: list[frozenset[int]], k: int, steps: float
) -> Iterator[frozenset[int]]:
    """Different sets of at most k nodes that hold a cause of every alarm, among them all minimal ones."""
    stack = [(known, causes, frozenset[int]())]
    while stack:
        failed, causes, ruled_out = stack.pop()
        causes = [nodes - ruled_out for nodes in causes if failed.isdisjoint(nodes)]
        if not causes:
            yield failed
            continue
        steps -= 10 + sum(map(len, causes))
        if steps < 0:
            raise Undecided("undecided: too many sets of failures to try; raise --effort")
        if not all(causes):
            continue
        reach = Counter(node for nodes in causes for node in nodes)
        # One node explains at most its reach, so each alarm takes at least this share of a node.
        if sum(1 / max(reach[node] for node in nodes) for nodes in causes) > k - len(failed) + 1e-6:
            continue
        narrowest = min(causes, key=len)
        options = sorted(narrowest, key=lambda node: (reach[node], node))
        stack += [(failed | {node}, causes, frozenset(options[at + 1 :])) for at, node in enumerate(options)]
