"""Where the nodes are."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gismo.arrays import Flags, Ragged
from gismo.network.links import Point

__all__ = ["NOWHERE", "Positions", "completed", "inner_points", "point", "position_in"]

Positions = NDArray[np.float64]
NOWHERE = (math.nan, math.nan)
_MOST_MISSING_SHARE = 0.2
_MOST_HOPS = 20
_COORDINATE_KEYS = (("x", "y"), ("lon", "lat"), ("lng", "lat"), ("longitude", "latitude"))


def point(values: Any) -> Point:
    """The first two values as a point, or `NOWHERE` if they are none."""
    with suppress(LookupError, TypeError, ValueError, OverflowError):
        x, y = float(values[0]), float(values[1])
        if math.isfinite(x) and math.isfinite(y):
            return x, y
    return NOWHERE


def inner_points(shape: Any, tail: Point, head: Point) -> list[Point]:
    """The points of a link's shape between these ends, from tail to head, whichever way it was drawn."""
    points = list(map(point, shape)) if isinstance(shape, list) else []
    if not points or NOWHERE in points:
        return []
    if math.dist(points[0], tail) + math.dist(points[-1], head) > math.dist(points[0], head) + math.dist(
        points[-1], tail
    ):
        points.reverse()
    return points[points[0] == tail : len(points) - (points[-1] == head)]


def position_in(attributes: Mapping[Any, Any]) -> Point:
    """The position that a node's attributes give, under any of the usual keys."""
    if "pos" in attributes:
        place = attributes["pos"]
        return point(place.strip("()[]!").split(",") if isinstance(place, str) else place)
    viz = attributes.get("viz")
    for holder in (attributes, attributes.get("graphics"), isinstance(viz, dict) and viz.get("position")):
        fields = {str(key).lower(): value for key, value in holder.items()} if isinstance(holder, Mapping) else {}
        for across, up in _COORDINATE_KEYS:
            if across in fields and up in fields:
                return point((fields[across], fields[up]))
    return NOWHERE


def completed(positions: Positions | None, closed: Ragged) -> tuple[Positions | None, Flags | None]:
    """A position for every node, and which are estimates; or none, if too few are known to draw by."""
    if positions is None:
        return None, None
    missing = np.isnan(positions[:, 0])
    known = positions[~missing]
    if not len(known) or missing.mean() > _MOST_MISSING_SHARE or (known == known[0]).all():
        return None, None
    if not missing.any():
        return positions, None
    positions, nodes = positions.copy(), np.flatnonzero(missing)
    # Beside the mean of its neighbours, so that a leaf does not hide the node that it hangs on.
    aside = (known.max(axis=0) / 200 - known.min(axis=0) / 200).max()
    for _ in range(_MOST_HOPS):
        around = closed.take(nodes)
        around = around.where(~np.isnan(positions[around.values, 0]))
        reached = around.sizes > 0
        shares = positions[around.values] / around.sizes[around.owners, None]
        means = np.column_stack([np.bincount(around.owners, axis, len(nodes)) for axis in shares.T])
        positions[nodes[reached]] = means[reached] + aside * np.column_stack((np.cos(nodes), np.sin(nodes)))[reached]
        nodes = nodes[~reached]
    positions[nodes] = known.min(axis=0) + aside * np.column_stack((np.arange(len(nodes)), np.full(len(nodes), -4)))
    return positions, missing
