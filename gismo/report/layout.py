"""Positions for the nodes of a graph whose file gives none, in units of about one edge."""

import networkx as nx
import numpy as np
from scipy.sparse import csgraph, csr_array

from gismo.network.network import Network, Positions

__all__ = ["layout"]

# networkx's layouts take quadratic time: minutes for a few thousand nodes.
_LARGEST_FOR_NETWORKX = 200
_PIVOTS = 60
_STRESS_WORK = 60_000_000


def layout(graph: Network) -> Positions:
    """Each component on its own, packed in rows with the largest first."""
    closed = graph.closed
    adjacency = csr_array((np.ones(len(closed.values)), closed.values, closed.starts.astype(np.int32)))
    _, component_of = csgraph.connected_components(adjacency, directed=False)
    components = np.split(np.argsort(component_of, kind="stable"), np.cumsum(np.bincount(component_of))[:-1])
    components.sort(key=len, reverse=True)
    drawings = [_connected(adjacency[nodes][:, nodes]) for nodes in components]
    boxes = [np.ptp(drawing, axis=0) + 1 for drawing in drawings]
    row_width = max(boxes[0][0], np.sqrt(1.4 * sum(box.prod() for box in boxes)))
    positions = np.zeros((len(graph), 2))
    left = top = row_height = 0.0
    for nodes, drawing, (width, height) in zip(components, drawings, boxes, strict=True):
        if left and left + width > row_width:
            left, top, row_height = 0.0, top - row_height, 0.0
        positions[nodes] = drawing - (drawing[:, 0].min() - left, drawing[:, 1].max() - top)
        left, row_height = left + width, max(row_height, height)
    return positions


def _connected(adjacency: csr_array) -> Positions:
    count = adjacency.shape[0]
    if count <= 2:
        return np.column_stack((np.arange(count), np.zeros(count)))
    if count <= _LARGEST_FOR_NETWORKX:
        places = nx.kamada_kawai_layout(nx.from_scipy_sparse_array(adjacency))
        positions = np.array([places[node] for node in range(count)])
    else:
        positions = _sparse_stress(adjacency)
    tails, heads = adjacency.nonzero()
    edge = np.linalg.norm(positions[tails] - positions[heads], axis=1)[tails != heads].mean()
    positions -= positions.mean(axis=0)
    # Turn the long side level.
    level: Positions = positions @ np.linalg.svd(positions, full_matrices=False)[2].T / edge
    return level


def _sparse_stress(adjacency: csr_array) -> Positions:
    """Match distances on the page to hops: to neighbours, to neighbours' neighbours and to a few pivots."""
    count = adjacency.shape[0]
    random = np.random.default_rng(0)
    pivots = random.choice(count, _PIVOTS, replace=False)
    hops = csgraph.shortest_path(adjacency, unweighted=True, indices=pivots).T
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    positions: Positions = np.linalg.svd(centred, full_matrices=False)[0][:, :2]
    positions = positions * hops.max() / np.ptp(positions) + random.normal(0, 0.1, (count, 2))

    tails, heads = adjacency.nonzero()
    degrees = np.diff(adjacency.indptr)
    walks = [adjacency.indices[adjacency.indptr[heads] + random.integers(degrees[heads])] for _ in range(2)]
    nodes = np.concatenate((tails, tails, tails, np.repeat(np.arange(count), _PIVOTS)))
    others = np.concatenate((heads, *walks, np.tile(pivots, count)))
    wanted = np.concatenate((np.ones(len(tails)), np.full(2 * len(tails), 2.0), np.maximum(hops.ravel(), 1)))
    weights = (nodes != others) / wanted**2
    weights[3 * len(tails) :] *= np.sqrt(count / _PIVOTS)  # A pivot stands for the nodes around it.
    total = np.bincount(nodes, weights)
    points = positions[:, 0] + 1j * positions[:, 1]
    for _ in range(min(150, _STRESS_WORK // len(nodes))):
        away = points[nodes] - points[others]
        pull = weights * (points[others] + wanted * away / (np.abs(away) + 1e-9))
        points = (np.bincount(nodes, pull.real) + 1j * np.bincount(nodes, pull.imag)) / total
    return np.column_stack((points.real, points.imag))
