"""Reading and writing grouped CNF as DIMACS."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

import numpy as np

from gismo.arrays import flags_at, ints
from gismo.cnf.formula import MAX_VARIABLES, Formula
from gismo.cnf.header import HeaderReader, group_lines, list_line, name_line
from gismo.cnf.scanner import LISTS, format_literals
from gismo.cnf.weight_lines import WeightLines
from gismo.errors import InputError, excerpt, warn

__all__ = ["dimacs_blocks", "read_dimacs"]

# Patterns in this package are compiled when first used: most files need one, and start-up time counts.
_HEADER = rb"p\s+(w?p?cnf)\s+([0-9]{1,30})\s+([0-9]{1,30})(?:\s+([0-9]{1,30}))?\s*"
_HARD_CLAUSE = rb"h(\s+-?[0-9]+)+\s*"
_MAXSAT = "this is a MaxSAT file, whose clauses have weights; it has no models to count or fix"
_PROJECTION = ("c ind", "c p show", "cr", "vp")
_MAP_ENTRY = r"c\s+([0-9]{1,9})\s+(\S.*?)\s*"
_LITERALS_A_BLOCK = 1 << 18


def read_dimacs(stream: IO[bytes], source: str, *, ignore_header: bool = False, all_variables: bool = False) -> Formula:
    """Read a formula. With `ignore_header`, the `p cnf` line may be wrong or missing.

    >>> from io import BytesIO
    >>> read_dimacs(BytesIO(b"p cnf 3 1\\nc ind 3 1 0\\n1 -2 0"), "example").candidates().tolist()
    [1, 3]
    """
    reader = _DimacsReader(source, ignore_header)
    reader.scan(stream)
    reader.check_counts()
    formula = reader.formula()
    if all_variables:
        formula = formula.with_all_variables()
    if len(formula.keep):
        candidate = flags_at(formula.candidates(), formula.variables + 1)
        reader.refuse(("c keep",), ~candidate, "must be kept but is not a candidate")
    return formula


class _DimacsReader(HeaderReader):
    def __init__(self, source: str, ignore_header: bool) -> None:
        super().__init__(source)
        self.ignore_header = self.scanner.takes_clauses = ignore_header
        self.header: tuple[int, int] | None = None
        self.comments: list[str] = []
        self.dialect = "cnf"
        self.promised_shown: int | None = None
        self.early_lines: dict[int, int] = {}
        self.weight_lines = WeightLines(source)

    def scan(self, stream: IO[bytes]) -> None:
        try:
            super().scan(stream)
        except InputError as fault:
            # The weight of a clause reads as a literal, and is often too large for one.
            if self._lacks_weights() and self.scanner.is_out_of_range and not self.scanner.open_since:
                raise InputError(f"{fault}; if that is a weight, {_MAXSAT}") from None
            raise
        if self._lacks_weights():
            raise InputError(f"'p wcnf' with no 'w' line: {_MAXSAT} (if not, write 'p cnf')", self.source)

    def _lacks_weights(self) -> bool:
        return self.dialect == "wcnf" and not self.weight_lines.has_w_lines

    def other(self, text: bytes) -> None:
        if match := re.fullmatch(_HEADER, text):
            self._take_header(match[1].decode(), (int(match[2]), int(match[3])), int(match[4]) if match[4] else None)
        elif text.startswith(b"w"):
            variable = self.weight_lines.take_w_line(text, self.scanner.line)
            self.scanner.check_range(variable)
            self._note_early(variable)
        elif re.fullmatch(_HARD_CLAUSE, text):
            raise self.fault(_MAXSAT)
        elif self.scanner.takes_clauses and not text.startswith(b"p"):
            raise self.fault(f"expected a literal, found {excerpt(text.split()[0])}")
        elif not self.ignore_header:
            raise self.fault(f"expected 'p cnf VARIABLES CLAUSES', found {excerpt(text)}")

    def _take_header(self, dialect: str, header: tuple[int, int], third: int | None) -> None:
        if dialect == "wcnf" and third is not None:
            raise self.fault(_MAXSAT)
        if header[0] > MAX_VARIABLES:
            raise self.fault(f"{header[0]:,} variables is above the limit of {MAX_VARIABLES:,}")
        if not self.ignore_header:
            if self.header is not None and (self.dialect, self.header) != (dialect, header):
                raise self.fault("this header differs from the one before; --ignore-header overrides")
            self.scanner.limit, self.scanner.limit_cause = header[0], f"the header's {header[0]}"
        self.header = max(header, self.header or header)
        self.dialect, self.promised_shown = dialect, third if "p" in dialect else None
        self.scanner.takes_clauses = True

    def comment(self, text: bytes) -> None:
        comment = text.decode(errors="surrogateescape")
        if not self.weight_lines.take_comment(comment, self.scanner.line, self.header[0] if self.header else 0):
            self.comments.append(comment)

    def name(self, variable: int, text: bytes) -> None:
        self._note_early(variable)
        super().name(variable, text)

    def cost(self, variable: int, text: bytes) -> None:
        self._note_early(variable)
        super().cost(variable, text)

    def _note_early(self, variable: int) -> None:
        if self.header is None:
            self.early_lines.setdefault(variable, self.scanner.line)

    def check_counts(self) -> None:
        scanner = self.scanner
        if self.ignore_header:
            if scanner.open_since:
                warn("the last clause does not end in 0", self.source, scanner.open_since)
                scanner.end_clause()
            return
        if self.header is None:
            raise self.fault("there is no 'p cnf' line; is the input cut off?")
        variables, promised = self.header
        if scanner.largest > variables:
            self._refuse_early_variables(variables)
        found = scanner.clause_count + scanner.xor_count
        counts = f"the header promises {promised} clauses but there are {found}"
        if found < promised:
            raise self.fault(f"{counts}; is the input cut off? --ignore-header overrides")
        if scanner.open_since:
            raise InputError("the last clause does not end in 0", self.source, scanner.open_since)
        # Writers disagree on whether XOR lines count.
        if promised not in (found, scanner.clause_count):
            warn(counts, self.source)
        if "p" in self.dialect:
            self._check_projection()

    def _check_projection(self) -> None:
        shown = self.listed(*_PROJECTION)
        if shown is None and self.promised_shown != 0:
            raise self.fault(f"'p {self.dialect}' promises a 'vp' line but there is none; is the input cut off?")
        if shown is not None and self.promised_shown not in (None, len(shown)):
            cause = f"the header promises {self.promised_shown} projected variables but there are {len(shown)}"
            warn(cause, self.source)

    def _refuse_early_variables(self, variables: int) -> None:
        """Lines before the header could not be checked as they were read."""
        cause = f"is above the header's {variables}"
        for variable, line in self.early_lines.items():
            if variable > variables:
                raise InputError(f"variable {variable} {cause}", self.source, line)
        above = np.ones(self.scanner.largest + 1, dtype=np.bool_)
        above[: variables + 1] = False
        self.refuse(LISTS, above, cause)

    def formula(self) -> Formula:
        clauses, xors = self.scanner.take_clauses()
        shown = self.listed(*_PROJECTION)
        formula = Formula(
            variables=max(self.scanner.largest, self.header[0] if self.header else 0),
            clauses=clauses,
            xors=xors,
            shown=ints() if shown is None and self.promised_shown == 0 else shown,
            optshow=self.listed("c p optshow"),
            groups=self.groups(),
            defined=self.listed("c def"),
            keep=self.lists("c keep")[0].values,
            names=self.names,
            costs=self.costs,
            comments=self.comments,
            show_keyword="ind" if self.listed("c ind") is not None else "p show",
            source=self.source,
        )
        counted = formula.counted() if self.weight_lines.has_w_lines else ints()
        weights = self.weight_lines.weights(formula.variables, counted, is_2020=self.dialect != "cnf")
        formula = replace(formula, weights=weights)
        return formula if self.names else replace(formula, names=_variable_map(formula))


def _variable_map(formula: Formula) -> dict[int, str]:
    """The node names that the paper's encoder lists in comments under VARIABLE MAP."""
    names: dict[int, str] = {}
    inside = False
    for comment in formula.comments:
        if inside and (entry := re.fullmatch(_MAP_ENTRY, comment)):
            if 1 <= int(entry[1]) <= formula.variables:
                names[int(entry[1])] = entry[2]
        elif names:
            break
        inside = inside or comment[1:].strip() == "VARIABLE MAP"
    # The map lists only x_i, but the groups of a one-step file hold only y_i = n + i.
    count, candidates = len(names), formula.candidates() if names else ints()
    if count and np.array_equal(candidates, np.arange(count + 1, 2 * count + 1)):
        return {count + variable: name for variable, name in names.items()}
    return names


def dimacs_blocks(formula: Formula) -> Iterator[bytes]:
    """The text of a formula. Its clauses come last, so that any cut leaves too few of them."""
    count = sum(len(flat) - int(np.count_nonzero(flat)) for flat in (formula.clauses, formula.xors))
    yield f"p cnf {formula.variables} {count}\n".encode()
    yield "".join(f"{comment}\n" for comment in formula.comments).encode(errors="surrogateescape")
    weights = formula.weights.spelt_out(formula.counted()).given if formula.weights else {}
    yield "".join(f"c p weight {literal} {text} 0\n" for literal, text in weights.items()).encode(errors="replace")
    if formula.shown is not None:
        yield list_line(formula.show_keyword, formula.shown)
    if formula.optshow is not None:
        yield list_line("p optshow", formula.optshow)
    if formula.defined is not None:
        yield list_line("def", formula.defined)
    yield from group_lines(formula.groups, formula.names)
    named = np.fromiter(formula.names, dtype=np.int32)
    ungrouped = named[~flags_at(formula.groups.values, formula.variables + 1)[named]].tolist()
    yield "".join(name_line(variable, formula.names[variable]) for variable in ungrouped).encode()
    if len(formula.keep):
        yield list_line("keep", formula.keep)
    yield "".join(f"c cost {variable} {cost:f}\n" for variable, cost in formula.costs.items()).encode()
    for start in range(0, len(formula.clauses), _LITERALS_A_BLOCK):
        yield format_literals(formula.clauses[start : start + _LITERALS_A_BLOCK])
    yield b"".join(b"x" + line for line in format_literals(formula.xors).splitlines(keepends=True))
