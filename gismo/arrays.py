"""Lists of lists as flat NumPy arrays, so that no literal or edge is a Python object."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Flags", "Indices", "Ints", "Longs", "Ragged", "distinct", "flags_at", "ints", "reserve"]

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Indices = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def ints(values: ArrayLike = ()) -> Ints:
    return np.ascontiguousarray(values, dtype=np.int32)


def flags_at(indices: Indices | list[int], length: int) -> Flags:
    flags = np.zeros(length, dtype=np.bool_)
    flags[indices] = True
    return flags


def reserve(size: int) -> None:
    """Raises `MemoryError` unless this many bytes can be had. Libraries that abort when memory runs out need that."""
    np.empty(size, dtype=np.uint8)


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    """The sorted distinct values. On large integer arrays this is many times faster than np.unique."""
    values = np.sort(values)
    first = np.ones(len(values), dtype=np.bool_)
    first[1:] = values[1:] != values[:-1]
    return values[first]


@dataclass(frozen=True, eq=False)
class Ragged:
    """Rows of integers: row i is ``values[starts[i]:starts[i + 1]]``.

    >>> list(Ragged.of([[2], [0, 2]]).transposed(3))
    [[1], [], [0, 1]]
    """

    values: Ints
    starts: Longs

    @staticmethod
    def from_sizes(values: ArrayLike, sizes: ArrayLike) -> "Ragged":
        return Ragged(ints(values), np.concatenate(([0], np.cumsum(sizes, dtype=np.int64))))

    @staticmethod
    def of(rows: Iterable[Iterable[int]] = ()) -> "Ragged":
        lists = [list(row) for row in rows]
        return Ragged.from_sizes([value for row in lists for value in row], [len(row) for row in lists])

    @staticmethod
    def from_pairs(rows: Indices, values: Indices, count: int) -> "Ragged":
        """`count` rows, each sorted and without repeats, from pairs of a row and a value >= 0."""
        pairs = distinct(rows.astype(np.int64) << 32 | values)
        return Ragged.from_sizes(pairs & 0xFFFFFFFF, np.bincount(pairs >> 32, minlength=count))

    @staticmethod
    def from_terminated(flat: Ints) -> "Ragged":
        """Rows from a flat array in which each ends with 0, as in DIMACS."""
        return Ragged.from_sizes(flat[flat != 0], np.diff(np.flatnonzero(flat == 0), prepend=-1) - 1)

    def terminated(self) -> Ints:
        return np.insert(self.values, self.starts[1:], 0)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, row: int) -> Ints:
        return self.values[self.starts[row] : self.starts[row + 1]]

    def __iter__(self) -> Iterator[list[int]]:
        values = self.values.tolist()
        return (values[start:end] for start, end in pairwise(self.starts.tolist()))

    def __add__(self, other: "Ragged") -> "Ragged":
        values = np.concatenate((self.values, other.values))
        return Ragged(values, np.concatenate((self.starts, other.starts[1:] + len(self.values))))

    @property
    def sizes(self) -> Longs:
        return np.diff(self.starts)

    @property
    def owners(self) -> Ints:
        """The row of each value."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.sizes)

    def count(self, marked: Flags) -> Longs:
        """How many marked values each row has, given one flag a value."""
        return np.diff(np.concatenate(([0], np.cumsum(marked)))[self.starts])

    def take(self, rows: Indices | Flags) -> "Ragged":
        sizes = self.sizes[rows]
        shift = np.repeat(self.starts[:-1][rows] - (np.cumsum(sizes) - sizes), sizes)
        return Ragged.from_sizes(self.values[shift + np.arange(len(shift))], sizes)

    def where(self, marked: Flags) -> "Ragged":
        """The same rows with only their marked values."""
        return Ragged.from_sizes(self.values[marked], self.count(marked))

    def with_values(self, values: ArrayLike) -> "Ragged":
        return Ragged(ints(values), self.starts)

    def transposed(self, count: int) -> "Ragged":
        """For each value below `count`, the rows that hold it."""
        return Ragged.from_pairs(self.values, self.owners, count)
