"""`bus-fares.yaml` plans the line of `bus_hkia` under each of the paper's fare policies, at a `mu` of
1,000 and a fare of 3 dollars. FAAM has no natural zero, and the paper's has another, so the
percentages are not on one scale.
"""

import headway
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row

POLICIES = {
    "A dollar off for low incomes": "+4.6% for low incomes",
    "Free nights for low incomes": "",
    "The same, with an hourly night bus": "+2.7% for low incomes",
    "Half fare off-peak": "+3.15% for all",
}


def benchmark():
    with empty_bench() as bench:
        bench.run(FOLDER / "bus-fares.yaml")
        published = headway.load(bench.store, "bus-fares")
    scores = published.tables["accessibility"].pivot_table(
        "group_accessibility", "point_id", "income_group"
    )
    flat, *others = published.results.itertuples()
    before = scores.loc[flat.point_id]
    yield Row(
        instance="A flat fare",
        result=f"{flat.status}: {flat.revenue:,.0f} dollars of fares",
    )
    for point, (name, paper) in zip(others, POLICIES.items(), strict=True):
        gains = scores.loc[point.point_id] - before
        by_group = (f"{g} {gain:+.3f} ({gain / abs(before[g]):+.2%})" for g, gain in gains.items())
        yield Row(
            instance=name,
            result=f"{point.status}: FAAM of {' and of '.join(by_group)}; "
            f"fares {point.revenue - flat.revenue:+,.0f}, cost {point.cost - flat.cost:+,.0f}",
            paper=paper,
        )
