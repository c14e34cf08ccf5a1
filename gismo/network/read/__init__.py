"""Graph files as they really come, recognised by their content."""

import re
from os import PathLike, fspath
from typing import IO, Any

from gismo.errors import InputError
from gismo.network.network import Network
from gismo.network.read.epanet import read_epanet
from gismo.network.read.numbered import read_dimacs_graph, read_matrix_market
from gismo.network.read.request import Columns, Request, column_list
from gismo.network.read.rich import RICH_FORMATS, is_graph6, read_rich
from gismo.network.read.table import TABLE_FORMATS, read_table
from gismo.text import decode, empty_input, read_bytes

__all__ = ["FORMATS", "read_graph", "read_network"]

FORMATS = ("auto", *TABLE_FORMATS, "mtx", "dimacs", "epanet", *RICH_FORMATS)
_SIGNATURES = {
    "epanet": r"(?is).*?\[JUNCTIONS\]",
    "mtx": r"(?i)\s*+%+ ?MatrixMarket",
    "graphml": r"(?s)\s*+<(?:graphml\b|[?!].*?<(?:\w+:)?graphml\b)",
    "gexf": r"(?s)\s*+<(?:gexf\b|[?!].*?<(?:\w+:)?gexf\b)",
    "json": r'\s*+\{\s*+"[^"\n]*"\s*:',
    "pajek": r"(?i)(?:\s*+%.*+)*+\s*+\*(?:vertices|network)\s",
    "gml": r"(?i)(?:\s*+(?:#|creator\s|version\s|comment\s).*+)*+\s*+graph\s*\[",
    "dimacs": r"(?:\s*+(?:c\b|[#%]).*+)*+\s*+p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*(?:\n|$)",
}
_FOREIGN = {
    r"(?i)\s*+<(?:\?xml|!doctype|html)": "this is XML or HTML, but neither GraphML nor GEXF",
    r"\s*+\[\s*[\[{]": "this JSON is not a node-link object with 'nodes' and 'links'",
    r"(?i)\s*+(?:strict\s+)?(?:di)?graph\b[^\n{,;]*\s*\{\s": "Graphviz DOT is not read; convert it with gv2gml",
}
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']((?:iso-8859-|windows-|cp|latin-?)[0-9]+)["']""", re.I)


def read_network(path: str | PathLike[str], **options: Any) -> Network:
    with open(path, "rb") as stream:
        return read_graph(stream, fspath(path), **options)


def read_graph(
    stream: IO[bytes],
    source: str,
    *,
    format: str = "auto",
    header: bool | None = None,
    columns: Columns = None,
    **options: Any,
) -> Network:
    """Read a graph. `header` says whether a table has a header row; `None` finds out.

    >>> from io import BytesIO
    >>> read_graph(BytesIO(b'Room 10,Room 2\\n"Hall, east",Room 2\\n'), "example").names
    ['Hall, east', 'Room 2', 'Room 10']
    """
    text = _text(read_bytes(stream, source), source)
    if not text or text.isspace():
        raise empty_input(source)
    if format == "auto":
        format = _detect(text, source)
    if format == "epanet":
        return read_epanet(text, Request(source, format, header, column_list(columns), **options))
    if format == "mtx":
        return read_matrix_market(text, source)
    if format == "dimacs":
        return read_dimacs_graph(text, source)
    if format in RICH_FORMATS:
        return read_rich(text, source, format)
    if format != "auto" and format not in TABLE_FORMATS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    return read_table(text, source, format, header)


def _text(content: bytes, source: str) -> str:
    if declared := _DECLARED_ENCODING.match(content):
        try:
            content = content.decode(declared[1].decode()).encode()
        except (LookupError, UnicodeError):
            raise InputError(f"not text in its declared encoding {declared[1].decode()}", source, 1) from None
    return decode(content, source)


def _detect(text: str, source: str) -> str:
    """The format that the text announces. Tables announce none, and stay `auto`."""
    for format, signature in _SIGNATURES.items():
        if re.match(signature, text):
            return format
    for signature, cause in _FOREIGN.items():
        if re.match(signature, text):
            raise InputError(f"{cause}; --format edges reads it as an edge list", source)
    return "graph6" if is_graph6(text) else "auto"
