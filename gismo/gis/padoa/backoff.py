"""Trying a means less and less often while it keeps failing."""

__all__ = ["Backoff"]


class Backoff:
    """After `grace` failures in a row, each further one doubles the number of turns that the means sits out.

    >>> backoff, turns = Backoff(1), []
    >>> for turn in range(12):
    ...     if backoff.is_due():
    ...         turns.append(turn)
    ...         backoff.note(False)
    >>> turns
    [0, 1, 4, 9]
    """

    def __init__(self, grace: int) -> None:
        self._grace = grace
        self._failures = self._rest = 0

    def is_due(self) -> bool:
        """Takes a turn."""
        self._rest -= 1
        return self._rest < 0

    def note(self, succeeded: bool) -> None:
        self._failures = 0 if succeeded else self._failures + 1
        self._rest = 2 ** (self._failures - self._grace) if self._failures > self._grace else 0
