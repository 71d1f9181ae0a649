"""An earlier release is taken from the repository's history, to be timed beside today's code."""

import io
import subprocess
import tarfile
from pathlib import Path

from benchmarks.measure import FOLDER

RELEASE = "7a000b4"


def unpack_release(folder: Path) -> Path:
    """Write the release into a folder. `python -m` runs that code if it is started there."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=FOLDER.parent)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder
