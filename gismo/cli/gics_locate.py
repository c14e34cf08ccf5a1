"""gics-locate: from alarms to the failed nodes."""

from argparse import Namespace

from gismo.arrays import ints
from gismo.cli.arguments import Parser
from gismo.cli.inputs import load_text
from gismo.cli.network_input import add_graph_options, load_graph
from gismo.gics.lists import NodeIndex, as_lines
from gismo.gics.locate import locate
from gismo.streams import check_streams, write


def parser() -> Parser:
    parser = Parser(
        "gics-locate",
        "Print the failed nodes that explain the alarms, one a line.\n\n"
        "A reading is 'NAME own' if the sensor's own node failed, or 'NAME near' if it or a neighbour did.\n"
        "Sensors that are not listed stayed silent.",
        "gics-locate network.csv -k 2 --sensors sensors.txt alarms.txt\n"
        "printf 'a near\\nc own\\n' | gics-locate network.csv -k 2 --sensors sensors.txt",
    )
    parser.add_file("graph", help="the network", required=True)
    parser.add_file("readings", help="the sensors that fired")
    parser.add_file("--sensors", help="the nodes with a sensor, one a line", required=True)
    parser.add_failure_options()
    add_graph_options(parser)
    parser.add_effort("the search")
    return parser


def run(arguments: Namespace) -> int:
    check_streams(arguments.output, arguments.graph, arguments.sensors, arguments.readings)
    graph = load_graph(arguments)
    index = NodeIndex(graph.names)
    sensors = index.sensors(*load_text(arguments.sensors))
    own, near = index.readings(*load_text(arguments.readings), set(sensors), arguments.one_step)
    failed = locate(graph, arguments.k, ints(sensors), own, near, one_step=arguments.one_step, effort=arguments.effort)
    write(arguments.output, [as_lines(graph.names[node] for node in failed)])
    return 0
