"""The line that gis-solve ends with on a terminal."""

from gismo.cnf.result import Result
from gismo.gis.problem import Problem
from gismo.gis.watch import Watch

__all__ = ["summary"]


def summary(problem: Problem, result: Result, watch: Watch, seconds: float) -> str:
    bound = "" if result.bound is None else f", bound {result.bound:f}"
    return (
        f"gis-solve: kept {len(result.groups):,} of {len(problem.groups):,} groups, {result.status}{bound}, "
        f"{watch.engine} engine, {seconds:.2f} s"
    )
