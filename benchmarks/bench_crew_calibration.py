"""No airline's pairings are public, so the sample is synthetic: the model's own plan for GERAD's `i1`
under the `RC` preset. Calibration sees the first half of that month, and is judged on the second.
The error is the thesis's, of section 2.5.2. The baseline is the plan with no penalties. No search
reaches its time limit, and nothing here is timed.
"""

import pandas as pd

import headway
from benchmarks.bench_crew_gerad import BASES
from benchmarks.measure import DATA, FOLDER, empty_bench
from benchmarks.rows import Row

GAP = 0.01


def benchmark():
    flights = pd.read_csv(DATA / "crew" / "i1" / "flights.csv")
    sample = headway.solve(
        "crew", {"flights": flights}, bases=BASES, penalties="RC", solver={"gap": GAP}
    )
    with empty_bench() as bench:
        path = bench.cache.parent / "sample_pairings.csv"
        sample.tables["pairings"].to_csv(path, index=False)
        given = f"inputs.sample_pairings={{path: {path}, synthetic: true}}"
        bench.run(FOLDER / "crew-gerad.yaml", "--set", given, "--set", f"solver.gap={GAP}")
        validation = headway.load(bench.store, "crew-gerad").tables["validation"]
    for part, rows in validation.groupby("sample"):
        before, after = (rows[rows["penalties"] == used] for used in ("none", "calibrated"))
        holdout = part == "holdout"
        yield Row(
            instance=f"{part.capitalize()} half of {len(flights):,} flights",
            result=describe(after),
            baseline=describe(before),
            paper=f"mean error from {'15.3% to 5.0%' if holdout else '26.7% to 2.0%'}, on a "
            "regional airline's own pairings",
            target="neither test tells plan from sample at 5%" if holdout else "",
            met=bool(after[["chi_square_p", "ks_p"]].min().min() > 0.05) if holdout else None,
        )


def describe(rows):
    return (
        f"mean error {rows['error'].mean():.1%}, largest {rows['error'].max():.1%}; least p-values "
        f"{rows['chi_square_p'].min():.2g} (chi-square), {rows['ks_p'].min():.2g} (KS)"
    )
