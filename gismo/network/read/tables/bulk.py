"""Large edge lists of plain whole numbers, read with no Python object for each edge."""

import re

import numpy as np

from gismo.arrays import distinct, ints
from gismo.network.links import Links, one_way
from gismo.network.network import Network, check_size

__all__ = ["read_plain_numbers"]

# Below this the general reader is quick, and its doubts about headers and matrices apply.
_LEAST_CHARACTERS = 1 << 20
_NAME = r"(?:0|[1-9][0-9]{0,17}+)"
_COMMENTS = re.compile(r"(?:[#%].*+\n|\n)*+")
_ROWS = re.compile(rf"(?:{_NAME}(?:[ \t,;]{_NAME})?+[ \t]*+(?:\n++|\Z))++")


def read_plain_numbers(text: str, source: str) -> Network | None:
    """The graph, or `None` unless every line below the opening comments is one or two numbers."""
    start = len(text) - len(_COMMENTS.sub("", text, count=1))
    if len(text) - start < _LEAST_CHARACTERS or not _ROWS.fullmatch(text, start):
        return None
    # -1 closes each row.
    flat = np.fromstring(
        text[start:].replace(",", " ").replace(";", " ").replace("\n", " -1 ") + " -1", dtype=np.int64, sep=" "
    )
    labels = distinct(flat)[1:]
    is_edge = (flat[:-1] >= 0) & (flat[1:] >= 0)
    check_size(len(labels), int(is_edge.sum()), source)
    ends = flat[:-1][is_edge], flat[1:][is_edge]
    edges = len(ends[0])
    if flat[1] == edges - 1 or (flat[1] < 0 and (flat[0] in (edges, len(labels) - 1) or flat[2] == edges)):
        return None  # The first rows may be the counts of nodes and edges.
    tails, heads = (ints(np.searchsorted(labels, end)) for end in ends)
    return Network.ordered(list(map(str, labels.tolist())), Links(tails, heads, directed=one_way(len(tails))).folded())
