"""Edge lists: two names a row, or one for an isolated node, perhaps under a title and a header."""

import re
import unicodedata
from collections import Counter
from itertools import count

import numpy as np

from gismo.arrays import Ints
from gismo.errors import InputError, excerpt, warn
from gismo.network.links import Links, one_way
from gismo.network.network import Network, check_size, is_number
from gismo.network.read.rows import Table

__all__ = ["header_columns", "read_edges"]

_NOISE = re.compile(r"[\W_]|nodes?|vertex|name|label|id\b")
_COLUMN_NAMES = (
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("start", "end"),
    ("origin", "destination"),
    ("tail", "head"),
    ("parent", "child"),
    ("von", "nach"),
)
# Node names look like these too, so they count only if no other row holds them.
_WEAK_COLUMN_NAMES = re.compile(r"(node|vertex|id)[ _]?[1a]\n\1[ _]?[2b]|u\nv|i\nj|(node|id)\nneighbou?r")
_MEASURE = re.compile(r"[-+$€£(]*[.,]?[0-9].*|\{.*|nan?|n/a|null|none|-?inf|-|true|false", re.IGNORECASE)
_TITLE_ROWS = 12


def read_edges(table: Table, header: bool | None, *, doubt_spaces: bool) -> Network:
    """With `doubt_spaces`, rows are refused if spaces may be part of their names."""
    top = None if header is False else _header_row(table, certain=bool(header))
    first, columns = 0, (0, 1)
    if top is not None:
        first, columns = top + 1, header_columns(table.rows[top]) or _unnamed_columns(table.rows[top])
        title = " and the title above it" if top else ""
        if header is None or top:
            warn(f"skipped the header row {table.show(top)}{title}", table.source, table.lines[top])
    if doubt_spaces and (top is None or len(table.rows[top]) <= 2):
        _refuse_unclear_spaces(table, first)

    heading = None if top is None else table.rows[top]
    ends: list[str] = []
    for row, fields in enumerate(table.rows[first:], first):
        if fields == heading and header_columns(fields):
            warn("skipped a repeat of the header row", table.source, table.lines[row])
            continue
        pair = fields[:2] if columns == (0, 1) else [fields[at] for at in columns if at < len(fields)]
        if len(pair) < 2 or not all(pair):
            pair = 2 * [name for name in pair if name]
            if not pair or (len(fields) > 2 and not fields[columns[0]]):
                raise table.fault(row, f"the first name is missing in {table.show(row)}")
        ends += pair
    index = dict(zip(dict.fromkeys(ends), count()))
    check_size(len(index), len(ends) // 2, table.source)
    numbers = np.fromiter(map(index.__getitem__, ends), dtype=np.int32, count=len(ends))
    if header is None and top is None:
        _warn_of_unusual_first_row(table, numbers, len(index))
    _warn_of_stray_names(table, index)
    return Network.named(list(index), Links(numbers[0::2], numbers[1::2], directed=one_way(len(ends) // 2)).folded())


def header_columns(fields: list[str]) -> tuple[int, int] | None:
    """The two columns that this row names as the ends of an edge, if it does."""
    words = [_NOISE.sub("", field.lower()) for field in fields[:50]]
    for tail, head in _COLUMN_NAMES:
        if tail in words and head in words:
            first, second = sorted((words.index(tail), words.index(head)))
            return first, second
    return None


def _unnamed_columns(fields: list[str]) -> tuple[int, int]:
    # An empty corner heads the row numbers that data frames write.
    return (1, 2) if len(fields) > 2 and not fields[0] else (0, 1)


def _header_row(table: Table, certain: bool) -> int | None:
    rows = table.rows
    for top, fields in enumerate(rows[:_TITLE_ROWS]):
        columns = header_columns(fields)
        if not columns and not _WEAK_COLUMN_NAMES.fullmatch("\n".join(fields[:2]).lower()):
            continue
        names = {fields[at] for at in columns or (0, 1)}
        elsewhere = (name for other in rows if other != fields for name in other[:2])
        above = {name for other in rows[:top] for name in other[:2] if len(other) == 2}
        is_data = not above.isdisjoint(name for other in rows[top:] for name in other[:2])
        if is_data or (top and not columns and len(rows[top - 1]) == 2):
            break
        if names.isdisjoint(elsewhere) and (columns or top + 1 < len(rows)):
            return top
        if columns and not top and not certain and not _has_text_over_numbers(rows, top):
            raise table.fault(0, f"{table.show(0)} may be a header or an edge; pass --header or --no-header")
    top = next((top for top, fields in enumerate(rows[:_TITLE_ROWS]) if len(fields) > 1), 0)
    if certain:
        return top
    # Words above nothing but numbers are a title or a header, whatever they say.
    wordy = [row for row, fields in enumerate(rows[:_TITLE_ROWS]) if not any(map(is_number, fields[:2]))]
    if wordy and wordy == list(range(len(wordy))) and len(wordy) <= top + 2 and len(wordy) < len(rows):
        last = len(wordy) - 1
        is_lone_name = len(rows[last]) == 1 and " " not in rows[last][0]
        names = {name for fields in rows[: last + 1] for name in fields[:2]}
        is_edges = last > top and (len(rows[top]) == 2 or len(names) < 4)
        numeric = all(is_number(name) for fields in rows[last + 1 :] for name in fields[:2])
        if numeric and not is_lone_name and not is_edges:
            return last
    return top if _has_text_over_numbers(rows, top) else None


def _has_text_over_numbers(rows: list[list[str]], top: int) -> bool:
    """Is the third column a heading such as `weight` over measures?"""
    below = [fields[2] for fields in rows[top + 1 : top + 100] if len(fields) > 2]
    heading = rows[top][2] if len(rows[top]) > 2 else ""
    return bool(heading and below) and not _MEASURE.fullmatch(heading) and all(map(_MEASURE.fullmatch, below))


def _refuse_unclear_spaces(table: Table, first: int) -> None:
    widths = Counter(map(len, table.rows[first:]))
    if max(widths, default=0) <= 2:
        return
    advice = "--format edges takes the first two words of each line"
    for row, fields in enumerate(table.rows[first:], first):
        if len(fields) > 2 and not _MEASURE.fullmatch(fields[2]):
            raise table.fault(row, f"{table.show(row)} may hold names with spaces; quote them, or {advice}")
    measured = {len(fields) for fields in table.rows[first:] if len(fields) > 2 and fields[2][0] != "{"}
    if len(measured) > 2 or (len(measured) == 2 and 2 in widths):
        raise InputError(f"rows differ in length, as in an adjacency list; {advice}", table.source)


def _warn_of_unusual_first_row(table: Table, numbers: Ints, nodes: int) -> None:
    """Say so when a first row is read as data although it may not be."""
    fields, line = table.rows[0], table.lines[0]
    mentions = np.bincount(numbers)[numbers].reshape(-1, 2)
    apart = mentions.sum(axis=1) == 2
    if len(fields) == 1 and " " in fields[0] and mentions[0, 0] == 2 and len(table.rows) > 1:
        warn(f"read {table.show(0)} as a node; if it is a title, put # before it", table.source, line)
    elif len(table.rows) > 3 and (
        fields == [str(nodes), str(len(table.rows) - 1)]
        or (apart[0] and apart.sum() == 1 and not all(map(is_number, fields[:2])))
    ):
        warn(f"read {table.show(0)} as an edge; pass --header or --no-header to settle it", table.source, line)


def _warn_of_stray_names(table: Table, names: dict[str, int]) -> None:
    """A slip in typing or a spreadsheet's last row makes a node that nobody meant."""
    last = table.rows[-1]
    if last[0].lower() in ("total", "sum") and not any(last[1:2]):
        warn(f"read {excerpt(last[0])} as a node; if it is a sum, remove the row", table.source, table.lines[-1])
    called: dict[str, str] = {}
    for name in names:
        plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
        # Single letters in both cases are a common way to have more than 26 of them.
        if (other := called.setdefault(plain.casefold() if plain[1:] else plain, name)) != name:
            line = next(line for line, fields in zip(table.lines, table.rows, strict=True) if name in fields)
            warn(f"{excerpt(other)} and {excerpt(name)} look alike, but are two nodes", table.source, line)
            return
