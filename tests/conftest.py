import shutil

import pytest

from tests.helpers import ROOT


@pytest.fixture
def examples(tmp_path):
    """A copy of the examples, to work in."""
    return shutil.copytree(ROOT / "examples", tmp_path / "examples")
