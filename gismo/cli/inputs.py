"""Loading what the arguments name."""

import logging
from argparse import Namespace
from typing import TYPE_CHECKING

from gismo.streams import opened
from gismo.text import read_text

if TYPE_CHECKING:
    from gismo.cnf.formula import Formula
    from gismo.gics.graph import Graph

__all__ = ["load_formula", "load_graph", "load_text"]

_log = logging.getLogger(__name__)


def load_graph(arguments: Namespace) -> "Graph":
    from gismo.gics.read import read_graph

    with opened(arguments.graph) as (stream, source):
        graph = read_graph(stream, source, format=arguments.graph_format, header=arguments.header)
    _log.info("%s: %d nodes, %d edges", source, len(graph), graph.edge_count)
    return graph


def load_formula(path: str, *, ignore_header: bool = False, all_variables: bool = False) -> "Formula":
    from gismo.cnf.dimacs import read_dimacs

    with opened(path) as (stream, source):
        formula = read_dimacs(stream, source, ignore_header=ignore_header, all_variables=all_variables)
    _log.info("%s: %d variables, %d declared groups", source, formula.variables, len(formula.groups))
    return formula


def load_text(path: str) -> tuple[str, str]:
    """The text, and what to call the file in messages."""
    with opened(path) as (stream, source):
        return read_text(stream, source), source
