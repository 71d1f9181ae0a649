"""The emissions of every flight flown are worked out, a partition at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import dask
import numpy as np
import pandas as pd

from headway.models.common.distances import great_circle_miles
from headway.models.common.flight_costs import flight_costs
from headway.models.network.features.emissions import Factors
from headway.models.network.tables import ENDS, GASES, PAIRING, TYPE
from headway.schemas.errors import InputError

if TYPE_CHECKING:
    import dask.dataframe as dd

STANDARD_TAXI_MINUTES = {"taxi_out": 19, "taxi_in": 7}  # ICAO's 26 minutes at idle
# Registrations are reused, so a list of tails can put another aircraft's engine on an airliner.
# An airframe needs a certain thrust, so its engines' fuel flows at take-off lie close together.
MOST_ENGINE_RATIO = 1.25
LEAST_DAY_SHARE = 0.2  # of the busiest day's flights


def take_inventory(
    flights: dd.DataFrame, aircraft: pd.DataFrame, places: pd.DataFrame, factors: Factors
) -> pd.DataFrame:
    """Return the `emissions` table. `aircraft` is indexed by tail, and `places` by airport."""
    shared = [dask.delayed(each, traverse=False) for each in (aircraft, places, factors)]
    parts = dask.compute(*(dask.delayed(_estimate)(each, *shared) for each in flights.to_delayed()))
    inventory: pd.DataFrame = pd.concat(parts, ignore_index=True)
    if inventory["engine"].isna().all():
        raise InputError(_why_nothing_is_covered(inventory, factors))
    usual = inventory.groupby(TYPE)["seats"].transform("median").round()
    return inventory.assign(seats=inventory["seats"].fillna(usual).astype("Int64"))


def days_covered(inventory: pd.DataFrame) -> int:
    """Count the days flown. A few flights after the last midnight do not make another day."""
    flights = inventory["date"].value_counts()
    return int((flights >= LEAST_DAY_SHARE * flights.max()).sum())


def scaled_totals(inventory: pd.DataFrame, scale: float) -> dict[str, float]:
    """Return today's totals over the period. An unknown aircraft has the mean seats and rates."""
    rated, sized = inventory.dropna(subset="engine"), inventory.dropna(subset="seats")
    known = rated.dropna(subset="seats") if rated["seats"].notna().any() else rated
    by_mile = scale * inventory["miles"].sum() / known["miles"].sum()
    seats = inventory["seats"].astype(float)
    return {
        "operating_cost": scale
        * flight_costs(inventory["miles"], seats.fillna(seats.mean())).sum(),
        "flights": scale * len(inventory),
        "seats": scale * len(inventory) * sized["seats"].astype(float).mean(),
        "seat_miles": by_mile * float((known["seats"] * known["miles"]).sum()),
        "co2_tonnes": by_mile * known["co2_kg"].sum() / 1000,
        "co2e_tonnes": by_mile * known["co2e_kg"].sum() / 1000,
    }


def _estimate(
    flights: pd.DataFrame, aircraft: pd.DataFrame, places: pd.DataFrame, factors: Factors
) -> pd.DataFrame:
    flights = flights.reset_index(drop=True)
    ends = (places.loc[flights[end], axis] for end in ENDS for axis in ("latitude", "longitude"))
    rows = flights[["flight_id", "carrier", *ENDS]].assign(
        date=flights["departure"].dt.normalize(),
        tail=flights["tail"],
        **_equipment(flights, aircraft, factors),
        miles=great_circle_miles(*ends),
        **_times(flights),
    )
    taxi, air = (rows["taxi_out"] + rows["taxi_in"]).to_numpy(), rows["air_minutes"].to_numpy()
    cycle, cruise = np.full((2, len(rows), len(GASES)), np.nan)
    groups: Any = rows.dropna(subset=PAIRING).groupby(PAIRING).groups
    for (kind, engine), at in groups.items():
        cycle[at] = factors.cycle(kind, engine, taxi[at])
        cruise[at] = factors.cruise(kind, air[at])
    whole = cycle + cruise
    return rows.assign(
        lto_co2_kg=cycle[:, 0],
        **{f"{gas}_kg": whole[:, at] for at, gas in enumerate(GASES)},
        co2e_kg=(whole * factors.co2e).sum(axis=1),
    )


def _equipment(flights: pd.DataFrame, aircraft: pd.DataFrame, factors: Factors) -> dict[str, Any]:
    """Return each flight's type, seats and engine, which is blank if it cannot be rated."""
    listed = aircraft.reindex(flights["tail"]).set_axis(flights.index)
    kind = flights[TYPE].where(flights[TYPE].isin(list(factors.types)))
    kind = kind.fillna(listed["type"]).fillna(flights[TYPE])
    default = kind.map(factors.default_engines).astype("str")
    take_off = {engine: rates[0, 0] for engine, rates in factors.engines.items()}
    own_rate, default_rate = (
        each.map(take_off).astype(float) for each in (listed["engine"], default)
    )
    ratio = np.maximum(own_rate / default_rate, default_rate / own_rate).round(6)
    is_vouched_for = pd.MultiIndex.from_arrays([kind, listed["engine"]]).isin(factors.pairings)
    own = own_rate.notna() & (is_vouched_for | ~(ratio > MOST_ENGINE_RATIO))
    rated = kind.isin(list(factors.types)) & (own | default_rate.notna())
    seats = flights["seats"].astype(float).replace(0, np.nan).fillna(listed["seats"].astype(float))
    return {
        TYPE: kind,
        "engine": listed["engine"].where(own, default).where(rated),
        "default_engine": rated & ~own,
        "seats": seats,
    }


def _times(flights: pd.DataFrame) -> dict[str, Any]:
    measured = flights[["taxi_out", "air_minutes", "taxi_in"]]
    times = measured.fillna(STANDARD_TAXI_MINUTES)
    block = (flights["arrival_utc"] - flights["departure_utc"]).dt.total_seconds() / 60
    left = (block - times["taxi_out"] - times["taxi_in"]).clip(lower=block / 2)
    return {
        "taxi_out": times["taxi_out"],
        "air_minutes": times["air_minutes"].fillna(left),
        "taxi_in": times["taxi_in"],
        "estimated_times": measured.isna().any(axis=1),
    }


def _why_nothing_is_covered(inventory: pd.DataFrame, factors: Factors) -> str:
    kinds = inventory[TYPE].value_counts().index
    if kinds.empty:
        return (
            "no flight's aircraft type is known. Give an input 'aircraft' that has these tails, "
            "or a column 'aircraft_type' in 'flights'."
        )
    if not kinds.isin(list(factors.types)).any():
        return (
            f"none of the aircraft types flown ({', '.join(kinds[:5])}) is in 'cruise', which has "
            f"{', '.join(list(factors.types)[:5])}. Name the types alike in both."
        )
    return (
        "no aircraft's engine is in 'engines'. Name the engines alike in 'aircraft' and 'engines', "
        f"or give an input 'default_engines' for {', '.join(kinds[:5])}."
    )
