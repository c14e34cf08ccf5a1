"""gics-encode: a graph to a grouped CNF."""

from argparse import Namespace

from gismo.cli.arguments import Parser
from gismo.cli.inputs import load_text
from gismo.cli.network_input import add_graph_options, load_graph
from gismo.cnf.cardinality import ENCODERS
from gismo.cnf.dimacs import dimacs_blocks
from gismo.gics.costs import read_costs
from gismo.gics.encode import encode
from gismo.gics.lists import NodeIndex
from gismo.streams import check_streams, write


def parser() -> Parser:
    parser = Parser(
        "gics-encode",
        "Turn a network into a grouped CNF whose supports are its sensor placements.",
        "gics-encode network.csv -k 2 | gis-solve | gis-decode\n"
        "gics-encode grid.mtx.gz -k 1 --forbid unreachable.txt --costs prices.csv -o grid.cnf",
    )
    parser.add_file("graph", help="an edge list, a matrix or a graph file, perhaps compressed")
    parser.add_failure_options()
    add_graph_options(parser)
    parser.add_file("--require", help="nodes that must have a sensor, one a line")
    parser.add_file("--forbid", help="nodes that cannot have a sensor, one a line")
    parser.add_file("--costs", help="lines of a node and the cost of its sensor (default cost: 1)")
    parser.add_argument(
        "--cardinality",
        choices=("auto", *ENCODERS),
        default="auto",
        help="how PBLib encodes 'at most k' (default: card, or tiled for a very large network)",
    )
    return parser


def run(arguments: Namespace) -> int:
    check_streams(arguments.output, arguments.graph, arguments.require, arguments.forbid, arguments.costs)
    graph = load_graph(arguments)
    index = NodeIndex(graph.names)
    formula = encode(
        graph,
        arguments.k,
        one_step=arguments.one_step,
        require=() if arguments.require is None else index.nodes(*load_text(arguments.require)),
        forbid=() if arguments.forbid is None else index.nodes(*load_text(arguments.forbid)),
        costs=None if arguments.costs is None else read_costs(*load_text(arguments.costs), index),
        cardinality=arguments.cardinality,
    )
    write(arguments.output, dimacs_blocks(formula))
    return 0
