"""What a planner waits for between two tries. The study is the shuttle example of the release at
commit 7a000b4: 30 points of milliseconds each, with its simulation turned off. That release is the baseline. It runs from this repository's
history, on the same libraries, in turn with today's code. A changed run gives `demand_sd` a new value,
so every point is solved again. Each figure is the median of three runs, after one that fills the cache.
Under `headway up`, the memory is that of the run alone.
"""

import os
import signal
import statistics
import subprocess
import sys
from contextlib import chdir, contextmanager

from benchmarks.measure import FOLDER, empty_bench
from benchmarks.release import unpack_release
from benchmarks.rows import Row

SMALL = ("--set", "simulate=false")
RUNS = 3


def benchmark():
    with empty_bench() as new, empty_bench() as old:
        release = unpack_release(old.cache.parent / "release")
        study = release / "headway" / "examples" / "shuttle" / "study.yaml"

        def run(bench, value):
            with chdir(release if bench is old else FOLDER.parent):  # `python -m` looks here first.
                measured = bench.run(study, *SMALL, "--set", f"demand_sd={1 + value / 100}")
            assert measured.exit_status == 0
            return measured

        for bench in (old, new):
            run(bench, 0)
        same = [(run(old, 0), run(new, 0)) for _ in range(RUNS)]
        changed = [(run(old, value), run(new, value)) for value in range(1, RUNS + 1)]
        with standing(new):
            run(new, 10)
            warm = [(before, run(new, 11 + at)) for at, (before, _) in enumerate(changed)]
    yield row("An unchanged rerun", same, share=0.25, gigabytes=0.4)
    yield row("One parameter changed", changed, share=0.5, gigabytes=1)
    yield row("The same under `headway up`", warm, share=3 / 14)


@contextmanager
def standing(bench):
    command = [sys.executable, "-m", "headway", "up"]
    environment = {**os.environ, "HEADWAY_CACHE_DIR": str(bench.cache)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline()
            yield
        finally:
            process.send_signal(signal.SIGTERM)


def row(instance, pairs, share, gigabytes=None):
    (old_seconds, old_memory), (seconds, memory) = (
        (
            statistics.median(m.seconds for m in runs),
            statistics.median(m.peak_gigabytes for m in runs),
        )
        for runs in zip(*pairs, strict=True)
    )
    times = [new.seconds for _, new in pairs]
    return Row(
        instance=instance,
        cost=f"{seconds:.1f} s ({min(times):.1f} to {max(times):.1f}), {memory:.2f} GB",
        baseline=f"{old_seconds:.1f} s, {old_memory:.2f} GB; ratio {seconds / old_seconds:.2f}",
        target=f"a ratio of {share:.2f}" + (f", under {gigabytes} GB" if gigabytes else ""),
        met=seconds <= share * old_seconds and memory < (gigabytes or float("inf")),
    )
