"""At-most-k constraints from PBLib.

PBLib's own choice of encoder can be ten times too large at scale, so `auto` chooses here.
"""

import re
from collections.abc import Iterator
from itertools import chain
from math import log2

import numpy as np
from pypblib import pblib

from gismo.arrays import Ints, ints

__all__ = ["ENCODERS", "at_most_k", "choose_encoder", "estimated_clauses", "hint_comment", "read_hints"]

_PBLIB_ENCODERS = {
    "card": (pblib.AMK_CARD, pblib.AMO_KPRODUCT),
    "bdd": (pblib.AMK_BDD, pblib.AMO_BDD),
    "pblib": (pblib.AMK_BEST, pblib.AMO_BEST),
}
ENCODERS = (*_PBLIB_ENCODERS, "tiled")
# Tiles propagate less, so they start where a SAT solver is out of its depth anyway.
_TILED_FROM = 50_000
_TILE_INPUTS = 2048
_HINT = re.compile(r"c\s+atmost\s+([0-9]{1,9})\s+(\w+)\s*")
_PAPER_HINT = re.compile(r"c\s+k:\s+([0-9]{1,9})\s*")


def choose_encoder(count: int) -> str:
    return "tiled" if count >= _TILED_FROM else "card"


def estimated_clauses(count: int, k: int, encoder: str) -> int:
    """The size of an encoding to within a small factor, without building it."""
    if k >= count:
        return 0
    if encoder == "bdd":
        return 2 * (k + 1) * (count - k)
    return int(count * (log2(min(k, count - k) + 1) + 1) ** 2 * 2 / 3)


def at_most_k(inputs: Ints, k: int, first_free: int, encoder: str) -> Iterator[Ints]:
    """Flat blocks of clauses that allow at most k true inputs, with new variables from `first_free` on.

    >>> [block.tolist() for block in at_most_k(ints([1, 2, 3]), 2, 4, "card")]
    [[-3, -2, -1, 0]]
    """
    if k >= len(inputs):
        return
    if encoder == "tiled":
        yield from _tiled(inputs, k, first_free)
    else:
        yield _encode(inputs.tolist(), k, first_free, encoder)


def _encode(literals: list[int], k: int, first_free: int, encoder: str) -> Ints:
    config = pblib.PBConfig()
    config.set_AMK_Encoder(_PBLIB_ENCODERS[encoder][0])
    config.set_AMO_Encoder(_PBLIB_ENCODERS[encoder][1])
    clauses: list[list[int]] = []
    pblib.Pb2cnf(config).encode_at_most_k(literals, k, clauses, first_free)
    for clause in clauses:
        clause.append(0)
    return np.fromiter(chain.from_iterable(clauses), dtype=np.int32)


def _tiled(inputs: Ints, k: int, first_free: int) -> Iterator[Ints]:
    """Encode one tile and stamp it out: a tile has no more true inputs than true outputs.

    At most k of (the inputs and k negated outputs) says just that. The outputs feed the next level.
    """
    width = max(_TILE_INPUTS, 8 * k)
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
        if (hint := _HINT.fullmatch(comment)) and hint[2] in ENCODERS:
            yield int(hint[1]), hint[2]
        elif hint := _PAPER_HINT.fullmatch(comment):
            yield int(hint[1]), "pblib"
