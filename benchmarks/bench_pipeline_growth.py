"""The toy model of the tests, whose points are tiny MILPs, on two workers. The embedded Prefect
server's database already exists. The client is the `headway run` process alone.
"""

from benchmarks.measure import empty_bench
from benchmarks.rows import Row
from benchmarks.toy_runs import run_toy


def benchmark():
    with empty_bench() as bench:
        _, small, large = (run_toy(bench, points, 2) for points in (1, 2_000, 20_000))
    milliseconds = (large.own_cpu_seconds - small.own_cpu_seconds) / 18
    kilobytes = (large.own_gigabytes - small.own_gigabytes) * 1e6 / 18_000
    yield Row(
        instance="20,000 points",
        result=f"each further point costs the client {milliseconds:.1f} ms and {kilobytes:.0f} kB",
        cost=f"{large.seconds:.1f} s; client {large.own_gigabytes:.2f} GB",
        baseline=f"2,000 points {small.seconds:.1f} s; ratio {large.seconds / small.seconds:.1f}",
        target="at most 11, client under 2 GB",
        met=large.seconds <= 11 * small.seconds and large.own_gigabytes < 2,
    )
