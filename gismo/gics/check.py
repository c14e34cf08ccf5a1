"""Does a placement identify every failure? This shares no code with the searches that it checks."""

from dataclasses import dataclass

import numpy as np

from gismo.arrays import Ints, flags_at
from gismo.errors import Undecided
from gismo.gics.confusion import search
from gismo.network.network import Network

__all__ = ["Confusion", "find_confusion"]

_STEPS_A_NODE = 2_000_000_000
_STEPS_IN_ALL = 40_000_000_000


@dataclass(frozen=True)
class Confusion:
    """Two different sets of at most k failed nodes that give the same readings."""

    first: list[int]
    second: list[int]

    def describe(self, graph: Network) -> str:
        text = f"the failures {graph.describe(self.first)} and {graph.describe(self.second)} cannot be told apart"
        if len(self.first) == len(self.second) == 1 and np.array_equal(
            graph.closed[self.first[0]], graph.closed[self.second[0]]
        ):
            text += " (these nodes are twins: they have the same closed neighbourhood)"
        return text


def find_confusion(
    graph: Network, k: int, sensors: Ints, *, one_step: bool = False, effort: float = 1.0
) -> Confusion | None:
    """`None` if the sensors tell all sets of at most k failures apart. Raises `Undecided` past the budget."""
    n = len(graph)
    has_sensor = flags_at(sensors, n)
    heard_by = graph.closed.where(has_sensor[graph.closed.values])
    # Sensors with few neighbours first: they are the hardest to set off by another failure.
    heard_by = heard_by.with_values(heard_by.values[np.lexsort((graph.closed.sizes[heard_by.values], heard_by.owners))])
    suspects = np.arange(n) if one_step else np.flatnonzero(~has_sensor)
    budgets = (int(min(effort * steps, 2**62)) for steps in (_STEPS_A_NODE, _STEPS_IN_ALL))
    found, undecided = search(graph.closed, heard_by, suspects.tolist(), min(k, n), *budgets)
    if found:
        return Confusion(sorted(found[0]), sorted(found[1]))
    if undecided:
        raise Undecided(f"undecided: the budget ran out on {undecided:,} of {n:,} nodes; raise --effort")
    return None
