"""The solve stage solves and checks every point that the cache lacks."""

from collections import Counter

from headway.data.datasets import InputSets
from headway.engine.execution.executor import Executor
from headway.engine.features import Features
from headway.engine.outcomes import Outcome
from headway.engine.point_cache import JobCache
from headway.engine.solve import solve_points
from headway.schemas.errors import counted
from headway.tasks.stage import Handle, Workspace, stage


@stage("solve")
def solve(
    workspace: Workspace, tables: Handle[InputSets], features: Handle[Features], executor: Executor
) -> Handle[dict[str, Outcome]]:
    job = workspace.job
    cache = JobCache(job, tables.value)
    outcomes = solve_points(job.model, job.points, features.value.instances, executor, cache)
    reused = sum(outcome.cached for outcome in outcomes.values())
    statuses = Counter(outcome.status for outcome in outcomes.values())
    counts = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    solved = counted(len(outcomes) - reused, "point")
    workspace.observer.log(f"Solved {solved} and reused {reused:,}: {counts}.")
    return Handle(outcomes)
