"""Choosing the two columns that hold a link's ends, by the header's words and by the values."""

import re
from dataclasses import replace

from gismo.errors import InputError
from gismo.network.read.tables.rows import Table
from gismo.network.read.tables.values import Pair, Values
from gismo.network.read.tables.words import end_columns, is_id, is_quantity, words_of

__all__ = ["FIRST_TWO", "choose_ends", "plain_ends", "with_row_names"]

FIRST_TWO = (0, 1)
_SOLID_OVERLAP = 0.4


def with_row_names(table: Table) -> Table:
    """R writes a header that is one short, with nothing over the row names."""
    if not table.heading or table.usual_width != len(table.heading) + 1:
        return table
    values = Values(table)
    if not values.is_unique(0):
        return table
    shifted = replace(table, heading=["", *table.heading])
    if table.has_quotes and values.is_counter(0):
        return shifted
    tail, head = plain_ends(table)
    has_ends_further = values.look_like_ends((tail + 1, head + 1))
    return (
        shifted if has_ends_further and not (values.shares((tail, head)) and values.is_forest((tail, head))) else table
    )


def plain_ends(table: Table) -> Pair:
    """The columns by the header alone, or else the first two."""
    named = end_columns(table.heading)
    return named[0] if named else (1, 2) if _has_corner(table) else FIRST_TWO


def choose_ends(table: Table) -> Pair:
    """The ends, on the evidence. A table that can be read in two ways is refused."""
    named = end_columns(table.heading, loosely=True)
    if max(table.widths) <= 2:
        return named[0] if named else plain_ends(table)
    values = Values(table)
    if named:
        return _checked(table, values, named[0])
    if _has_corner(table):
        return _after_index(table, values)
    if _heads_coordinates(table):
        raise _unclear(table, "these columns hold coordinates, not names; save the lines as GeoJSON")
    if not values.shares(FIRST_TWO) or values.holds_fractions(0) != values.holds_fractions(1):
        return _elsewhere(table, values)
    if values.is_unique(0):
        return _key_or_child(table, values)
    if not values.is_simple(FIRST_TWO) or any(map(is_quantity, table.heading[:2])):
        for pair in values.likely_ends():
            if pair != FIRST_TWO and values.overlap(pair) > values.overlap(FIRST_TWO):
                raise _either(table, FIRST_TWO, pair)
    return FIRST_TWO


def _checked(table: Table, values: Values, named: Pair) -> Pair:
    """`start` and `end` may head times or house numbers, beside the real ends."""
    if not all(map(values.holds_numbers, named)) or (values.shares(named) and not _may_be_a_span(table, named)):
        return named
    for pair in values.likely_ends():
        is_likelier = not values.shares(named) or not values.holds_numbers(pair[0])
        if is_likelier and set(pair).isdisjoint(named) and not values.name_the_same(named, pair):
            raise _either(table, named, pair)
    return named


def _after_index(table: Table, values: Values) -> Pair:
    """The first column is a data frame's row numbers."""
    pairs = [pair for pair in values.likely_ends() if 0 not in pair]
    if pairs:
        return _likeliest(table, values, pairs)
    candidates = [at for at in range(1, len(table.heading)) if values.may_hold_names(at) and not is_id(table.title(at))]
    if candidates == [1, 2] or (len(table.heading) == 3 and values.shares((1, 2)) and not values.holds_fractions(1)):
        return 1, 2
    raise _unclear(table)


def _key_or_child(table: Table, values: Values) -> Pair:
    """The first column never repeats and meets the second: it numbers the rows, or each node names its parent."""
    pairs = [pair for pair in values.likely_ends() if 0 not in pair]
    if not pairs:
        is_numbering = is_id(table.title(0)) or (values.is_counter(0) and values.has_loops(FIRST_TWO))
        if is_numbering and values.may_hold_names(2) and not values.is_forest(FIRST_TWO):
            raise _either(table, FIRST_TWO, (1, 2))
        return FIRST_TWO
    pair = _likeliest(table, values, pairs)
    if is_id(table.title(0)) or (not values.holds_numbers(pair[1]) and values.holds_numbers(0)):
        return pair
    is_whole = values.is_counter(0) and values.is_connected(pair)
    is_chain = values.is_unique(1) and not values.has_loops(FIRST_TWO)
    if is_chain or values.is_forest(FIRST_TWO):
        if not (
            is_whole and values.fills_a_range(pair) and (values.is_unique(2) or not is_chain)
        ) and values.holds_numbers(pair[1]):
            return FIRST_TWO
    elif table.heading and is_whole:
        return pair
    if table.heading and _have_one_stem(table, pair):
        return pair
    raise _either(table, FIRST_TWO, pair)


def _elsewhere(table: Table, values: Values) -> Pair:
    """The first two columns have nothing in common: the ends are others, or the network is bipartite."""
    is_key = values.is_unique(0)
    is_numbering = is_key and (values.is_counter(0) or is_id(table.title(0)))
    pairs = [pair for pair in values.likely_ends() if not (is_numbering and 0 in pair)]
    if not pairs:
        if _is_bipartite(table, values, is_key, is_numbering):
            return FIRST_TWO
        raise _unclear(table)
    pair = _likeliest(table, values, pairs)
    is_text = not values.holds_numbers(pair[0])
    is_after_key = is_key and 0 not in pair
    if table.heading and (is_text or _have_one_stem(table, pair) or (is_numbering and is_id(table.title(0)))):
        return pair
    if is_after_key and (is_text or values.is_connected(pair) or _holds_codes(table)):
        return pair
    if table.heading and values.is_connected(pair) and values.overlap(pair) > _SOLID_OVERLAP:
        return pair
    raise _either(table, FIRST_TWO, pair)


def _is_bipartite(table: Table, values: Values, is_key: bool, is_numbering: bool) -> bool:
    """Rather than a table of nodes and their properties, or links after a key."""
    if any(values.holds_fractions(at) or (table.title(at)[1:] and is_quantity(table.title(at))) for at in FIRST_TWO):
        return False
    if len(table.rows) < 3:
        return not is_id(table.title(0))
    if not is_key:
        # One word on every row, as in `e 1 2`, is a keyword, unless a weight follows its partner.
        return len(values.distinct(0)) > 1 or not (values.shares((1, 2)) and values.is_simple((1, 2)))
    is_third_like_second = not values.holds_numbers(2) or (values.are_alike((1, 2)) and not values.are_alike(FIRST_TWO))
    if is_id(table.title(0)) or (values.may_hold_names(2) and (is_numbering or is_third_like_second)):
        return False
    return not values.is_unique(1) or (values.are_alike(FIRST_TWO) and table.usual_width == 3)


def _likeliest(table: Table, values: Values, pairs: list[Pair]) -> Pair:
    """Names beat numbers, and neighbouring columns beat others. What is left must be clearly ahead."""
    for is_better in (
        lambda pair: not values.holds_numbers(pair[0]),
        lambda pair: _have_one_stem(table, pair),
        lambda pair: pair[1] == pair[0] + 1,
    ):
        pairs = list(filter(is_better, pairs)) or pairs
    first, *others = pairs
    for other in others:
        is_close = values.overlap(other) > values.overlap(first) * (1 if set(other) & set(first) else 0.5)
        if is_close and not values.name_the_same(first, other):
            raise _either(table, first, other)
    return first


def _has_corner(table: Table) -> bool:
    return len(table.heading) > 2 and not table.heading[0]


def _heads_coordinates(table: Table) -> bool:
    across, up = (words_of(table.title(at)) for at in FIRST_TWO)
    return (len(across) > 1 and "x" in across and "y" in up) or bool({"lat", "latitude"} & {*across, *up})


def _may_be_a_span(table: Table, pair: Pair) -> bool:
    return words_of(table.title(pair[0])) in (("start",), ("begin",), ("from",), ("von",), ("first",), ("left",))


def _have_one_stem(table: Table, pair: Pair) -> bool:
    """Are the headings alike, as `Panel A` and `Panel B` are?"""
    one, other = (words_of(table.title(at)) for at in pair)
    return len(one) == len(other) > 1 and (one[:-1] == other[:-1] or one[1:] == other[1:])


def _holds_codes(table: Table) -> bool:
    """Is the first column one prefix with numbers, such as P1, P2, P3?"""
    return len({re.sub(r"[0-9]+", "0", fields[0]) for fields in table.rows}) == 1


def _option(table: Table, pair: Pair) -> str:
    return f"--columns {table.margin + pair[0] + 1},{table.margin + pair[1] + 1}"


def _either(table: Table, one: Pair, other: Pair) -> InputError:
    columns = (f"{table.label(tail)} and {table.label(head)}" for tail, head in (one, other))
    cause = f"the ends of the links may be in columns {', or in '.join(columns)}"
    return table.fault(0, f"{cause}; pass {_option(table, one)} or {_option(table, other)}")


def _unclear(table: Table, cause: str = "no two columns share names, as the ends of links do") -> InputError:
    return table.fault(0, f"{cause}; if this is a table of links, name their ends with --columns A,B")
