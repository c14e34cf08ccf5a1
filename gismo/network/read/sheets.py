"""A program that prints the cells of the workbook on its standard input as JSON, by sheet.

It runs in a process of its own, under limits: a tiny workbook can make the library ask for any amount of memory, and
then it aborts. It imports nothing of this package, so that it starts quickly.
"""

import io
import json
import resource
import sys
from contextlib import suppress

MOST_CELLS = 20_000_000
MOST_CHARACTERS = 1 << 28
MOST_MEMORY_BYTES = 2 << 30
MOST_CPU_SECONDS = 300


def _text(cell: object) -> str:
    """A spreadsheet keeps every number as a float, and shows 15 digits of it."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 2**53 else f"{cell:.15g}"
    return str(cell).strip()


def _sheets(content: bytes, wanted: str | None) -> dict[str, object]:
    """Each worksheet's first row, first column and cells, or `None` if it is hidden or not wanted."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    listed = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets: dict[str, object] = dict.fromkeys(sheet.name for sheet in listed)
    if wanted is None:
        names = [sheet.name for sheet in listed if sheet.visible == SheetVisibleEnum.Visible]
    else:
        names = [name for name in sheets if name.casefold() == wanted.casefold()]
        names = names or [name for number, name in enumerate(sheets, 1) if str(number) == wanted]
    cells = characters = 0
    for name in names:
        sheet = workbook.get_sheet_by_name(name)
        if (cells := cells + sheet.height * sheet.width) > MOST_CELLS:
            raise ValueError(f"it spans more than the limit of {MOST_CELLS:,} cells")
        rows = [list(map(_text, row)) for row in sheet.to_python()]
        if (characters := characters + sum(len(cell) for row in rows for cell in row)) > MOST_CHARACTERS:
            raise ValueError(f"it holds more than the limit of {MOST_CHARACTERS:,} characters")
        sheets[name] = *(sheet.start or (0, 0)), rows
    return sheets


def _main() -> None:
    limits = {resource.RLIMIT_AS: MOST_MEMORY_BYTES, resource.RLIMIT_CPU: MOST_CPU_SECONDS, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        with suppress(ValueError, OSError):  # The limit is lower already.
            resource.setrlimit(kind, (limit, limit))
    try:
        answer: object = _sheets(sys.stdin.buffer.read(), next(iter(sys.argv[1:]), None))
    except MemoryError:
        raise
    except Exception as fault:  # The library has an exception for each part that can be damaged.
        answer = str(fault)
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    _main()
