import pytest

from tests.fuzz import fuzz


@pytest.mark.parametrize("target", ["dimacs", "graph"])
def test_damaged_files_give_results_or_clear_errors(target):
    assert {fuzz(target, seed) for seed in range(3000)} == {True, False}
