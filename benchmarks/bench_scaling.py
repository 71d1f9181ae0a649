"""The pipeline's own cost, on the toy model of the tests: a tiny MILP, with a fixed amount of
computing added for the one-second solves. Bare Dask starts a `LocalCluster` and maps the same solve
over it, with no server, validation, check, cache or store. The embedded Prefect server's database
already exists. The client's memory is that of the `headway run` process alone.
"""

import shutil
import sys
import time

import yaml

import headway
from benchmarks.measure import empty_bench, measure
from benchmarks.rows import Row
from tests.toy import model as toy

SOLVES = 200


def benchmark():
    with empty_bench() as bench:
        (bench.cache.parent / "prices.csv").write_text("price\n1\n")

        def run(points, workers, rounds=0):
            name = f"scaling-{points}-{workers}"
            study = {
                "name": name,
                "model": toy.NAME,
                "inputs": {"prices": "prices.csv"},
                "parameters": {"rounds": rounds},
                "sweep": {"number": {"start": 1, "stop": points}},
            }
            (path := bench.cache.parent / "study.yaml").write_text(yaml.safe_dump(study))
            shutil.rmtree(bench.cache / "results", ignore_errors=True)
            measured = bench.run(path, "--workers", str(workers))
            manifest = headway.load(bench.store, name).manifest
            assert (
                manifest["statuses"]
                == {"optimal": points}
                == {"optimal": manifest["solved_points"]}
            )
            return measured

        run(1, 1)
        rounds = rounds_in_a_second()
        bare = measure(
            [sys.executable, "-m", "benchmarks.baselines.bare_dask", str(SOLVES), str(rounds)]
        )
        two, one = (run(SOLVES, workers, rounds) for workers in (2, 1))
        small, large = (run(points, 2) for points in (2_000, 20_000))

    yield Row(
        instance=f"{SOLVES} one-second solves, two workers",
        cost=str(two),
        baseline=f"bare Dask {bare.seconds:.1f} s; ratio {two.seconds / bare.seconds:.2f}",
        target="at most 1.25",
        met=two.seconds <= 1.25 * bare.seconds,
    )
    yield Row(
        instance="The same, one worker",
        cost=str(one),
        baseline=f"two workers are {one.seconds / two.seconds:.2f} times as fast",
        target="at least 1.7",
        met=one.seconds >= 1.7 * two.seconds,
    )
    added = (large.own_cpu_seconds - small.own_cpu_seconds) / 18_000
    yield Row(
        instance="20,000 tiny points",
        result=f"each further point takes {1000 * added:.1f} ms of the client's processor",
        cost=f"{large.seconds:.1f} s; client {large.own_gigabytes:.2f} GB",
        baseline=f"2,000 points {small.seconds:.1f} s; ratio {large.seconds / small.seconds:.1f}",
        target="at most 11, client under 2 GB",
        met=large.seconds <= 11 * small.seconds and large.own_gigabytes < 2,
    )


def rounds_in_a_second():
    began = time.process_time()
    toy.work(1000)
    return round(1000 / (time.process_time() - began))
