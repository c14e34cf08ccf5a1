"""The options that tools have in common."""

import argparse
import math
from collections.abc import Callable
from functools import partial
from typing import NoReturn

from gismo import __version__

__all__ = ["Parser", "amount", "whole_number"]

_EXIT_STATUS = """\
exit status:
  0 success, 1 the answer is no, 2 bad usage or input, 3 undecided within the budget"""


def whole_number(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or len(text) > 30 or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")
        return int(text)

    return parse


def amount(text: str) -> float:
    try:
        if 0 <= (value := float(text)) < math.inf:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of at least 0, not {text!r}")


class Parser(argparse.ArgumentParser):
    def __init__(self, tool: str, description: str, examples: str) -> None:
        indented = "".join(f"  {line}\n" for line in examples.splitlines())
        super().__init__(
            prog=tool,
            description=description,
            epilog=f"examples:\n{indented}\n{_EXIT_STATUS}",
            # Asking for the terminal's width imports shutil, which only --help should wait for.
            formatter_class=partial(argparse.RawDescriptionHelpFormatter, width=78),
            allow_abbrev=False,
        )
        self.add_argument("--version", action="version", version=f"{tool} {__version__}")
        self.add_file("-o", "--output", help="write to FILE, whole or not at all")
        self.add_argument("-q", "--quiet", action="store_true", help="nothing but errors on stderr")
        self.add_argument("-v", "--verbose", action="count", default=0, help="report each step on stderr")

    def format_help(self) -> str:
        self.formatter_class = argparse.RawDescriptionHelpFormatter
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")

    def add_file(
        self,
        *names: str,
        help: str,
        metavar: str = "FILE",
        required: bool = False,
        group: argparse._ArgumentGroup | None = None,
    ) -> None:
        """A path. As a positional argument that is not required, it defaults to standard input."""
        if names[0].startswith("-"):
            action = (group or self).add_argument(*names, metavar=metavar, help=help, required=required)
        elif required:
            action = self.add_argument(*names, metavar=names[0].upper(), help=help)
        else:
            help += " (default: standard input)"
            action = self.add_argument(*names, metavar=names[0].upper(), help=help, nargs="?", default="-")
        action.takes_path = True  # type: ignore[attr-defined]

    def add_effort(self, of_what: str) -> None:
        self.add_argument(
            "--effort",
            metavar="N",
            type=amount,
            default=1.0,
            help=f"scale the budget of {of_what} (default: 1)",
        )
