"""Tables: deciding how one is split, and whether it lists edges or is a matrix."""

from gismo.errors import InputError
from gismo.network.network import Network, is_number
from gismo.network.read.bulk import read_plain_numbers
from gismo.network.read.edges import read_edges
from gismo.network.read.matrix import read_matrix
from gismo.network.read.rows import SEPARATORS, SPACES, Table, detect_separator, split_rows

__all__ = ["TABLE_FORMATS", "read_table"]

TABLE_FORMATS = ("edges", *SEPARATORS, "matrix")


def read_table(text: str, source: str, format: str, header: bool | None) -> Network:
    if format in ("auto", "edges") and not header and (graph := read_plain_numbers(text, source)):
        return graph
    separator = SEPARATORS.get(format) or detect_separator(text, source)
    table = split_rows(text, separator, source)
    if not table.rows:
        raise InputError("the graph has no nodes: there are only comments and blank rows", source)
    if format not in SEPARATORS and separator != SPACES and (row := _row_split_by_spaces(table)) is not None:
        if separator != "\t" or any(" " in name for fields in table.rows if fields[1:] for name in fields[:2]):
            name = next(name for name in SEPARATORS if SEPARATORS[name] == separator)
            cause = f"{table.show(row)} may be one name or an edge; --format {name} reads it as a name"
            raise table.fault(row, cause)
        separator, table = SPACES, split_rows(text, SPACES, source)
    if format != "edges" and (graph := read_matrix(table, required=format == "matrix")):
        return graph
    if format == "auto":
        _refuse_bare_matrix_market(table)
    return read_edges(table, header, doubt_spaces=format == "auto" and separator == SPACES)


def _row_split_by_spaces(table: Table) -> int | None:
    """A row without the table's separator that reads like an edge."""
    lone = [(row, fields[0].split()) for row, fields in enumerate(table.rows) if len(fields) == 1]
    lone = [(row, words) for row, words in lone if len(words) in (2, 3)]
    names = {name for fields in table.rows if len(fields) > 1 for name in fields[:2]} if lone else set()
    for row, words in lone:
        if table.rows[row][0] not in names and (words[0] in names or all(map(is_number, words))):
            return row
    return None


def _refuse_bare_matrix_market(table: Table) -> None:
    first = table.rows[0]
    if len(first) == 3 and first[0] == first[1] and first[0].isdigit() and first[2] == str(len(table.rows) - 1):
        cause = f"{table.show(0)} may be a Matrix Market size line; pass --format mtx or --format edges"
        raise table.fault(0, cause)
