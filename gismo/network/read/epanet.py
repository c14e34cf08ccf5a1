"""EPANET input files: junctions, reservoirs and tanks, joined by pipes, pumps and valves."""

import re
from collections import defaultdict
from collections.abc import Iterator

from gismo.errors import excerpt
from gismo.network.links import Point
from gismo.network.network import Network
from gismo.network.positions import NOWHERE, point
from gismo.network.read.draft import Draft, Link
from gismo.network.read.request import Request

__all__ = ["read_epanet"]

_SECTION = re.compile(r"^[ \t]*+\[[ \t]*+([A-Za-z_]++)[ \t]*+\].*", re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_US_FLOW_UNITS = ("CFS", "GPM", "MGD", "IMGD", "AFD")
_SI_FLOW_UNITS = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS", "SI")
# These close when the flow reverses. The other kinds let it through.
_ONE_WAY_VALVES = ("PRV", "PSV")


class _Sections:
    """The rows of each section, which may come in any order and in several parts."""

    def __init__(self, text: str) -> None:
        self.parts: dict[str, list[tuple[int, str]]] = defaultdict(list)
        pieces = _SECTION.split(text)
        line = 1 + pieces[0].count("\n")
        for name, body in zip(pieces[1::2], pieces[2::2], strict=True):
            if name.upper() == "END":
                break
            self.parts[name.upper().removesuffix("S")].append((line, body))
            line += body.count("\n")

    def rows(self, name: str) -> Iterator[tuple[int, list[str]]]:
        for first, body in self.parts.get(name, ()):
            for line, row in enumerate(body.split("\n"), first):
                row = row.partition(";")[0]
                if words := [quoted or bare for quoted, bare in _WORD.findall(row)] if '"' in row else row.split():
                    yield line, words


def read_epanet(text: str, request: Request) -> Network:
    sections, draft = _Sections(text), Draft(request)
    if "CONDUIT" in sections.parts or "SUBCATCHMENT" in sections.parts:
        raise request.fault("this is a SWMM model, not an EPANET one; export its links as a table or as GeoJSON")
    places = {words[0]: point(words[1:]) for _, words in sections.rows("COORDINATE")}
    for kind in ("JUNCTION", "RESERVOIR", "TANK"):
        for line, words in sections.rows(kind):
            draft.declare(words[0], line, places.get(words[0], NOWHERE))
    bends: dict[str, list[Point]] = defaultdict(list)
    for _, words in sections.rows("VERTICE"):
        if (bend := point(words[1:])) is not NOWHERE:
            bends[words[0]].append(bend)
    names: set[str] = set()
    for kind in ("PIPE", "PUMP", "VALVE"):
        for line, words in sections.rows(kind):
            if len(words) < 3:
                raise request.fault(f"expected a name and two nodes, found {excerpt(' '.join(words))}", line)
            name, tail, head, *rest = words
            if name in names:
                raise request.fault(f"two links have the name {excerpt(name)}", line)
            names.add(name)
            length = "".join(rest[:1]) if kind == "PIPE" else 0
            draft.add(Link(tail, head, line, name, length, _is_one_way(kind, rest), bends.get(name, ())))
    if not names:
        raise request.fault("this EPANET model has no pipe, pump or valve; is the file cut off?")
    return draft.finish("epanet", unit=_unit(sections))


def _is_one_way(kind: str, values: list[str]) -> bool:
    if kind == "PIPE":
        return "CV" in map(str.upper, values[3:5])
    return kind == "PUMP" or "".join(values[1:2]).upper() in _ONE_WAY_VALVES


def _unit(sections: _Sections) -> str | None:
    """The unit of flow decides that of length."""
    stated = [words[1].upper() for _, words in sections.rows("OPTION") if words[0][:4].upper() == "UNIT" and words[1:]]
    flow = stated[-1] if stated else "GPM"
    return "ft" if flow in _US_FLOW_UNITS else "m" if flow in _SI_FLOW_UNITS else None
