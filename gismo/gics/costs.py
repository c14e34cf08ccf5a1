"""Cost files: a node and the cost of its sensor on each row, as typed or as a spreadsheet saves them."""

import re
from decimal import Decimal

from gismo.cnf.formula import parse_cost
from gismo.errors import InputError, excerpt, warn
from gismo.gics.lists import NodeIndex
from gismo.network.read.rows import SPACES, Table, detect_separator, split_rows

__all__ = ["read_costs"]

_COST_HEADING = re.compile(r"(cost|price|weight)s?\b", re.IGNORECASE)
_EXPONENT = re.compile(r"[0-9]+(\.[0-9]*)?[eE][-+]?[0-9]{1,2}")
_HEADING_ROWS = 3


def read_costs(text: str, source: str, index: NodeIndex) -> dict[int, Decimal]:
    try:
        separator = detect_separator(text, source)
    except InputError:
        raise InputError("put the same one of comma, semicolon, tab or space before each cost", source) from None
    table = split_rows(text, separator, source)
    if separator == SPACES:
        table.rows = [[" ".join(fields[:-1]), fields[-1]] if fields[1:] else fields for fields in table.rows]
    first = _first_data_row(table, index)
    heading = table.rows[first - 1] if first else []
    cost_at = next((at for at, word in enumerate(heading) if _COST_HEADING.match(word)), 1)
    name_at = int(cost_at == 0 or (cost_at > 1 and not heading[0]))
    if first:
        warn(f"skipped the header row {table.show(first - 1)}", source, table.lines[first - 1])
    costs: dict[int, Decimal] = {}
    for row, fields in enumerate(table.rows[first:], first):
        # With no header to name it, a further column may be the decimals of a cost split at its comma.
        if len(fields) <= max(name_at, cost_at) or len(fields) > max(2, len(heading)):
            raise table.fault(row, f"expected a name and a cost, found {table.show(row)}")
        node = index.require(fields[name_at], source, table.lines[row])
        try:
            cost = _cost(fields[cost_at], separator)
        except ValueError as fault:
            raise table.fault(row, str(fault)) from None
        if costs.setdefault(node, cost) != cost:
            raise table.fault(row, f"{excerpt(fields[name_at])} already has another cost")
    return costs


def _first_data_row(table: Table, index: NodeIndex) -> int:
    """A title or a header names no node and ends in no number."""
    for row, fields in enumerate(table.rows[:_HEADING_ROWS]):
        if any(index.find(field) is not None for field in fields[:2]):
            return row
        if len(fields) > 1 and re.fullmatch(r"[-+0-9.,]+", fields[-1]):
            return row
    return 0


def _cost(text: str, separator: str) -> Decimal:
    marks = ",." if separator == ";" else ","
    if re.fullmatch(rf"[1-9][0-9]{{0,2}}[{marks}][0-9]{{3}}", text):
        raise ValueError(f"{text} may have a mark of thousands or of decimals; leave it out, or add a fourth decimal")
    text = text.replace(",", ".")
    return parse_cost(f"{Decimal(text):f}" if _EXPONENT.fullmatch(text) else text)
