"""A planner is told how one plan differs from today's network, and why to doubt its saving."""

from collections.abc import Iterator

import pandas as pd

from headway.models.common.arrays import Flags
from headway.models.contract import Briefing, Change, PlanTables
from headway.models.network.features.instance import Point
from headway.models.network.features.notes import some
from headway.models.network.tables import ENDS, PAIRING, TYPE
from headway.models.network.type_airports import between_own_airports

NEARLY_ALL = 0.995  # of demand
FULLER = 0.01  # A plan's load factor may be this far above today's before that is a caution.
NOTABLE_GAP = 0.005


def records_cuts(point: Point) -> bool:
    """Say whether a plan lists what it cuts and costs. The first release's plans do not."""
    return "airports_cut" in point.metrics


def brief(point: Point, _: PlanTables) -> Briefing:
    if not records_cuts(point):
        return Briefing(cautions=["This version does not record what its plans cut. Run it again."])
    today, plan = point.tables["comparison"].to_dict("records")
    legs, airports = point.tables["legs"], point.tables["airports"]
    flown = (legs[["flights_today", "flights"]] > 0).sum()
    served = (airports["movements_per_day"] > 0).sum()
    changes = [
        Change("CO2", today["co2_tonnes"], plan["co2_tonnes"], "tonnes"),
        Change("Operating cost", today["operating_cost"], plan["operating_cost"], "dollars"),
        Change("Passengers", today["passengers"], plan["passengers"], better="higher"),
        Change("Flights", today["flights"], plan["flights"], better=None),
        Change("Legs flown", flown["flights_today"], flown["flights"], better=None),
        Change("Airports served", len(airports), served, better="higher"),
    ]
    flown_today = {"frequencies": point.tables["frequencies_today"]}
    return Briefing(changes, [*_losses(point), *_assumptions(point)], flown_today)


def describe_fuller_aircraft(point: Point) -> str:
    """Return a sentence if a like-for-like plan fills more of its seats than today, or else ""."""
    today, plan = point.tables["comparison"].to_dict("records")
    if not plan["seats"]:
        return ""
    before, after = (each["passengers"] / each["seats"] for each in (today, plan))
    if after <= before + FULLER:
        return ""
    return (
        f"Its aircraft are {after:.0%} full where today's are {before:.0%}, so some of the saving "
        "is fuller aircraft."
    )


def _losses(point: Point) -> Iterator[str]:
    legs, airports = point.tables["legs"], point.tables["airports"]
    if (served := point.metrics["all_demand_served"]) < NEARLY_ALL:
        yield f"It carries {served:.1%} of all demand, so a saving may be passengers lost."
    if len(closed := airports["airport"][airports["change"] == "cut"]):
        yield f"{len(closed):,} of {len(airports):,} airports lose every flight: {some(closed)}."
    if len(cut := legs[legs["change"] == "cut"].sort_values("flights_today", ascending=False)):
        names = some(cut["origin"] + " to " + cut["destination"])
        yield f"It cuts {len(cut):,} of today's legs: {names}."


def _assumptions(point: Point) -> Iterator[str]:
    today, plan = point.tables["comparison"].to_dict("records")
    if not point.parameters.is_like_for_like:
        yield (
            "Its totals and today's are not like for like: it carries no connecting passengers, "
            "and no market under demand_threshold. Set demand_from: flights to compare them."
        )
    elif plan["seats"]:
        before = today["passengers"] / today["seats"]
        if fuller := describe_fuller_aircraft(point):
            yield f"{fuller} Lower load_factor to leave that out."
        elif before > point.parameters.load_factor + FULLER:
            yield f"Today's aircraft are {before:.0%} full, more than load_factor allows a plan."
    flown = point.tables["frequencies"].merge(point.tables["legs"][[*ENDS, "miles"]])
    farther = flown[flown["miles"] > flown[TYPE].map(point.instance.longest_flown).astype(float)]
    if len(farther):
        yield (
            f"{farther['flights'].sum():,} flights are longer than any that their type flies today "
            f"({some(farther[TYPE].unique())}). Set range_from: flown, or check the ranges."
        )
    yield from _new_airports(point)
    if (gap := point.metrics.get("usual_gap", 0)) > NOTABLE_GAP:
        yield (
            f"The bound is {gap:.2%} of the objective away. The results' gap is that distance over "
            "the sum of the passengers' value and the flights' cost."
        )


def flights_to_new_airports(point: Point) -> pd.DataFrame:
    """Return the rows of `frequencies` that `keep_type_airports` would forbid."""
    instance = point.instance
    flown = point.tables["frequencies"].merge(instance.legs[ENDS].reset_index(names="leg"))
    flown = flown.merge(instance.fleet[PAIRING].reset_index(names="pairing"))
    is_allowed: Flags = between_own_airports(instance)[flown["leg"], flown["pairing"]]
    return flown[~is_allowed]


def _new_airports(point: Point) -> Iterator[str]:
    if len(strange := flights_to_new_airports(point)):
        most = strange.iloc[int(strange["flights"].argmax())]
        yield (
            f"{strange['flights'].sum():,} flights take a type to an airport that it does not "
            f"serve today, as the {most[TYPE]} does from {most['origin']} to "
            f"{most['destination']}. Check runways and approvals, or set keep_type_airports."
        )
