"""The formats that networkx reads, and networkx graphs themselves."""

import io
import json
import re
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from gismo.errors import InputError, excerpt
from gismo.network.graphs import from_networkx
from gismo.network.network import Network, check_size

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["RICH_FORMATS", "from_networkx", "is_graph6", "read_rich"]

RICH_FORMATS = ("graphml", "gml", "gexf", "pajek", "json", "graph6")
_GRAPH6 = re.compile(r"\s*+(>>(?:graph|sparse)6<<)?(:?)([?-~]++)(?=\s|$)")


def read_rich(text: str, source: str, format: str) -> Network:
    import networkx as nx

    readers: dict[str, Callable[[Any, str, str], nx.Graph]] = {
        "graphml": _graphml,
        "gml": _gml,
        "gexf": _gexf,
        "pajek": _pajek,
        "json": _node_link,
        "graph6": _graph6,
    }
    try:
        with warnings.catch_warnings(action="ignore"):
            network = readers[format](nx, text, source)
    except (InputError, MemoryError):
        raise
    except Exception as fault:  # On a damaged file, networkx's parsers raise whatever they run into.
        line = getattr(fault, "lineno", None) or getattr(fault, "position", [None])[0]
        cause = f"{fault} is missing" if isinstance(fault, KeyError) else str(fault) or "it ends too soon"
        raise InputError(f"not valid {format}: {' '.join(cause.split())[:200]}", source, line) from None
    check_size(len(network), network.number_of_edges(), source)
    return from_networkx(network, source)[0]


def is_graph6(text: str) -> bool:
    match = _GRAPH6.match(text)
    if match is None:
        return False
    if match[1] or match[2]:
        return bool(match[1]) or not text[match.end() :].strip()
    count, used = _graph6_size(match[3])
    fits = count > 1 and len(match[3]) == used + (count * (count - 1) // 2 + 5) // 6
    return fits and all(len(word) == len(match[3]) and word[0] == match[3][0] for word in text.split())


def _graph6_size(code: str) -> tuple[int, int]:
    """The node count, and the number of characters that state it."""
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    return sum((ord(char) - 63) << 6 * at for at, char in enumerate(code[start:end][::-1])), end


def _graph6(nx: Any, text: str, source: str) -> "nx.Graph":
    match = _GRAPH6.match(text)
    if match is None or text[match.end() :].strip():
        raise InputError("expected one graph6 line; pass --format edges if these are node names", source)
    check_size(_graph6_size(match[3])[0], 0, source, 1)
    return (nx.from_sparse6_bytes if match[2] else nx.from_graph6_bytes)((match[2] + match[3]).encode())


def _xml(text: str, source: str) -> io.BytesIO:
    if "<!ENTITY" in text:
        raise InputError("XML entities are not read", source, text.count("\n", 0, text.index("<!ENTITY")) + 1)
    # The text is decoded already, so its declaration no longer holds.
    return io.BytesIO(re.sub(r"^(\s*)<\?xml[^>]*>", r"\1", text).encode())


def _graphml(nx: Any, text: str, source: str) -> "nx.Graph":
    network = nx.read_graphml(_xml(text, source))
    # yEd and igraph number their nodes n0, n1, ... and keep the name apart.
    return _labelled(nx, network) if all(re.fullmatch(r"n[0-9]+", node) for node in network) else network


def _gexf(nx: Any, text: str, source: str) -> "nx.Graph":
    return _labelled(nx, nx.read_gexf(_xml(text, source)))


def _gml(nx: Any, text: str, source: str) -> "nx.Graph":
    # networkx refuses repeated edges unless told of a multigraph, and any character beyond ASCII.
    if not re.search(r"\bmultigraph\s", text):
        text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    lines = text.encode("ascii", errors="xmlcharrefreplace").decode().split("\n")
    return _labelled(nx, nx.parse_gml(lines, label=None))


def _node_link(nx: Any, text: str, source: str) -> "nx.Graph":
    data = json.loads(text)
    network = nx.node_link_graph(data, edges="links" if "links" in data else "edges")
    if len(network) != len(data["nodes"]):
        raise InputError("'nodes' repeats an id, or a link names a node that it lacks", source)
    return network if all("id" in node for node in data["nodes"]) else _labelled(nx, network)


def _pajek(nx: Any, text: str, source: str) -> "nx.Graph":
    """networkx needs a line for every vertex and a single list of edges; Pajek itself needs neither."""
    vertices: dict[int, str] = {}
    edges: list[str] = []
    section, count, directed = "", 0, False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or words[0].startswith("%"):
            continue
        if words[0].startswith("*"):
            section, row = words[0].lower(), 0
            if section == "*vertices" and not count:
                check_size(count := int(words[1]), 0, source, number)
            elif section in ("*partition", "*vector", "*vertices"):
                break
            continue
        if section == "*matrix":
            row += 1
            words = [str(row), *(str(at) for at, cell in enumerate(words, 1) if float(cell))]
        ends = words[:1] if section == "*vertices" else words[:2] if section in ("*edges", "*arcs") else words
        is_short = section in ("*edges", "*arcs") and len(ends) < 2
        if is_short or not all(end.isdecimal() and 1 <= int(end) <= count for end in ends):
            raise InputError(f"expected vertex numbers from 1 to {count}, found {excerpt(line)}", source, number)
        if section == "*vertices":
            if words[1:]:
                vertices[int(words[0])] = line.split(maxsplit=1)[1]
        else:
            edges += [f"{int(ends[0])} {int(end)}" for end in ends[1:]]
            directed = directed or section.startswith("*arcs")
    # networkx reads coordinates only if a shape follows them.
    listed = [f"{vertex} {vertices.get(vertex, vertex)} box" for vertex in range(1, count + 1)]
    network = nx.parse_pajek([f"*vertices {count}", *listed, "*arcs" if directed else "*edges", *edges])
    if len(network) != count:
        raise InputError("two vertices have the same label", source)
    return network


def _labelled(nx: Any, network: "nx.Graph") -> "nx.Graph":
    """The graph under its labels, if every node has one of its own."""
    for key in ("label", "name"):
        labels = {node: str(label) for node, label in network.nodes(data=key) if label not in (None, "")}
        if len(set(labels.values())) == len(network):
            return nx.relabel_nodes(network, labels)
    return network
