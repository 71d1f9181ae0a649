"""What a team would write in Headway's place: `python -m ... STUDY`.

Each point is a Prefect task on `DaskTaskRunner`, under Prefect's own temporary server. The same
code solves and checks the plans, but nothing is validated, cached, reported or stored.
"""

import sys

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.utilities.annotations import quote
from prefect_dask import DaskTaskRunner

LOCAL = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
LOCAL["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}


@task(cache_policy=NO_CACHE)
def solve(model, instance, parameters):
    from headway.engine.inline import solve_instance

    return solve_instance(model, instance, parameters).status


@flow(task_runner=DaskTaskRunner(cluster_kwargs=LOCAL))
def sweep(study, overrides):
    from headway.engine import inputs
    from headway.engine.features import compute_features
    from headway.engine.study.job import open_job
    from headway.engine.study.overrides import parse_overrides
    from headway.observer import Observer

    job = open_job(study, parse_overrides(overrides))
    tables = inputs.read(job, inputs.fetch(job, None, True, Observer()))
    instances = compute_features(job, tables).instances
    futures = [
        solve.submit(quote(job.model), quote(instances[point.point_id]), quote(point.parameters))
        for point in job.points
    ]
    assert {future.result() for future in futures} == {"optimal"}


if __name__ == "__main__":
    sweep(sys.argv[1], sys.argv[2:])
