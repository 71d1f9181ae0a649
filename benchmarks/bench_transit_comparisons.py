"""The comparisons of section 4.4.3, on Manhattan in the thesis's scenario S9 (`distance`, `neither`).
Each timetable is costed in full, so a search that leaves something out should save no more than the
full one. Where it does, the full search has stalled. The thesis's figures are from its Table 4.3.
"""

from benchmarks.bench_transit_manhattan import STUDY, describe
from benchmarks.loading import tables_of
from benchmarks.rows import Row
from headway.engine.inline import instance_from_frames, solve_instance
from headway.engine.study.job import open_job
from headway.models.transit import MODEL

S9 = {"demand_distribution": "distance", "service_level": "neither"}
CASES = (  # and the per cent that the thesis saves
    ({}, 2.52),
    ({"method": "ignore_congestion"}, 2.36),
    ({"method": "ignore_choice"}, 1.74),
)


def benchmark():
    outcomes = solve_manhattan([S9 | case for case, _ in CASES])
    for outcome, (case, thesis) in zip(outcomes, CASES, strict=True):
        share = outcome.metrics["transit_share"]
        yield Row(
            instance=", ".join(f"`{key}: {value}`" for key, value in case.items()) or "In full",
            result=f"{describe(outcome.metrics, outcome.tables)}; transit's share {share:.1%}",
            paper=f"{thesis:.2f}%",
        )


def solve_manhattan(cases):
    job = open_job(STUDY)
    tables = tables_of(job)
    for case in cases:
        parameters = MODEL.Parameters(**job.study.parameters | case)
        instance = instance_from_frames(MODEL, tables, parameters, validate=False)
        yield solve_instance(MODEL, instance, parameters, job.study.solver)
