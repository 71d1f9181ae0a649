"""The toy model's points are tiny MILPs, and are solved on two workers. The embedded Prefect server's
database already exists. The client is the `headway run` process alone, which holds the Dask scheduler.
"""

from benchmarks.measure import empty_bench
from benchmarks.rows import Row
from benchmarks.toy_runs import run_toy

SMALL, LARGE = 10_000, 100_000


def benchmark():
    with empty_bench() as bench:
        _, small, large = (run_toy(bench, points, 2) for points in (1, SMALL, LARGE))
    milliseconds = (large.own_cpu_seconds - small.own_cpu_seconds) * 1e3 / (LARGE - SMALL)
    kilobytes = (large.own_gigabytes - small.own_gigabytes) * 1e6 / (LARGE - SMALL)
    yield Row(
        instance=f"{LARGE:,} points",
        result=f"each further point costs the client {milliseconds:.1f} ms and {kilobytes:.1f} kB",
        cost=f"{large.seconds:.0f} s; client {large.own_gigabytes:.2f} GB",
        baseline=f"{SMALL:,} points {small.seconds:.0f} s; ratio {large.seconds / small.seconds:.1f}",
        target="a ratio of at most 10, client under 1 GB",
        met=large.seconds <= 10 * small.seconds and large.own_gigabytes < 1,
    )
