"""The notes tell a reader what was estimated, left out or not matched in the data."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

import pandas as pd

from headway.models.contract import Note
from headway.models.network.features.accessibility import LEAST_CENTRALITY
from headway.models.network.features.inventory import days_covered
from headway.models.network.features.legs import on_legs
from headway.models.network.parameters import FeatureParameters
from headway.models.network.tables import TYPE

if TYPE_CHECKING:
    import dask.dataframe as dd

NAMED = 8  # airports or legs in one message
MOST_LOAD = 3  # passengers for each seat
USUAL_CO2_KG = (0.04, 1.0)  # a seat-mile
MOST_SCORE = 25
COSTS = Note(
    "Operating costs are estimated from distance and seats, by Swan and Adler's fit, so they are "
    "the same for a thirsty aircraft as for a frugal one of its size.",
    ("legs.operating_cost",),
)


def describe_coverage(inventory: pd.DataFrame) -> Iterator[Note]:
    yield Note(f"Days of flights: {days_covered(inventory)}. Today's totals are scaled from them.")
    unknown, default = inventory["engine"].isna(), inventory["default_engine"]
    text = (
        f"Emissions cover {1 - unknown.mean():.1%} of {len(inventory):,} flights: "
        f"{(~unknown & ~default).mean():.1%} by the aircraft's own engine, and "
        f"{default.mean():.1%} by its type's default."
    )
    if unknown.any():
        text += (
            f" Of the rest, {inventory[TYPE].isna().sum():,} have no known type and "
            f"{(unknown & inventory[TYPE].notna()).sum():,} have no emission factors. Their "
            "aircraft are not in the fleet, and today's totals count them like the others."
        )
    yield Note(text, ("emissions.engine",) if default.any() else ())
    if assumed := inventory["estimated_times"].sum():
        yield Note(
            f"{assumed:,} flights lack a taxi or air time. Taxiing is then 19 minutes out and 7 "
            "in, and the rest of the scheduled time is spent in the air.",
            ("emissions.air_minutes",),
        )


def describe_like_for_like(
    legs: pd.DataFrame,
    traffic: pd.Series[float] | None,
    measured: Mapping[str, float],
    modelled: Mapping[str, float],
    parameters: FeatureParameters,
) -> Iterator[Note]:
    """Say whose passengers are estimated, and how today's totals depend on the method.

    `measured` are the inventory's totals, and `modelled` are today's at a plan's rates.
    """
    flown = legs[legs["flights_today"] > 0]
    if assumed := len(flown) if traffic is None else on_legs(flown, traffic).isna().sum():
        yield Note(
            f"On {assumed:,} of today's {len(flown):,} legs, passengers are taken as "
            f"{parameters.load_factor_today:.0%} of today's seats.",
            ("legs.demand",),
        )
    yield Note(
        "Today's flights are rated as a plan's are, with those of unknown aircraft shared among "
        f"the known ones on their routes. That gives {modelled['co2_tonnes']:,.0f} tonnes of CO2, "
        f"where the inventory of single flights gives {measured['co2_tonnes']:,.0f}."
    )


def describe_balancing(hours_today: float, hours_balanced: float) -> Note:
    return Note(
        "Making today's flights balance at every airport changes their block hours by "
        f"{hours_balanced / hours_today - 1:+z.1%}. Each pairing has the hours for those, "
        "unless the input 'fleet' sets them."
    )


def describe_mismatches(
    inventory: pd.DataFrame, markets: dd.DataFrame, daily: pd.Series[float], table: str
) -> Iterator[Note]:
    """Name flights that lack demand, and the reverse, which would pass for a saving or a cost."""
    selling = markets.groupby("carrier")["passengers_per_day"].sum().compute()
    flying = set(inventory["carrier"].dropna())
    if unsold := sorted(flying - set(selling.index)):
        yield Note(f"These carriers have flights, but no demand in {table}: {some(unsold)}.")
    if flying and (unflown := sorted(set(selling.index) - flying)):
        yield Note(f"These carriers have demand in {table}, but no flights: {some(unflown)}.")
    if (elsewhere := 1 - daily.sum() / selling.sum()) > 1e-3:
        yield Note(
            f"{elsewhere:.1%} of the demand is to or from airports not flown, and is left out."
        )


def describe_network(
    airports: pd.DataFrame, legs: pd.DataFrame, dropped: pd.DataFrame, parameters: FeatureParameters
) -> Iterator[Note]:
    if parameters.co2e_per_nox == FeatureParameters().co2e_per_nox:
        yield Note(
            "CO2e counts a tonne of NOx as 298 of CO2, as the paper does. That is really the "
            "figure for N2O, another gas, so read plain CO2 beside it, or set co2e_per_nox."
        )
    if new := (legs["flights_today"] == 0).sum():
        yield Note(
            f"{new:,} of {len(legs):,} legs were never flown. Their air times are fitted to the "
            "others' by distance and direction.",
            ("frequencies.block_hours",),
        )
    if len(dropped):
        names = some(dropped["origin"] + " to " + dropped["destination"])
        yield Note(f"No aircraft has the range for these legs, which are dropped: {names}.")
    if idle := list(airports.index[airports["demand"] == 0]):
        yield Note(f"These airports have no demand, and so no accessibility score: {some(idle)}.")
    if remote := list(airports.index[airports["centrality"] <= LEAST_CENTRALITY]):
        yield Note(
            f"The centrality of these airports is raised to {LEAST_CENTRALITY:g} of "
            f"the highest, so that each serves somebody: {some(remote)}."
        )


def describe_implausible_inputs(
    airports: pd.DataFrame, today: Mapping[str, float]
) -> Iterator[Note]:
    """Name the signs of a wrong unit, or of missing residents, which no table shows by itself."""
    if today["seats"] > 0 and (load := airports["demand"].sum() / today["seats"]) > MOST_LOAD:
        yield Note(
            f"Demand is {load:,.0f} times today's seats. Check that passengers_per_day in markets "
            "is for one day, and that flights has the whole of its days."
        )
    if today["seat_miles"] > 0:
        (least, most), rate = USUAL_CO2_KG, 1000 * today["co2_tonnes"] / today["seat_miles"]
        if not least <= rate <= most:
            yield Note(
                f"Today's flights emit {rate:.3g} kg of CO2 a seat-mile, where {least:g} to "
                f"{most:g} is usual. Check that engines and cruise are in kilograms."
            )
    scores = airports["accessibility"].dropna()
    if (highest := scores.max()) > MOST_SCORE:
        yield Note(
            f"{scores.idxmax()!s} has an accessibility score of {highest:,.0f}, which swells the "
            "spread of the scores. Check that tracts has the people who live near it."
        )


def some(names: Iterable[str]) -> str:
    """Return the first few names, and a count of the rest."""
    listed = list(names)
    more = f" and {len(listed) - NAMED:,} more" if len(listed) > NAMED else ""
    return ", ".join(listed[:NAMED]) + more
