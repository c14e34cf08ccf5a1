"""The links of a network, one for each that its file lists."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from gismo.arrays import Flags, Ints

__all__ = ["Links"]


@dataclass(frozen=True)
class Links:
    """Link i runs from node ``tails[i]`` to ``heads[i]``, and only that way if ``directed[i]``.

    `lengths` is called only when they are needed, so that a bad one stops no other job. It gives them exactly as
    written, in `unit`, or raises `InputError` with the line. `None` stands for what the file does not say.
    """

    tails: Ints
    heads: Ints
    names: list[str] | None = None
    directed: Flags | None = None
    lengths: Callable[[], list[Decimal]] | None = None
    unit: str | None = None

    def __len__(self) -> int:
        return len(self.tails)
