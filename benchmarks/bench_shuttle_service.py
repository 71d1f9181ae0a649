"""`shuttle-dfw-service.yaml` plans each of DFW's 21 periods with the 29 large buses that today's
operation needs, and adds capacity until at most 1% of its riders are left behind. The weeks are then
simulated on other random numbers, beside today's. The longest ride is 15 minutes, and savings are in kWh.
"""

import headway
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row

STUDY = FOLDER / "shuttle-dfw-service.yaml"
LEFT_BEHIND = 0.01


def benchmark():
    with empty_bench() as bench:
        bench.run(STUDY)
        today, *plans = headway.load(bench.store, STUDY.stem).tables["simulation"].itertuples()
    for plan in plans:
        verdict = "recommended" if plan.recommended else plan.objections or "no objection"
        yield Row(
            instance=f"A headway of {plan.max_headway_minutes:g}",
            result=plan.message
            or f"energy {-plan.energy_saving:+.1%}; {described(plan)}; {verdict}",
            baseline=f"today: {described(today)}",
            target="at most 1% left behind over the week",
            met=plan.left_behind_share <= LEFT_BEHIND,
        )


def described(week):
    return (
        f"a journey of {week.mean_journey_minutes:.1f} minutes, {week.left_behind_share:.2%} left "
        f"behind, {week.vehicles:.0f} vehicles"
    )
