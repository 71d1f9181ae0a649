"""Each sample is drawn with five seeds, and each figure is the worst of them unless it is a mean. The
Ishigami function has an idle fourth parameter added. `shuttle-dfw-sample.yaml` draws five of the DFW
study's parameters for Monday from intervals, and its baseline is the exact importances on a grid of
the same intervals, with a value at the middle of each fifth. No time is measured.
"""

import numpy as np
import pandas as pd

from benchmarks.measure import FOLDER
from benchmarks.rows import Row
from headway.data.fetch import fetch_inputs
from headway.data.read import read_inputs
from headway.engine.aggregate import gather_outcomes
from headway.engine.execution.executor import InlineExecutor
from headway.engine.features import compute_features
from headway.engine.point_cache import PointCache
from headway.engine.solve import solve_points
from headway.engine.study.job import open_job
from headway.observer import Observer
from tests.engine.analytic import AROUND_THE_CIRCLE, ISHIGAMI, Ishigami, importances, solved

SEEDS = range(5)
STUDY = FOLDER / "shuttle-dfw-sample.yaml"
MIDDLES = np.arange(0.1, 1, 0.2)
EVEN_GRID = {
    "sweep.hours": ["0-8", "8-19", "19-24"],
    "sweep.demand_sd": (2 * MIDDLES).round(3).tolist(),
    "sweep.max_ride_minutes": (15 + 10 * MIDDLES).round(3).tolist(),
    "sweep.max_headway_minutes": (5 * 5**MIDDLES).round(3).tolist(),
    "sweep.bus_types": [["large"], ["large", "small"]],
}


def benchmark():
    known = pd.Series(ISHIGAMI)
    for points in (200, 512):
        samples = (
            {"method": "sobol", "points": points, "seed": seed, "ranges": AROUND_THE_CIRCLE}
            for seed in SEEDS
        )
        found = pd.DataFrame([importances(solved(Ishigami, sample=each)[1]) for each in samples])
        error = (found - known).abs().max(axis=None)
        yield Row(
            instance=f"Ishigami, {points} Sobol points",
            result=f"means {listed(found.mean()[known.index])}; within {error:.3f}; idle at most {found['idle'].max():g}",
            baseline=f"in closed form {listed(known)}",
            target="within 0.1, and none for the idle one",
            met=error < 0.1 and found["idle"].max() == 0,
        )

    size, exact = dfw(EVEN_GRID)
    sampled = pd.DataFrame([dfw({"sample.seed": seed})[1] for seed in SEEDS])
    alike = sum(ranking(row) == ranking(exact) for _, row in sampled.iterrows())
    yield Row(
        instance="DFW's energy, 200 Latin hypercube points",
        result=f"the grid's ranking for {alike} of {len(SEEDS)} seeds; means {listed(sampled.mean()[exact.index])}; within {(sampled - exact).abs().max(axis=None):.3f}",
        baseline=f"{size} grid points: {listed(exact)}",
        target="the same ranking",
        met=alike == len(SEEDS),
    )


def dfw(overrides):
    """Return the number of points, and the objective's importances."""
    job = open_job(STUDY, overrides)
    first = job.points[0]
    files = fetch_inputs(first.inputs, job.folder, offline=True, observer=Observer())
    features = compute_features(job, {first.inputs_id: read_inputs(files, job.model.input_tables)})
    executor = InlineExecutor(job.study.solver)
    outcomes = solve_points(job.model, job.points, features.instances, executor, PointCache())
    return len(job.points), pd.Series(
        importances(gather_outcomes(job, features, outcomes, executor))
    )


def ranking(shares):
    return list(shares.sort_values(ascending=False).index)


def listed(shares):
    return ", ".join(f"`{name}` {share:.3f}" for name, share in shares.items())
