"""Rewrite constraints.txt from the environment that runs this: names and versions only."""

from importlib.metadata import distributions
from pathlib import Path

UNPINNED = {"headway", "pip", "setuptools", "uv", "wheel"}

versions = {each.name.lower().replace("_", "-"): each.version for each in distributions()}
pins = [f"{name}=={versions[name]}\n" for name in sorted(versions.keys() - UNPINNED)]
heading = "# The versions that CI tests. Written by scripts/pin_versions.py.\n"
(Path(__file__).parents[1] / "constraints.txt").write_text(heading + "".join(pins))
