"""A progress bar on a terminal, which a quick run neither shows nor loads."""

import os
import time
from typing import Any

__all__ = ["ProgressBar"]

_SECONDS_BEFORE_PROGRESS = 1.5
_SECONDS_BETWEEN_DRAWINGS = 0.09


class ProgressBar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _SECONDS_BEFORE_PROGRESS
        self._bar: Any = None

    def show(self, phase: str, done: float, total: float, figures: str) -> None:
        """With a `total` of 0, only the time is shown."""
        if (now := time.monotonic()) < self._due:
            return
        self._due = now + _SECONDS_BETWEEN_DRAWINGS
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(leave=False, nrows=24, bar_format="{desc}")
        bar = self._bar
        # A serial line or a container may report a width of 0.
        bar.ncols = (os.get_terminal_size(2).columns or 80) - 1
        bar.desc, bar.total, bar.n = phase, total, min(done, total)
        bar.bar_format = "{desc} " + ("{percentage:3.0f}% |{bar}| " if total else "") + "{elapsed}{postfix}"
        bar.set_postfix_str(figures)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
