"""Running a search in its own thread, so that the clock and signals are heard while native code runs."""

import math
import os
import signal
import threading
import time
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

from gismo.gis.watch import Watch

__all__ = ["supervise"]

_SIGNALS = {signal.SIGINT, signal.SIGTERM}
_TICK_SECONDS = 0.1
_SECONDS_BEFORE_PROGRESS = 1.5
_STACK_BYTES = 64 << 20


def supervise(search: Callable[[], object], watch: Watch, *, show_progress: bool) -> int:
    """Wait for the search, its deadline or a signal, and return the signal's number or 0.

    The search may still be running afterwards; its best answer is in the watch.
    """
    events: SimpleQueue[int | BaseException] = SimpleQueue()

    def work() -> None:
        try:
            search()
            events.put(0)
        except BaseException as fault:
            events.put(fault)

    def listen() -> None:
        events.put(signal.sigwait(_SIGNALS))
        # `timeout` signals both a process and its group, so a repeat counts only after a moment.
        first = time.monotonic()
        while (number := signal.sigwait(_SIGNALS)) and time.monotonic() < first + 1:
            pass
        os._exit(128 + number)

    # Blocked signals reach only sigwait, whatever handlers the SAT solver installs.
    signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
    threading.stack_size(_STACK_BYTES)
    for target in (listen, work):
        threading.Thread(target=target, daemon=True).start()

    bar = _ProgressBar(watch) if show_progress else None
    event: int | BaseException | None = None
    while event is None:
        try:
            event = events.get(timeout=_TICK_SECONDS)
        except Empty:
            if time.monotonic() >= watch.deadline:
                event = 0
            elif bar:
                bar.update()
    watch.deadline = -math.inf
    if bar:
        bar.close()
    if isinstance(event, BaseException):
        raise event
    return event


class _ProgressBar:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._due = time.monotonic() + _SECONDS_BEFORE_PROGRESS
        self._bar: Any = None

    def update(self) -> None:
        watch = self._watch
        if time.monotonic() < self._due:
            return
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(leave=False, nrows=24, bar_format="{desc}")
        bar = self._bar
        # A serial line or a container may report a width of 0.
        bar.ncols = (os.get_terminal_size(2).columns or 80) - 1
        bar.desc, bar.total, bar.n = f"gis-solve: {watch.phase}", watch.total, min(watch.done, watch.total)
        bar.bar_format = "{desc} " + ("{percentage:3.0f}% |{bar}| " if watch.total else "") + "{elapsed}{postfix}"
        bar.set_postfix_str(f"{watch.best.support.sum():,} groups kept" if watch.best else "")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
