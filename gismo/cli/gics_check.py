"""gics-check: do these sensors identify every failure?"""

from argparse import Namespace

from gismo.arrays import ints
from gismo.cli.arguments import Parser
from gismo.cli.inputs import load_text
from gismo.cli.network_input import add_graph_options, load_graph
from gismo.gics.check import find_confusion
from gismo.gics.lists import NodeIndex
from gismo.streams import check_streams, write


def parser() -> Parser:
    parser = Parser(
        "gics-check",
        "Check a placement against its network. If it fails, print two sets of failures that it confuses.",
        "gics-check network.csv -k 2 sensors.txt\n"
        "gics-encode network.csv -k 2 | gis-solve | gis-decode | gics-check network.csv -k 2",
    )
    parser.add_file("graph", help="the network", required=True)
    parser.add_file("sensors", help="the nodes with a sensor, one a line")
    parser.add_failure_options()
    add_graph_options(parser)
    parser.add_effort("the check")
    return parser


def run(arguments: Namespace) -> int:
    check_streams(arguments.output, arguments.graph, arguments.sensors)
    graph = load_graph(arguments)
    sensors = NodeIndex(graph.names).sensors(*load_text(arguments.sensors))
    confusion = find_confusion(graph, arguments.k, ints(sensors), one_step=arguments.one_step, effort=arguments.effort)
    if confusion:
        verdict = f"not valid: {confusion.describe(graph)}"
    else:
        verdict = f"valid: {len(sensors)} sensors identify every set of at most {arguments.k} failed nodes"
    write(arguments.output, [f"{verdict}\n".encode()])
    return int(confusion is not None)
