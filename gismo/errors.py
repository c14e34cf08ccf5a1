"""What can go wrong, each with the exit status that the tools give it."""

import warnings

__all__ = ["GismoError", "GismoWarning", "Impossible", "InputError", "Undecided", "excerpt", "warn"]


class GismoError(Exception):
    """An outcome that a tool reports in one line."""

    exit_status = 2


class InputError(GismoError, ValueError):
    """Bad input, with the file and line where they are known."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(_located(cause, source, line))


class Impossible(GismoError):
    """The answer is no: no placement or support exists, or the given one fails."""

    exit_status = 1


class Undecided(GismoError):
    """The budget ran out before there was an answer."""

    exit_status = 3


class GismoWarning(UserWarning):
    """Input that was accepted, in a way that its owner should know about."""


def warn(cause: str, source: str | None = None, line: int | None = None) -> None:
    warnings.warn(_located(cause, source, line), GismoWarning, stacklevel=2)


def excerpt(text: str | bytes, length: int = 40) -> str:
    """A piece of the input, quoted and short enough for a one-line message."""
    if isinstance(text, bytes):
        text = text[: 4 * length + 1].decode(errors="replace")
    return repr(text if len(text) <= length else text[:length] + "...")


def _located(cause: str, source: str | None, line: int | None) -> str:
    if source is None:
        return cause
    return f"{source}: {cause}" if line is None else f"{source}: line {line}: {cause}"
