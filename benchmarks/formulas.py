"""gis-solve --all-variables beside Arjun, or else beside its recorded results."""

import argparse
import gzip
import tempfile
from pathlib import Path
from statistics import geometric_mean

from benchmarks.measure import data_file, read_rows, run, support_size, tool, verdict

SLOW_SECONDS = 0.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", type=Path, help="the folder of CNF files")
    parser.add_argument("--arjun", type=Path, help="Arjun's executable")
    parser.add_argument("--recorded", type=Path, help="default: reference/arjun.csv beside that folder")
    parser.add_argument("--time-limit", type=float, default=40)
    parser.add_argument("--check", action="store_true", help="also run gis-check, with and without --all-variables")
    arguments = parser.parse_args()
    limit = "--time-limit", arguments.time_limit
    sizes, times = [], []
    print("file support seconds arjun_support arjun_seconds checks")
    for row in read_rows(arguments.recorded or arguments.formulas.resolve().parent / "reference/arjun.csv"):
        path = data_file(arguments.formulas, row["file"])
        ours = run(tool("gis-solve", "-q", path, "--all-variables", *limit))
        size = support_size(ours.output)
        peer_size, peer_seconds = int(row["arjun_support"] or 0) or None, float(row["arjun_seconds"] or "inf")
        if arguments.arjun:
            peer_size, peer_seconds = run_arjun(arguments.arjun, path, arguments.time_limit)
        checks = []
        if arguments.check:
            as_given = run(tool("gis-solve", "-q", path, *limit))
            for answer, options in ((ours, ["--all-variables"]), (as_given, [])):
                checks.append(verdict(run(tool("gis-check", "-q", path, *options, *limit), stdin=answer.output)))
        print(row["file"], size, f"{ours.seconds:.2f}", peer_size, f"{peer_seconds:.2f}", *checks, flush=True)
        if size and peer_size:
            sizes.append(size / peer_size)
            times += [ours.seconds / peer_seconds] * (peer_seconds >= SLOW_SECONDS)
    for what, ratios in (("support", sizes), (f"time where Arjun needs {SLOW_SECONDS} s", times)):
        if ratios:
            print(f"{what}, ours / Arjun's: geometric mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}")


def run_arjun(executable: Path, path: Path, timeout: float) -> tuple[int | None, float]:
    """Arjun gets a plain copy with no projection set and one header."""
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    lines = content.splitlines(keepends=True)
    with tempfile.NamedTemporaryFile(suffix=".cnf") as plain:
        plain.write(next(line for line in lines if line.startswith(b"p")))
        plain.writelines(line for line in lines if not line.startswith((b"c", b"p")))
        plain.flush()
        peer = run([executable, plain.name], timeout=timeout)
    return support_size(peer.output), peer.seconds


if __name__ == "__main__":
    main()
