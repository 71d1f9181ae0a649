"""A scheduler is told how one plan differs from the pairings in hand, and what to beware of."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from headway.models.contract import Better, Briefing, Change, PlanTables
from headway.models.crew.check.costs import total_costs
from headway.models.crew.check.duties import by_pairing, hours_on_duty, split_duties
from headway.models.crew.check.legality import duty_excesses
from headway.models.crew.check.limits import Rulebook
from headway.models.crew.check.plan import read_pairings
from headway.models.crew.features.instance import Point
from headway.models.crew.outputs import METRICS
from headway.models.crew.parameters import FAA_117

CAUSES = {
    "too_long": "too long for one duty",
    "duty_limits": "ruled out by the duty limits",
    "horizon_start": "stranded by the start of the schedule",
    "horizon_end": "stranded by the end of the schedule",
    "out_of_reach": "out of every base's reach",
    "not_given": "in none of the given pairings",
}
SHORTFALL = "uncovered_flights"
COMPARED = ("total_cost", "planned_cost_hours", SHORTFALL, "hotel_nights", "deadhead_hours")
# Part 117 allows 60 hours of duty periods in any 168, and asks for 30 hours free in them.
WEEKLY_DUTY_HOURS, WEEKLY_AWAY_HOURS = 60, 168 - 30


def brief_plan(point: Point, study_tables: PlanTables) -> Briefing:
    return Briefing(list(_changes(point)), list(_cautions(point)))


def is_regulated(point: Point) -> bool:
    return point.parameters.rules == FAA_117 or point.instance.duty_limits is not None


def describe_uncovered(point: Point) -> Iterator[str]:
    if len(reasons := point.tables["uncovered"]["reason"]):
        causes = (f"{count:,} {CAUSES[each]}" for each, count in Counter(reasons).most_common())
        yield f"Flights with no crew: {', '.join(causes)}."


def part_117_excesses(point: Point) -> list[float]:
    """Return for each duty of the plan its hours over Part 117's tables, or 0."""
    own = Rulebook(point.instance, point.parameters)
    law = Rulebook(point.instance, point.parameters.model_copy(update={"rules": FAA_117}))
    return [
        max((hours for _, hours in duty_excesses(duty, legs[0].origin, law)), default=0.0)
        for legs in read_pairings(point.instance, point.tables["pairings"]).values()
        for duty in split_duties(legs, own)
    ]


def _today(point: Point) -> pd.DataFrame | None:
    """Return the legs of the previous pairings that still have them all, or else the given ones."""
    instance = point.instance
    today = instance.given if instance.previous is None else instance.previous
    return today if instance.optimises(point.parameters) else None


def _flies_the_same(point: Point, today: pd.DataFrame) -> bool:
    legs, flight_ids = point.tables["pairings"], point.instance.flights["flight_id"]
    flown_today = flight_ids.loc[today["flight"][~today["deadhead"]]]
    return set(flown_today) == set(legs["flight_id"][~legs["deadhead"]])


def _changes(point: Point) -> Iterator[Change]:
    """Yield the totals. A cost is better or worse only if both sides fly the same flights."""
    instance = point.instance
    if (today := _today(point)) is None:
        return
    pairings = by_pairing(today.join(instance.flights, on="flight"), instance.period)
    totals = total_costs(pairings.values(), Rulebook(instance, point.parameters))
    totals["uncovered_flights"] = int(instance.needs_crew.sum() - (~today["deadhead"]).sum())
    yield Change("Pairings", len(pairings), point.tables["pairings"]["pairing"].nunique(), "", None)
    costs_compare = _flies_the_same(point, today)
    for metric in METRICS:
        if (name := metric.name) in COMPARED and name in point.metrics:
            better: Better | None = "lower" if costs_compare or name == SHORTFALL else None
            yield Change(metric.label, totals[name], point.metrics[name], metric.unit, better)


def _cautions(point: Point) -> Iterator[str]:
    instance, parameters = point.instance, point.parameters
    if not is_regulated(point):
        excesses = part_117_excesses(point)
        over = [hours for hours in excesses if hours]
        breaches = (
            f" {len(over):,} of its {len(excesses):,} duties exceed the tables of US Part 117, by "
            f"up to {max(over, default=0):.1f} hours."
        )
        yield (
            "This plan was made under no regulations, so it may be illegal to fly."
            f"{breaches if over else ''} Set rules to faa-117, or give duty_limits."
        )
    elif parameters.rules == FAA_117:
        yield from _weekly_limits(point)
    yield from describe_uncovered(point)
    if (today := _today(point)) is not None and not _flies_the_same(point, today):
        yield "This plan and today's pairings fly different flights, so their costs do not compare."
    if broken := point.metrics.get("broken_pairings"):
        lost = len(instance.previous_names) - (
            0 if instance.previous is None else instance.previous["pairing"].nunique()
        )
        missing = f" {lost:,} had lost a leg, and are left out of today's figures." if lost else ""
        total = len(instance.previous_names)
        yield f"It breaks {broken:,.0f} of {total:,} previous pairings.{missing}"
    if instance.carried is not None:
        yield "The pairings that were carried in are taken as given, and neither checked nor paid."
    if parameters.costs is None and (
        point.metrics.get("hotel_nights") or point.metrics["deadheads"]
    ):
        yield "Hotels, per diem and deadhead seats are free in this plan. Set costs to weigh them."


def _weekly_limits(point: Point) -> Iterator[str]:
    rules, book = point.parameters, Rulebook(point.instance, point.parameters)
    long = sum(
        hours_on_duty(legs, rules) > WEEKLY_AWAY_HOURS
        or sum(hours_on_duty(duty, rules) for duty in split_duties(legs, book)) > WEEKLY_DUTY_HOURS
        for legs in read_pairings(point.instance, point.tables["pairings"]).values()
    )
    yield (
        "Part 117 is applied within each pairing, for two acclimated pilots. Its weekly, monthly "
        "and yearly limits are left to the roster."
    )
    if long:
        yield (
            f"{long:,} pairings have over {WEEKLY_DUTY_HOURS} hours on duty or {WEEKLY_AWAY_HOURS} "
            "away, and so may break its weekly limits alone. Lower max_duties or max_pairing_hours."
        )
