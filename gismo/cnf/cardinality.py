"""At-most-k constraints from PBLib.

PBLib's own choice of encoder can be ten times too large at scale, so `auto` chooses here.
"""

import re
from collections.abc import Iterator
from itertools import chain
from math import ceil, log2

import numpy as np

from gismo.arrays import Ints, ints, reserve
from gismo.errors import InputError

__all__ = ["ENCODERS", "at_most_k", "choose_encoder", "estimated_clauses", "hint_comment", "read_hints"]

_PBLIB_ENCODERS = {
    "card": ("AMK_CARD", "AMO_KPRODUCT"),
    "bdd": ("AMK_BDD", "AMO_BDD"),
    "pblib": ("AMK_BEST", "AMO_BEST"),
}
ENCODERS = (*_PBLIB_ENCODERS, "tiled")
# Tiles propagate less, so they start where a SAT solver is out of its depth anyway.
_TILED_FROM = 50_000
_TILE_INPUTS = 2048
MAX_CLAUSES = 200_000_000
# Left to choose, PBLib builds each encoding of up to this many clauses on trial, and takes an adder beyond it.
_MOST_TRIAL_CLAUSES = 1_000_000
_ADDER_CLAUSES_AN_INPUT = 21
# Peak bytes for each estimated clause: in PBLib and the lists that it returns, and in flat arrays with one copy.
_PBLIB_BYTES = {"card": 320, "bdd": 380, "pblib": 380}
_FLAT_BYTES = 40
_HINT = r"c\s+atmost\s+([0-9]{1,9})\s+(\w+)\s*"
_PAPER_HINT = r"c\s+k:\s+([0-9]{1,9})\s*"


def choose_encoder(count: int) -> str:
    return "tiled" if count >= _TILED_FROM else "card"


def estimated_clauses(count: int, k: int, encoder: str) -> int:
    """The size of an encoding to within a small factor, without building it."""
    if k >= count:
        return 0
    if k == count - 1:
        return 1
    if encoder == "bdd":
        return 2 * (k + 1) * (count - k)
    if encoder == "pblib" and k > 1 and count * ceil(log2(count)) ** 2 > _MOST_TRIAL_CLAUSES:
        return _ADDER_CLAUSES_AN_INPUT * count
    return int(count * (log2(min(k, count - k) + 1) + 1) ** 2 * 2 / 3)


def estimated_bytes(count: int, k: int, encoder: str) -> int:
    """The most memory that building an encoding takes."""
    clauses = estimated_clauses(count, k, encoder)
    if encoder == "tiled":
        largest_call = estimated_clauses(min(count, _tile_width(k) + k), k, "card")
        return _PBLIB_BYTES["card"] * largest_call + _FLAT_BYTES * clauses
    trial = min(estimated_clauses(count, k, "bdd"), _MOST_TRIAL_CLAUSES) if encoder == "pblib" else 0
    return _PBLIB_BYTES[encoder] * max(clauses, trial)


def _refuse_too_large(count: int, k: int, encoder: str) -> None:
    """Raises `InputError` beyond the limit on clauses, or beyond the memory at hand, where PBLib would abort."""
    what = f"at most {k:,} of {count:,} is too large to encode as {encoder}"
    if (clauses := estimated_clauses(count, k, encoder)) > MAX_CLAUSES:
        raise InputError(f"{what}: about {clauses:,} clauses, and the limit is {MAX_CLAUSES:,}; lower k")
    size = estimated_bytes(count, k, encoder)
    try:
        reserve(size)
    except MemoryError:
        raise InputError(f"{what}: it needs about {size / 2**30:.1f} GiB, which cannot be had; lower k") from None


def at_most_k(inputs: Ints, k: int, first_free: int, encoder: str) -> Iterator[Ints]:
    """Flat blocks of clauses that allow at most k true inputs, with new variables from `first_free` on.

    Raises `InputError` if they are too many for the limit or for the memory at hand.

    >>> [block.tolist() for block in at_most_k(ints([1, 2, 3]), 2, 4, "card")]
    [[-3, -2, -1, 0]]
    """
    if k >= len(inputs):
        return
    _refuse_too_large(len(inputs), k, encoder)
    if encoder == "tiled":
        yield from _tiled(inputs, k, first_free)
    else:
        yield _encode(inputs.tolist(), k, first_free, encoder)


def _encode(literals: list[int], k: int, first_free: int, encoder: str) -> Ints:
    from pypblib import pblib

    config = pblib.PBConfig()
    config.set_AMK_Encoder(getattr(pblib, _PBLIB_ENCODERS[encoder][0]))
    config.set_AMO_Encoder(getattr(pblib, _PBLIB_ENCODERS[encoder][1]))
    clauses: list[list[int]] = []
    pblib.Pb2cnf(config).encode_at_most_k(literals, k, clauses, first_free)
    for clause in clauses:
        clause.append(0)
    return np.fromiter(chain.from_iterable(clauses), dtype=np.int32)


def _tile_width(k: int) -> int:
    return max(_TILE_INPUTS, 8 * k)


def _tiled(inputs: Ints, k: int, first_free: int) -> Iterator[Ints]:
    """Encode one tile and stamp it out: a tile has no more true inputs than true outputs.

    At most k of (the inputs and k negated outputs) says just that. The outputs feed the next level.
    """
    width = _tile_width(k)
    if len(inputs) > width:
        tile = _encode([*range(1, width + 1), *range(-width - k, -width)], k, width + k + 1, "card")
        signs, variables = np.sign(tile), np.abs(tile)
        fresh_count = int(variables.max()) - width
    while len(inputs) > width:
        tiled = len(inputs) // width * width
        outputs = []
        for block in inputs[:tiled].reshape(-1, width):
            fresh = np.arange(first_free, first_free + fresh_count, dtype=np.int32)
            first_free += fresh_count
            outputs.append(fresh[:k].copy())
            yield np.concatenate((ints([0]), block, fresh))[variables] * signs
        inputs = np.concatenate((*outputs, inputs[tiled:]))
    yield from at_most_k(inputs, k, first_free, "card")


def hint_comment(k: int, encoder: str) -> str:
    return f"c atmost {k} {encoder}"


def read_hints(comments: list[str]) -> Iterator[tuple[int, str]]:
    """The k and encoder that comments claim. A claim saves a search, and proves nothing."""
    for comment in comments:
        if (hint := re.fullmatch(_HINT, comment)) and hint[2] in ENCODERS:
            yield int(hint[1]), hint[2]
        elif hint := re.fullmatch(_PAPER_HINT, comment):
            yield int(hint[1]), "pblib"
