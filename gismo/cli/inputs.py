"""Loading what the arguments name."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr

from gismo.errors import InputError
from gismo.streams import opened
from gismo.text import read_text

__all__ = ["load_text", "messages_held"]


def load_text(path: str) -> tuple[str, str]:
    """The text, and what to call the file in messages."""
    with opened(path) as (stream, source):
        return read_text(stream, source), source


@contextmanager
def messages_held() -> Iterator[None]:
    """Notes and warnings wait until all input is accepted, so that a refusal is one line."""
    held = io.StringIO()
    try:
        with redirect_stderr(held):
            yield
    except InputError:
        held = io.StringIO()
        raise
    finally:
        if sys.stderr:
            print(held.getvalue(), end="", file=sys.stderr, flush=True)
