"""The default and --minimum beside known bounds on the fewest sensors."""

import argparse
import json
from pathlib import Path
from statistics import geometric_mean

from benchmarks.measure import check_placement, data_file, place, read_rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", type=Path, help="the folder of networks")
    parser.add_argument("--optima", type=Path, help="default: reference/optima.csv beside that folder")
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    ratios, bounds, proof_seconds, closed = [], [], [], 0
    print("network k lower upper default bound minimum status bound seconds check")
    for row in read_rows(arguments.optima or arguments.networks.resolve().parent / "reference/optima.csv"):
        graph, k = data_file(arguments.networks, row["network"]), int(row["k"])
        default = json.loads(place(graph, k).output)
        exact = place(graph, k, "--minimum", "--time-limit", arguments.time_limit)
        answer = json.loads(exact.output)
        figures = answer["count"], answer["status"], answer["bound"], f"{exact.seconds:.1f}"
        print(*row.values(), default["count"], default["bound"], *figures, check_placement(graph, k, exact), flush=True)
        if k <= 2:
            ratios.append(default["count"] / int(row["upper"]))
        if row["lower"] == row["upper"]:
            closed += 1
            bounds.append(default["bound"] / int(row["upper"]))
            proof_seconds += [exact.seconds] * (answer["status"] == "MINIMUM")
    print(f"default / upper, k <= 2: geometric mean {geometric_mean(ratios):.4f}, worst {max(ratios):.4f}")
    print(
        f"default bound / optimum: geometric mean {geometric_mean(bounds):.4f}, {min(bounds):.4f} to {max(bounds):.4f}"
    )
    print(f"the default bound is the optimum on {bounds.count(1)}")
    print(
        f"--minimum proved {len(proof_seconds)} of the {closed} closed rows, the slowest in {max(proof_seconds):.1f} s"
    )


if __name__ == "__main__":
    main()
