"""The pipeline on generated road-like networks, one ten times the other."""

import argparse
import json
import math
import random
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.measure import check_placement, place

EDGES_A_NODE = 1_550_000 / 1_100_000


def write_roads(path: Path, nodes: int) -> None:
    """Some of the streets of a square grid, with shuffled names and lines, so that no order helps."""
    rng = random.Random(0)
    side = math.isqrt(nodes)
    streets = [(node, node + 1) for node in range(nodes - 1) if (node + 1) % side]
    streets += [(node, node + side) for node in range(nodes - side)]
    streets = rng.sample(streets, round(EDGES_A_NODE * nodes))
    names = rng.sample(range(nodes), nodes)
    isolated = set(range(nodes)).difference(*zip(*streets, strict=True))
    with path.open("w") as stream:
        stream.writelines(f"{names[one]} {names[other]}\n" for one, other in streets)
        stream.writelines(f"{names[node]}\n" for node in isolated)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=1_100_000)
    parser.add_argument("-k", type=int, nargs="+", default=[1, 2, 16])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        graphs = {nodes: Path(folder, f"{nodes}.txt") for nodes in (arguments.nodes // 10, arguments.nodes)}
        # Elsewhere, because a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(2) as pool:
            list(pool.map(write_roads, graphs.values(), graphs))
        for k in arguments.k:
            runs = [place(graph, k) for graph in graphs.values()]
            for (nodes, graph), each in zip(graphs.items(), runs, strict=True):
                figures = f"{json.loads(each.output)['count']} sensors, {each.seconds:.1f} s, {each.megabytes:.0f} MB"
                print(f"k={k} {nodes} nodes: {figures}, check {check_placement(graph, k, each)}")
            small, large = runs
            print(
                f"    time x{large.seconds / small.seconds:.1f}, memory x{large.megabytes / small.megabytes:.1f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
