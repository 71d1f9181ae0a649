"""`shuttle-dfw.yaml` runs beside what a team would write instead: a Prefect task for each point, on
`DaskTaskRunner` with two workers. That baseline validates, caches, reports and stores nothing. Each has
run one point beforehand, so that its server's database exists, but Headway's cache of results is empty.
Start-up is the time of Headway's run outside its stages. It needs the `benchmarks` extra.
"""

import shutil
import sys
from datetime import datetime

import headway
from benchmarks.measure import FOLDER, empty_bench, measure
from benchmarks.rows import Row

STUDY = FOLDER / "shuttle-dfw.yaml"
ONE_POINT = [
    *("weekday=Mon", "hours=8-19", "demand_sd=1"),
    *("max_ride_minutes=20", "max_headway_minutes=10", "bus_types=[large]"),
]


def benchmark():
    with empty_bench() as bench:
        settings = {
            "HEADWAY_CACHE_DIR": str(bench.cache),
            "PREFECT_HOME": str(bench.cache.parent / "prefect"),
            "PREFECT_SERVER_ALLOW_EPHEMERAL_MODE": "true",
            "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
            "PREFECT_LOGGING_LEVEL": "WARNING",
            "DO_NOT_TRACK": "1",
        }
        command = [sys.executable, "-m", "benchmarks.baselines.task_for_each_point", str(STUDY)]
        measure([*command, *ONE_POINT], settings)
        bench.run(STUDY, *(word for setting in ONE_POINT for word in ("--set", setting)))
        shutil.rmtree(bench.cache / "results")
        ours = bench.run(STUDY)
        published = headway.load(bench.store, "shuttle-dfw")
        theirs = measure(command, settings)
        # The manifest cannot hold the time of the stage that writes it.
        written = (bench.store / "shuttle-dfw" / "latest").stat().st_mtime
        began = datetime.fromisoformat(published.manifest["created"]).timestamp() + 0.5
        stages = {**published.manifest["stage_seconds"], "publish": written - began}
    assert (ours.exit_status, theirs.exit_status) == (0, 0)
    start_up = ours.seconds - sum(stages.values())
    yield Row(
        instance=f"DFW, {len(published.results):,} points",
        result=f"solving takes {stages['solve']:.1f} s, publishing {stages['publish']:.0f} s, and start-up {start_up:.1f} s",
        cost=str(ours),
        baseline=f"{theirs}; {theirs.seconds / ours.seconds:.1f} times as long",
        target="start-up under half of the run",
        met=start_up < ours.seconds / 2,
    )
