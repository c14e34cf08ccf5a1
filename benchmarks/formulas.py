"""gis-solve beside Arjun on formulas, and its SAT engine beside the reference gismo on a network."""

import argparse
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from benchmarks.measure import Command, Run, run, support_size, tool, verdict
from gismo.text import read_bytes

SLOW_SECONDS = 0.5
# Contenders take turns for this many rounds, or until that has taken this long. Each is given its median time.
MOST_ROUNDS, ENOUGH_SECONDS = 5, 6
_MULTIPLIER = re.compile(r"^c MUST MULTIPLY BY ([0-9]+)$", re.MULTILINE)


@dataclass(frozen=True)
class Row:
    """Our figures over Arjun's, on a file that it finishes."""

    size: float
    seconds: float
    cpu_seconds: float
    is_slow: bool


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", type=Path, nargs="*", help="folders of CNF files, taken as they stand")
    parser.add_argument("--all-variables", type=Path, metavar="FOLDER", help="one whose projection sets are left out")
    parser.add_argument("--arjun", type=Path, help="Arjun's executable")
    parser.add_argument("--time-limit", type=float, default=60, help="for each run on a formula (default: 60)")
    parser.add_argument("--check", action="store_true", help="run gis-check on each of our answers")
    parser.add_argument("--network", type=Path, help="solve this at k = 1 and 2 with --engine sat")
    parser.add_argument("--gismo", type=Path, help="the reference gismo's executable")
    arguments = parser.parse_args()
    folders = [(folder, False) for folder in arguments.formulas]
    folders += [(arguments.all_variables, True)] if arguments.all_variables else []
    with tempfile.TemporaryDirectory() as scratch:
        everything: list[Row] = []
        for folder, all_variables in folders:
            rows = list(compare_folder(folder, all_variables, Path(scratch), arguments))
            summarise(folder.name, rows)
            everything += rows
        if len(folders) > 1:
            summarise("all", everything)
        for k in (1, 2) if arguments.network else ():
            compare_network(arguments.network, k, arguments.gismo, Path(scratch))


def compare_folder(folder: Path, all_variables: bool, scratch: Path, arguments: argparse.Namespace) -> Iterator[Row]:
    ours, theirs = scratch / "ours.cnf", scratch / "theirs.cnf"
    options = "-q", ours, "--weights", "optshow", "--time-limit", arguments.time_limit
    print("file support status seconds cpu arjun_support arjun_seconds arjun_cpu check")
    for path in sorted(folder.glob("*.cnf*")):
        unpack(path, ours, theirs, all_variables)
        peers: list[tuple[Command, float]] = [([arguments.arjun, theirs], arguments.time_limit)] * bool(arguments.arjun)
        answer, *peer = in_turns((tool("gis-solve", *options), 2 * arguments.time_limit), *peers)
        size, peer_size = support_size(answer.output), arjun_size(peer[0]) if peer else None
        check = verdict(run(tool("gis-check", *options), stdin=answer.output)) if arguments.check else ""
        status = answer.output.split()[-1] if answer.output else "ERROR"
        print(path.name, size, status, times(answer), peer_size, *map(times, peer), check, flush=True)
        if size is not None and peer_size is not None:
            seconds, cpu_seconds = answer.seconds / peer[0].seconds, answer.cpu_seconds / peer[0].cpu_seconds
            yield Row(max(size, 1) / max(peer_size, 1), seconds, cpu_seconds, peer[0].seconds >= SLOW_SECONDS)


def unpack(path: Path, ours: Path, theirs: Path, all_variables: bool) -> None:
    """Both get plain text with one header. Arjun's has no weights, so that it too looks for the smallest support."""
    with path.open("rb") as stream:
        lines = read_bytes(stream, str(path)).splitlines(keepends=True)
    left_out = (b"p", b"c ind", b"c p show") if all_variables else (b"p",)
    header = next(line for line in lines if line.startswith(b"p"))
    lines = [header, *(line for line in lines if not line.startswith(left_out))]
    ours.write_bytes(b"".join(lines))
    theirs.write_bytes(b"".join(line for line in lines if not line.startswith((b"c p weight", b"c t "))))


def arjun_size(peer: Run) -> int | None:
    """Arjun turns each free variable into a factor of 2, while a support holds it. With no model the factor is 0."""
    size, multiplier = support_size(peer.output), _MULTIPLIER.search(peer.output)
    if peer.status or size is None or not multiplier:
        return None
    factor = int(multiplier[1])
    return size + factor.bit_length() - 1 if factor else 0


def compare_network(graph: Path, k: int, peer: Path | None, scratch: Path) -> None:
    """Both are timed on the same finished file, in which a sensor is two variables."""
    formula = scratch / "network.cnf"
    run(tool("gics-encode", "-q", graph, "-k", k, "-o", formula))
    commands = [tool("gis-solve", "-q", formula, "--engine", "sat"), *([[peer, formula]] if peer else [])]
    runs = in_turns(*((command, 3600) for command in commands), enough_seconds=120, most_rounds=3)
    for name, each in zip(("--engine sat", "the reference"), runs, strict=False):
        print(f"{graph.name} k={k} {name}: {(support_size(each.output) or 0) // 2} sensors, wall and cpu {times(each)}")
    if peer:
        wall, cpu = runs[1].seconds / runs[0].seconds, runs[1].cpu_seconds / runs[0].cpu_seconds
        print(f"    {wall:.1f} times faster, and {cpu:.1f} in CPU time", flush=True)


def in_turns(
    *contenders: tuple[Command, float], most_rounds: int = MOST_ROUNDS, enough_seconds: float = ENOUGH_SECONDS
) -> list[Run]:
    """The median run of each command, which comes with its timeout. A change in load then falls on all alike."""
    rounds: list[list[Run]] = []
    while len(rounds) < most_rounds and sum(each.seconds for runs in rounds for each in runs) < enough_seconds:
        rounds.append([run(command, timeout=timeout) for command, timeout in contenders])
    return [sorted(runs, key=lambda each: each.seconds)[len(runs) // 2] for runs in zip(*rounds, strict=True)]


def times(each: Run) -> str:
    return f"{each.seconds:.3f} {each.cpu_seconds:.3f}"


def summarise(title: str, rows: list[Row]) -> None:
    for what, ratios in (
        ("support", [row.size for row in rows]),
        ("time", [row.seconds for row in rows]),
        ("CPU time", [row.cpu_seconds for row in rows]),
        (f"time where Arjun needs {SLOW_SECONDS} s", [row.seconds for row in rows if row.is_slow]),
    ):
        if ratios:
            figures = f"geometric mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}"
            print(f"{title}: {what}, ours / Arjun's on {len(ratios)} files: {figures}", flush=True)


if __name__ == "__main__":
    main()
