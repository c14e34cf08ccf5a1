"""GML: nested lists of keys and values. Values stay text, so that no unused attribute stops a file."""

import html
import re
from typing import NamedTuple

from gismo.errors import excerpt
from gismo.network.network import Network
from gismo.network.read.attributed import Attributes, Edge, assemble
from gismo.network.read.request import MOST_NESTING, Request

__all__ = ["read_gml"]

_TOKEN = re.compile(r'#.*|"(?:[^"\\]++|\\"(?![ \t]*+(?:\n|\]|$))|\\)*+"|"|[\[\]\n]|[^\s\[\]"]++')
_ENTITY = re.compile(r"&#?\w{1,30};")
_KEY = re.compile(r"[^\W\d][\w.:-]*")


class _Pair(NamedTuple):
    key: str
    value: "str | list[_Pair]"
    line: int


def read_gml(text: str, request: Request) -> Network:
    graphs = _lists(_parsed(text, request), "graph")
    if len(graphs) != 1:
        raise request.fault(
            "a second graph starts here; keep one in a file" if graphs else "not valid gml: there is no graph",
            graphs[1][1] if graphs else None,
        )
    graph = graphs[0][0]
    nodes: dict[str, Attributes] = {}
    for pairs, line in _lists(graph, "node"):
        attributes = _attributes(pairs)
        node = _id(attributes, "id", line, request)
        if nodes.setdefault(node, attributes) is not attributes:
            raise request.fault(f"two nodes have the id {excerpt(node)}", line)
        if _lists(pairs, "graph"):
            raise request.fault("this node holds a graph of its own; flatten the graph", line)
    directed = any(pair.key == "directed" and str(pair.value).lower() in ("1", "true") for pair in graph)
    edges = []
    for pairs, line in _lists(graph, "edge"):
        attributes = _attributes(pairs)
        tail, head = (_id(attributes, key, line, request) for key in ("source", "target"))
        edges.append(
            Edge(
                tail,
                head,
                {key: value for key, value in attributes.items() if key not in ("source", "target")},
                directed,
                line,
            )
        )
    groups = {node for node, attributes in nodes.items() if attributes.get("isGroup") == "1"}
    return assemble(nodes, edges, request, "gml", labels=("label", "name"), groups=groups)


def _parsed(text: str, request: Request) -> list[_Pair]:
    path: list[list[_Pair]] = [[]]
    key, line = None, 1
    for token in _TOKEN.findall(text):
        if token == "\n" or token[0] == "#":
            line += token == "\n"
        elif key is None and token == "]" and path[1:]:
            path.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token.lower() if len(path) < 3 else token
        elif key is None or token in ("]", '"'):
            raise request.fault(f"not valid gml: expected a {'value' if key else 'key'}, found {excerpt(token)}", line)
        elif token == "[":
            if len(path) > MOST_NESTING:
                raise request.fault(f"lists are nested beyond the limit of {MOST_NESTING}", line)
            path.append([])
            path[-2].append(_Pair(key, path[-1], line))
            key = None
        else:
            value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1]) if token[0] == '"' else token
            path[-1].append(_Pair(key, value, line))
            key, line = None, line + token.count("\n")
    if key or path[1:]:
        raise request.fault("not valid gml: it ends too soon; is the file cut off?", line)
    return path[0]


def _lists(pairs: list[_Pair], key: str) -> list[tuple[list[_Pair], int]]:
    return [(pair.value, pair.line) for pair in pairs if pair.key == key and isinstance(pair.value, list)]


def _attributes(pairs: list[_Pair]) -> Attributes:
    attributes: Attributes = {key: _attributes(value) if isinstance(value, list) else value for key, value, _ in pairs}
    # A repeated key is a list, which is how networkx writes a position.
    if len(place := [value for key, value, _ in pairs if key == "pos"]) > 1:
        attributes["pos"] = place
    return attributes


def _id(attributes: Attributes, key: str, line: int, request: Request) -> str:
    if not isinstance(value := attributes.get(key), str):
        raise request.fault(f"not valid gml: {key!r} is missing", line)
    return value
