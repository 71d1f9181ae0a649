"""Real data, which lies beside the repository and is not part of it."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"


def shared(relative):
    """The path of a real file. Without it a test is skipped, except in CI, where it fails."""
    path = DATA / relative
    if not path.exists():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"the real data is not at {path}")
    return path
