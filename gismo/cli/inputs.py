"""Loading the lists that the arguments name."""

from gismo.streams import opened
from gismo.text import read_text

__all__ = ["load_text"]


def load_text(path: str) -> tuple[str, str]:
    """The text, and what to call the file in messages."""
    with opened(path) as (stream, source):
        return read_text(stream, source), source
