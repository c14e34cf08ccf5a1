"""Graphviz DOT, parsed by pydot."""

import gc
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gismo.network.network import Network
from gismo.network.read.attributed import Attributes, Edge, assemble
from gismo.network.read.request import Request

__all__ = ["read_dot"]

# pydot parses each level of braces twice over, so a word counts double for each level beyond the first.
MOST_WORDS = 300_000
MOST_BRACES = 12
MOST_EDGES = 1_000_000
_QUOTED = r'"(?:[^"\\]++|\\.)*+"'
_TOKEN = re.compile(
    rf"(?P<comment>/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*+)|{_QUOTED}|<(?:[^<>]++|<[^<>]*+>)*+>|--|->"
    r"|(?P<word>-?[\w.\u0080-\U0010ffff]++)|\S",
    re.DOTALL,
)
_NODE = re.compile(rf"{_QUOTED}|<.*>|[^:]*", re.DOTALL)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_LINE = "gismo_line"
# pydot's grammar is one shared object.
_PARSING = threading.Lock()
_OBJECTS_A_COLLECTION = 2000


def read_dot(text: str, request: Request) -> Network:
    graph, *others = _parsed(_prepared(text, request), request)
    if others:
        raise request.fault(f"the file holds {1 + len(others)} graphs; keep one in a file")
    walk = _Walk(graph.get_type() == "digraph", request)
    walk.visit(graph.obj_dict, {})
    edges = walk.edges
    if graph.obj_dict["strict"]:
        edges = list({edge[:2] if edge.directed else frozenset(edge[:2]): edge for edge in edges}.values())
    return assemble(walk.nodes, edges, request, "dot")


def _prepared(text: str, request: Request) -> str:
    """The text within the limits, and in the part of the language that pydot reads rightly, on the same lines.

    Every name is quoted, since pydot takes `nodes` for a keyword and rejects `-1`. Attributes get their line.
    """
    pieces = []
    line, end, depth, work, in_attributes = 1, 0, 0, 0, False
    for match in _TOKEN.finditer(text):
        token, breaks = match[0], text.count("\n", end, match.start())
        line, end = line + breaks, match.end()
        depth += (token == "{") - (token == "}")
        if depth > MOST_BRACES:
            raise request.fault(f"braces are nested beyond the limit of {MOST_BRACES}", line)
        if (work := work + (1 << max(depth - 1, 0))) > MOST_WORDS:
            raise request.fault(f"this DOT file is beyond the limit of {MOST_WORDS:,} words; save it as GraphML", line)
        inner = token.count("\n")
        if match["comment"]:
            token = "\n" * inner
        elif match["word"] and (in_attributes or token.lower() not in _KEYWORDS):
            token = f'"{token}"'
        elif token in ("[", "]"):
            in_attributes = token == "["
            token = f"[{_LINE}={line}," if in_attributes else token
        elif token == ";" and in_attributes:
            token = ","
        pieces += ["\n" * breaks or " ", token]
        line += inner
    return "".join(pieces)


@contextmanager
def _collecting_often() -> Iterator[None]:
    """The parser leaves a cycle of garbage for each rule that fails, which costs far more once out of the cache."""
    usual = gc.get_threshold()
    gc.set_threshold(min(usual[0], _OBJECTS_A_COLLECTION))
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _parsed(text: str, request: Request) -> list[Any]:
    with _PARSING, _collecting_often(), warnings.catch_warnings(action="ignore"):
        from pydot.dot_parser import GraphParser
        from pyparsing import ParseBaseException

        try:
            return list(GraphParser.parser.parse_string(text, parse_all=True))
        except ParseBaseException as fault:
            cause = (
                "it ends too soon; is the file cut off?"
                if fault.loc >= len(text)
                else "the statement here is not understood"
            )
            raise request.fault(f"not valid DOT: {cause}", fault.lineno) from None
        except RecursionError:
            raise request.fault("not valid DOT: it is nested too deeply") from None


class _Walk:
    """Collects the nodes and edges of a graph and its subgraphs."""

    def __init__(self, directed: bool, request: Request) -> None:
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[Edge] = []
        self._directed, self._request = directed, request
        self._members: dict[object, dict[str, None]] = {}

    def visit(self, graph: Any, defaults: Attributes) -> dict[str, None]:
        """The nodes of this graph or subgraph. `defaults` are the attributes of edges."""
        members = self._members.setdefault(graph["name"] or object(), {})
        statements = [
            item for table in ("nodes", "edges", "subgraphs") for items in graph[table].values() for item in items
        ]
        for item in sorted(statements, key=lambda item: item["sequence"]):
            attributes = {_text(key): _text(value or "") for key, value in item["attributes"].items()}
            if "points" in item:
                tails, heads = (self._ends(end, defaults) for end in item["points"])
                self._join(tails, heads, defaults | attributes)
                members.update(tails | heads)
            elif "nodes" in item:
                members.update(self.visit(item, defaults))
            elif item["name"].lower() == "edge":
                defaults = defaults | attributes
            elif item["name"].lower() not in _KEYWORDS:
                node = self._node(item["name"])
                self.nodes[node].update(attributes)
                members[node] = None
        return members

    def _ends(self, end: Any, defaults: Attributes) -> dict[str, None]:
        if isinstance(end, str):
            return {self._node(end): None}
        # In a chain, a subgraph is the head of one statement and the tail of the next.
        key = id(end["nodes"]), id(end["edges"]), id(end["subgraphs"])
        if key not in self._members:
            self._members[key] = self.visit(end, defaults)
        return self._members[key]

    def _node(self, written: str) -> str:
        """Without its port."""
        match = _NODE.match(written)
        name = _text(match[0] if match else written)
        self.nodes.setdefault(name, {})
        return name

    def _join(self, tails: dict[str, None], heads: dict[str, None], attributes: Attributes) -> None:
        line = attributes.pop(_LINE, "")
        line = int(line) if re.fullmatch(r"[0-9]{1,9}", line) else None
        if len(self.edges) + len(tails) * len(heads) > MOST_EDGES:
            raise self._request.fault(f"this DOT file is beyond the limit of {MOST_EDGES:,} edges", line)
        way = attributes.get("dir", "forward") if self._directed else "none"
        for tail in tails:
            for head in heads:
                self.edges.append(Edge(tail, head, attributes, way not in ("none", "both"), line))


def _text(written: object) -> str:
    text = str(written)
    if text[:1] + text[-1:] in ('""', "<>") and text[1:]:
        return text[1:-1].replace('\\"', '"')
    return text
