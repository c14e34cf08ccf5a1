"""The options that say how to read a network, and reading it."""

import argparse
import logging
from argparse import Namespace
from typing import TYPE_CHECKING

from gismo.cli.arguments import Parser
from gismo.streams import opened

if TYPE_CHECKING:
    from gismo.network.network import Network

__all__ = ["add_graph_options", "load_graph"]

_log = logging.getLogger(__name__)


def add_graph_options(parser: Parser, format_flag: str = "--format") -> None:
    from gismo.network.read import FORMATS

    parser.add_argument(
        format_flag,
        dest="graph_format",
        metavar="FORMAT",
        choices=FORMATS,
        default="auto",
        help=f"the graph's format: {', '.join(FORMATS)} (default: auto, from its content)",
    )
    parser.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether an edge list has a header row")


def load_graph(arguments: Namespace, *, directed: bool = False) -> "Network":
    from gismo.network.read import read_graph

    with opened(arguments.graph) as (stream, source):
        graph = read_graph(stream, source, format=arguments.graph_format, header=arguments.header, directed=directed)
    _log.info("%s: %d nodes, %d edges", source, len(graph), graph.edge_count)
    return graph
