"""What a newcomer waits for. `--help` is the median of five runs. The packaged examples share a cache
that starts empty, so only the first creates the embedded Prefect server's database.
Compiled kernels are thrown away first, as after installing.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from unittest.mock import patch

from benchmarks.measure import empty_bench
from benchmarks.rows import Row
from headway.models.registry import MODELS


def benchmark():
    command = [sys.executable, "-m", "headway", "--help"]
    times = timeit.repeat(
        lambda: subprocess.run(command, capture_output=True, check=True), number=1
    )
    seconds = statistics.median(times)
    yield Row(
        instance="`headway --help`",
        cost=f"{seconds:.2f} s",
        target="under 0.5 s",
        met=seconds < 0.5,
    )
    with (
        empty_bench() as bench,
        tempfile.TemporaryDirectory() as kernels,
        patch.dict(os.environ, NUMBA_CACHE_DIR=kernels),
    ):
        for name in MODELS:
            measured = bench.run(name)
            yield Row(
                instance=f"`headway run {name}`",
                cost=str(measured),
                target="within a minute",
                met=measured.exit_status == 0 and measured.seconds < 60,
            )
