"""Mutation fuzzing of the readers. For a long run: python -m tests.fuzz {dimacs,graph} SECONDS."""

import io
import random
import resource
import sys
import time
import warnings
from functools import partial
from itertools import count

from gismo.cnf.dimacs import dimacs_blocks
from gismo.cnf.result import read_result
from gismo.errors import GismoError
from gismo.gics.costs import read_costs
from gismo.gics.lists import NodeIndex
from tests import graph_forms, test_dimacs
from tests.helpers import dimacs, encoded, parse, read, solved

TOKENS = [
    *(b"0", b"-1", b"-", b"2147483648", b"9" * 30, b"1e9", b"nan", b"\0", b"\xff", b"\xc2\xb2", b"\xef\xbb\xbf"),
    *(
        b"\n",
        b"\r",
        b" ",
        b"\t",
        b",",
        b";",
        b'"',
        b"#",
        b"%",
        b"[",
        b"]",
        b"{",
        b"}",
        b"<",
        b">",
        b"*",
        b"\\",
        b"&#0;",
    ),
    *(b"x", b"c ind ", b"c grp ", b"c def ", b"c keep ", b"c name ", b"c cost ", b"c p show ", b"p cnf ", b"\\ud800"),
]


def mutated(rng, samples):
    sample = rng.choice(samples)
    data = bytearray(sample if isinstance(sample, bytes) else sample.encode())
    for _ in range(rng.choice([1, 1, 2, 4, 8])):
        at = rng.randint(0, len(data))
        end = at + rng.choice([0, 0, 1, 1, 3, 20, 10**6])
        start = rng.randint(0, len(data))
        data[at:end] = rng.choice(
            [b"", rng.choice(TOKENS), rng.choice(TOKENS), rng.randbytes(1), data[start : start + 30]]
        )
    return bytes(data)


CNF_SAMPLES = [*test_dimacs.FORMS.values(), dimacs(encoded(graph_forms.GRAPH.subgraph([1, 2, 3, 5]), 2))]
CNF_SAMPLES += [test_dimacs.FORMULA_1, test_dimacs.RESULT_1] * 5
GRAPH_SAMPLES = [*graph_forms.FORMS.values(), *graph_forms.GRAPH6_FORMS, ",a,b\na,0,1\nb,1,0\n", "a b\n"]


def try_dimacs(rng):
    data = mutated(rng, CNF_SAMPLES)
    if rng.random() < 0.2:
        return read_result(io.BytesIO(data), "r", allow_bare=rng.random() < 0.5).labels()
    formula = parse(data, ignore_header=rng.random() < 0.3, all_variables=rng.random() < 0.1)
    assert parse(b"".join(dimacs_blocks(formula))).clauses.tolist() == formula.clauses.tolist()
    return formula.variables < 1000 and solved(formula, effort=0)


def try_graph(rng):
    options = rng.choice([{}] * 12 + [{"header": True}, {"format": "matrix"}, {"format": "mtx"}, {"format": "pajek"}])
    data = mutated(rng, GRAPH_SAMPLES)
    graph = read(data, **options)
    assert len(set(graph.names)) == len(graph.closed) > 0
    index = NodeIndex(graph.names)
    read_list = rng.choice([index.nodes, partial(read_costs, index=index)])
    return rng.random() < 0.1 and read_list(data.decode(errors="replace"), "list")


def fuzz(target, seed):
    """True if the input was accepted and False for a clear error. Anything else is raised."""
    try:
        with warnings.catch_warnings(action="ignore"):
            {"dimacs": try_dimacs, "graph": try_graph}[target](random.Random(seed))
    except GismoError as fault:
        assert "\n" not in str(fault), seed
        return False
    return True


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))
    end, accepted, crashes = time.monotonic() + float(sys.argv[2]), 0, 0
    for seed in count():
        if time.monotonic() > end:
            break
        try:
            accepted += fuzz(sys.argv[1], seed)
        except Exception as fault:
            crashes += 1
            print(f"seed {seed}: {fault!r}"[:200], flush=True)
    print(f"{seed} inputs, {accepted} accepted, {crashes} crashes")
    sys.exit(bool(crashes))
