"""The pipeline of an earlier release, to run beside ours."""

from pathlib import Path

from benchmarks.measure import Run, run

RELEASE_HELP = "the folder with the tools of an earlier release"


def place_with(release: Path, graph: Path, k: object) -> Run:
    return run(
        [release / "gics-encode", "-q", graph, "-k", k],
        [release / "gis-solve", "-q"],
        [release / "gis-decode", "--format", "json"],
    )
