"""The `c ind`, `c grp`, `c name` and related lines, which formulas and results share."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache
from types import ModuleType
from typing import IO

import numpy as np

from gismo.arrays import Flags, Ints, Ragged, distinct, flags_at, ints
from gismo.cnf.formula import MAX_SIZE, MAX_VARIABLES, parse_cost
from gismo.cnf.scanner import LISTS, Scanner, format_literals
from gismo.errors import InputError, excerpt
from gismo.text import empty_input, line_blocks

__all__ = ["HeaderReader", "group_lines", "list_line", "name_line"]

_GROUPS_A_BLOCK = 1 << 15


class HeaderReader:
    """Collects the header lines of a file. A subclass deals with comments and `other` lines."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.scanner = Scanner(self, source, MAX_VARIABLES, MAX_SIZE)
        self.names: dict[int, str] = {}
        self.costs: dict[int, Decimal] = {}

    def scan(self, stream: IO[bytes]) -> None:
        blank = True
        for block in line_blocks(stream, self.source):
            blank = blank and block.isspace()
            self.scanner.feed(block)
        if blank:
            raise empty_input(self.source)
        self._kinds, self._lines, sizes, values = self.scanner.take_lists()
        self._lists = Ragged.from_sizes(values, sizes)

    def fault(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.scanner.line)

    def other(self, text: bytes) -> None:
        raise NotImplementedError

    def comment(self, text: bytes) -> None:
        raise NotImplementedError

    def name(self, variable: int, text: bytes) -> None:
        try:
            quoted = text.decode().rstrip()
            name, end = _json().decoder.scanstring(quoted, 1)
            if quoted[0] != '"' or end != len(quoted):
                raise ValueError
        except ValueError:
            raise self.fault(f"a name is one JSON string in UTF-8, not {excerpt(text)}") from None
        if self.names.setdefault(variable, name) != name:
            raise self.fault(f"variable {variable} already has another name")

    def cost(self, variable: int, text: bytes) -> None:
        try:
            cost = parse_cost(text.decode(errors="replace").strip())
        except ValueError as fault:
            raise self.fault(str(fault)) from None
        if self.costs.setdefault(variable, cost) != cost:
            raise self.fault(f"variable {variable} already has another cost")

    def lists(self, *keywords: str) -> tuple[Ragged, Ints]:
        """The variables on the lines that begin with these keywords, and the numbers of those lines."""
        wanted = flags_at([LISTS.index(keyword) for keyword in keywords], len(LISTS))[self._kinds]
        return self._lists.take(wanted), self._lines[wanted]

    def listed(self, *keywords: str) -> Ints | None:
        rows, _ = self.lists(*keywords)
        return rows.values if len(rows) else None

    def refuse(self, keywords: tuple[str, ...], bad: Flags, cause: str) -> None:
        """Raise for the first bad variable on a line with one of these keywords."""
        rows, lines = self.lists(*keywords)
        for at in np.flatnonzero(bad[rows.values])[:1]:
            raise InputError(f"variable {rows.values[at]} {cause}", self.source, int(lines[rows.owners[at]]))

    def groups(self) -> Ragged:
        """The `c grp` lines. A line may be repeated, but two groups may not overlap."""
        rows, lines = self.lists("c grp")
        if len(distinct(rows.values)) == len(rows.values):
            return rows.take(rows.sizes > 0)
        groups: dict[frozenset[int], list[int]] = {}
        line_of: dict[int, int] = {}
        for row, line in zip(rows, lines.tolist(), strict=True):
            if row and frozenset(row) not in groups:
                groups[frozenset(row)] = list(dict.fromkeys(row))
                for variable in row:
                    if line_of.setdefault(variable, line) != line:
                        cause = f"groups overlap: variable {variable} is also in the one on line"
                        raise InputError(f"{cause} {line_of[variable]}", self.source, line)
        return Ragged.of(groups.values())


def list_line(keyword: str, variables: Ints) -> bytes:
    return f"c {keyword} ".encode() + format_literals(ints(np.append(variables, 0)))


def group_lines(groups: Ragged, names: Mapping[int, str]) -> Iterator[bytes]:
    """A `c grp` line for each group, followed by its names."""
    for first in range(0, len(groups), _GROUPS_A_BLOCK):
        starts = groups.starts[first : first + _GROUPS_A_BLOCK + 1]
        block = Ragged(groups.values[starts[0] : starts[-1]], starts - starts[0])
        lines = [f"c grp {line}\n" for line in format_literals(block.terminated()).decode().splitlines()]
        for row, variable in zip(block.owners.tolist(), block.values.tolist(), strict=True):
            if variable in names:
                lines[row] += name_line(variable, names[variable])
        yield "".join(lines).encode()


def name_line(variable: int, name: str) -> str:
    # ASCII only: no reader can then mistake a character of the name for a line break.
    return f"c name {variable} {_json().encoder.encode_basestring_ascii(name)}\n"


@cache
def _json() -> ModuleType:
    """Only names need it, and it takes long to import."""
    import json

    return json
