"""Our outer loop beside the thesis's as printed, which has a variable for every share and freezes the
waits. Both run on HiGHS, one after the other, with `service_level: neither`, and every schedule is
costed with passengers choosing for themselves. Manhattan has only 8 zones here, to keep the baseline
small; it gets two rounds of at most 10 s each, and ours stops at 60 s. São Paulo's feed is real,
and its roads and trips are synthetic.
"""

import time

from benchmarks.baselines.transit_frozen_waits import iterate
from benchmarks.bench_transit_manhattan import STUDY
from benchmarks.loading import load, tables_of
from benchmarks.measure import DATA
from benchmarks.rows import Headline, Row
from benchmarks.synthetic_city import around
from headway.engine.inline import instance_from_frames, prepare_inline, solve_instance
from headway.engine.study.job import open_job
from headway.models.transit import MODEL
from headway.models.transit.search.solve import City
from headway.models.transit.service.rules import find_rules
from headway.schemas.ground import FEED
from headway.schemas.study import SolverSettings


def benchmark():
    example = open_job("transit")
    values = example.study.parameters
    yield from compare("The packaged example (synthetic)", tables_of(example), values)
    yield from compare(
        "Manhattan, 8 zones",
        tables_of(open_job(STUDY)),
        {"zones": 8, "peak_load": 1},
        headline=True,
    )
    feed = load(FEED, DATA / "gtfs" / "spo_gtfs.zip", source="gtfs")
    city = {"feed": feed, **around(feed, side=30, trips=20_000)}
    values = {"peak_load": 1, "observed_shares": {"transit": 0.2, "ride_hailing": 0.005}}
    yield from compare("São Paulo, 60 zones", city, values, with_baseline=False)


def compare(name, tables, values, with_baseline=True, headline=False):
    parameters, solver = MODEL.Parameters(**values, service_level="neither"), SolverSettings()
    instance = instance_from_frames(MODEL, tables, parameters, validate=False)
    ours = solve_instance(MODEL, instance, parameters, solver)
    seconds, baseline = ours.build_seconds + ours.solve_seconds, ""
    if with_baseline:
        fitted = prepare_inline(MODEL, instance, parameters, solver)
        city = City(find_rules(instance, parameters), parameters, fitted)
        began = time.monotonic()
        found = list(iterate(city, rounds=2, seconds=10))
        slower = time.monotonic() - began
        baseline = f"by round, saves {', '.join(found)}; {slower:.0f} s"
    if headline:
        yield Headline(
            "transit",
            baseline=f"on {parameters.zones} zones ours saves {ours.metrics['cost_saving']:.2%}, and the thesis's loop {found[-1]}",
        )
    yield Row(
        instance=f"{name}, {len(instance.lines)} lines",
        result=f"{ours.status}: saves {ours.metrics['cost_saving']:.2%}",
        cost=f"{seconds:.1f} s",
        baseline=baseline,
    )
