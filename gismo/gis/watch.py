"""The view of a running search from outside: its clock, its progress and its best answer so far."""

import math
import sys
import time
from dataclasses import dataclass

from gismo.arrays import Flags

__all__ = ["Incumbent", "TimeUp", "Watch"]


class TimeUp(Exception):
    """The time limit has passed."""


@dataclass(frozen=True, eq=False, repr=False)
class Incumbent:
    """A valid support. During the first pass groups still leave it, each once that is proven safe."""

    support: Flags
    minimal: bool = False


class Watch:
    """Written by the search, and safe to read from another thread at any moment."""

    def __init__(self, deadline: float = math.inf) -> None:
        self.deadline = deadline
        self.best: Incumbent | None = None
        self.bound: int | None = None
        self.engine = "none"
        # How many lost groups an answer has to survive.
        self.spare = 0
        self.phase = "reading"
        self.done = self.total = 0
        self._phase_began = time.monotonic()

    def begin(self, phase: str, total: int = 0) -> None:
        self.phase, self.done, self.total = phase, 0, total
        self._phase_began = time.monotonic()

    def note(self, figures: str) -> None:
        # Whoever listens has imported it, and the others are spared the time.
        if logging := sys.modules.get("logging"):
            seconds = time.monotonic() - self._phase_began
            logging.getLogger(__name__).info("%s: %s (%.2f s)", self.phase, figures, seconds)

    def seconds_left(self) -> float:
        """Raises `TimeUp` when there are none."""
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise TimeUp
        return left
