"""The whole pipeline beside the reference gismo, or else beside --engine sat."""

import argparse
import json
import tempfile
from pathlib import Path

from benchmarks.measure import Run, data_file, place, run, support_size, tool

FIVE_ROOMS = Path(__file__).parent.parent / "examples/five-rooms.txt"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", type=Path, help="the folder of networks")
    parser.add_argument("--peer", type=Path, help="the reference gismo's executable")
    arguments = parser.parse_args()
    grid = data_file(arguments.networks, "power-US-Grid.mtx")
    for k in (1, 2):
        if arguments.peer:
            # The peer is timed on a finished file; our times include encoding and decoding.
            with tempfile.NamedTemporaryFile(suffix=".cnf") as formula:
                run(tool("gics-encode", grid, "-k", k, "-o", formula.name))
                baseline = run([arguments.peer, formula.name, "--maxc", 5000])
            sensors = (support_size(baseline.output) or 0) // 2
            print(f"{grid.name} k={k} peer: {sensors} sensors, {baseline.seconds:.2f} s")
        else:
            baseline = place(grid, k, "--engine", "sat")
        for options in ((), ("--order", "reverse"), ("--engine", "sat")):
            ours = report(grid, k, *options)
            print(f"    {baseline.seconds / ours.seconds:.1f} times faster than {arguments.peer or '--engine sat'}")
    report(FIVE_ROOMS, 1)
    for name in ("ca-CondMat.mtx", "ca-citeseer.mtx"):
        report(data_file(arguments.networks, name), 2)


def report(graph: Path, k: int, *options: str) -> Run:
    """The median of three runs."""
    middle = sorted((place(graph, k, *options) for _ in range(3)), key=lambda each: each.seconds)[1]
    figures = f"{json.loads(middle.output)['count']} sensors, {middle.seconds:.2f} s, {middle.megabytes:.0f} MB"
    print(f"{graph.name} k={k} {' '.join(options) or 'default'}: {figures}", flush=True)
    return middle


if __name__ == "__main__":
    main()
