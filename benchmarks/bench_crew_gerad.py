"""`crew-gerad.yaml` on three of GERAD's months, with the default rules and no penalties, one run
each. The published solutions were made for other rules and pay. Here they pass through the model as
given pairings, so its checker sets their cost.
"""

import pandas as pd

import headway
from benchmarks.measure import DATA, FOLDER, empty_bench
from benchmarks.rows import Row

BASES = ["BASE1", "BASE2", "BASE3"]


def benchmark():
    for month in ("i1", "i5", "i7"):
        folder = DATA / "crew" / month
        with empty_bench() as bench:
            run = bench.run(
                FOLDER / "crew-gerad.yaml", "--set", f"inputs.flights={folder / 'flights.csv'}"
            )
            point = headway.load(bench.store, "crew-gerad").results.iloc[0]
        flights = pd.read_csv(folder / "flights.csv")
        baseline, target, met = "", "finishes", run.exit_status == 0 and point.objective > 0
        if (reference := folder / "reference_pairings.csv").exists():
            tables = {"flights": flights, "pairings": pd.read_csv(reference)}
            published = headway.solve("crew", tables, bases=BASES)
            baseline = (
                f"published: {published.objective:,.1f} hours, "
                f"{published.metrics['deadheads']} deadheads; "
                f"ours pays {1 - point.objective / published.objective:.1%} less"
            )
            target = "all covered, for no more"
            met = point.uncovered_flights == 0 and point.objective <= published.objective
        yield Row(
            instance=f"`{month}`, {len(flights):,} flights",
            result=f"{point.objective:,.1f} hours, gap {point.gap:.2%}; "
            f"{point.uncovered_flights:.0f} uncovered, {point.deadheads:.0f} deadheads",
            cost=f"{run}; solving takes {point.solve_seconds:.0f} s of it",
            baseline=baseline,
            target=target,
            met=bool(met),
        )
