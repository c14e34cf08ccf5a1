"""Splitting a table's text into rows of fields, and finding out what separates them."""

import re
from dataclasses import dataclass

from gismo.errors import InputError, excerpt

__all__ = ["FENCE", "SEPARATORS", "SPACES", "Table", "detect_separator", "split_rows"]

SPACES = " "
FENCE = re.compile(r"[ \t]*(?:```+|~~~+)[ \t]*[\w+-]*[ \t,;]*")
SEPARATORS = {"tsv": "\t", "semicolons": ";", "csv": ",", "spaces": SPACES}
_QUOTED = r'"((?:[^"]|"")*+)"'
_SAMPLE_CHARACTERS = 1 << 18


@dataclass
class Table:
    """The rows that hold anything, each with the line on which it starts."""

    rows: list[list[str]]
    lines: list[int]
    source: str

    def fault(self, row: int, cause: str) -> InputError:
        return InputError(cause, self.source, self.lines[row])

    def show(self, row: int) -> str:
        return excerpt(" ".join(self.rows[row]), 60)


def detect_separator(text: str, source: str) -> str:
    """The separator that most lines have outside quotes. Names may hold the ones that come later."""
    sample = text[:_SAMPLE_CHARACTERS]
    if declared := re.match(r'"?sep=([,;\t])', sample):
        return declared[1]
    sample = re.sub(r"(?m)^[ \t]*[#%].*", "", sample)
    sample = re.sub(rf"(?<![^\s,;]){_QUOTED}|(?<= )\{{.*", "q", sample)
    lines = [line.strip(" ") for line in sample.split("\n") if line.strip(" \t,;")]
    split = [line for line in lines if re.search(r"[\s,;]", line.strip())]
    counts = {separator: sum(separator in line.strip() for line in split) for separator in "\t;,"}
    best = max(counts, key=counts.__getitem__)
    if counts[best] == 0:
        return SPACES
    if best == "," and all(re.fullmatch(r"\S+ +\S+ +-?[0-9]+,[0-9]+", line) for line in split if "," in line):
        cause = "the comma may split two names or mark decimals; pass --format csv or --format spaces"
        raise InputError(cause, source)
    if 2 * counts[best] >= len(split):
        return best
    if best == "\t" or not any(best in line for line in split[1:]):
        return SPACES
    name = next(name for name, separator in SEPARATORS.items() if separator == best)
    raise InputError(f"some lines hold {best!r} and most do not; pass --format {name} or --format spaces", source)


def split_rows(text: str, separator: str, source: str) -> Table:
    """Fields are trimmed unless quoted, which the csv module cannot tell apart."""
    table = Table([], [], source)
    lines = enumerate(text.split("\n"), 1)
    for number, line in lines:
        first = line.lstrip()[:1]
        if first in "#%" or (number == 1 and re.match(r'"?sep=[,;\t]', line)):
            continue
        if '"' in line:
            while (fields := _quoted_fields(line, separator, source, number)) is None:
                # A quoted name goes on to the line that closes it.
                parts = [line]
                for _, more in lines:
                    parts.append(more)
                    if '"' in more.replace('""', ""):
                        break
                else:
                    raise InputError("a quote is never closed", source, number)
                line = "\n".join(parts)
        elif separator == SPACES:
            fields = line.split()
        else:
            fields = [field.strip() for field in line.split(separator)]
        if separator == SPACES and ("#" in line or "%" in line) and '"' not in line:
            fields = fields[: next((at for at, field in enumerate(fields) if field in ("#", "%")), None)]
        while fields and not fields[-1]:
            fields.pop()
        if fields:
            table.rows.append(fields)
            table.lines.append(number)
    return table


def _quoted_fields(line: str, separator: str, source: str, number: int) -> list[str] | None:
    """The fields, or `None` if a quote is still open at the end of the line."""
    end = r"\s" if separator == SPACES else separator
    padding = r"\s*+" if separator == SPACES else rf"[^\S{separator}]*+"
    field = re.compile(rf'{padding}(?:{_QUOTED}|(")|([^{end}]*))')
    gap = re.compile(r"\s|$" if separator == SPACES else rf"{padding}(?:{separator}|$)")
    fields: list[str] = []
    at = 0
    while at < len(line) and (match := field.match(line, at)):
        if match[2]:
            return None
        if separator == SPACES and match[3] and (match[3] in ("#", "%") or (fields[1:] and match[3][0] == "{")):
            break
        after = gap.match(line, match.end())
        if after is None:
            cause = f"text follows a closing quote in {excerpt(line)}; write a quote inside a name twice"
            raise InputError(cause, source, number)
        fields.append(match[3].strip() if match[1] is None else match[1].replace('""', '"'))
        at = after.end()
    return fields
