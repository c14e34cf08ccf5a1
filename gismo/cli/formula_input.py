"""The options that say how to read a formula, and reading it."""

import sys
from argparse import Namespace
from typing import TYPE_CHECKING

from gismo.cli.arguments import Parser, amount, whole_number
from gismo.streams import opened

if TYPE_CHECKING:
    from gismo.cnf.formula import Formula

__all__ = ["add_formula_options", "formula_from", "load_formula"]


def add_formula_options(parser: Parser) -> None:
    parser.add_argument("--all-variables", action="store_true", help="ignore the file's candidates and groups")
    parser.add_argument("--ignore-header", action="store_true", help="accept a wrong or missing 'p cnf' line")
    parser.add_argument(
        "--weights",
        choices=("keep", "optshow"),
        default="keep",
        help="keep weighted variables in the support (the default), or list them on a 'c p optshow' line beside it",
    )
    parser.add_argument(
        "--spare",
        metavar="N",
        type=whole_number(0),
        default=0,
        help="the support must still be one after any N of its groups are lost",
    )
    parser.add_argument(
        "--conflicts",
        "--maxc",
        metavar="N",
        type=whole_number(0),
        default=5000,
        help="the budget of one question (default: 5000)",
    )
    parser.add_argument("--time-limit", metavar="S", type=amount, help="stop S seconds after the start")


def formula_from(path: str, arguments: Namespace) -> "Formula":
    """The formula as the options above ask for it."""
    formula = load_formula(path, ignore_header=arguments.ignore_header, all_variables=arguments.all_variables)
    return formula.with_weight_mode(arguments.weights)


def load_formula(path: str, *, ignore_header: bool = False, all_variables: bool = False) -> "Formula":
    from gismo.cnf.dimacs import read_dimacs

    with opened(path) as (stream, source):
        formula = read_dimacs(stream, source, ignore_header=ignore_header, all_variables=all_variables)
    if logging := sys.modules.get("logging"):  # Whoever listens has imported it.
        figures = f"{formula.variables} variables, {len(formula.groups)} declared groups"
        logging.getLogger(__name__).info("%s: %s", source, figures)
    return formula
