"""XOR lines as plain clauses."""

from itertools import product

from gismo.arrays import Ints, Ragged, ints

__all__ = ["xor_clauses"]

_WIDTH = 4


def xor_clauses(xors: Ints, variables: int) -> tuple[Ints, int]:
    """The clauses, with long XORs cut into short ones by new variables, and the new variable count.

    >>> xor_clauses(ints([1, 2, 0]), 2)[0].tolist()
    [1, 2, 0, -1, -2, 0]
    """
    flat: list[int] = []
    for literals in Ragged.from_terminated(xors):
        pieces = []
        while len(literals) > _WIDTH:
            variables += 1
            pieces.append([*(literals.pop() for _ in range(_WIDTH - 1)), -variables])
            literals.append(variables)
        for piece in (*pieces, literals):
            for signs in product((1, -1), repeat=len(piece)):
                if signs.count(-1) % 2 == 0:
                    flat += [*(sign * literal for sign, literal in zip(signs, piece, strict=True)), 0]
    return ints(flat), variables
