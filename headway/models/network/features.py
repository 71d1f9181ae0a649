"""From an airline's flights and demand to its airports, legs, fleet and emissions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import dask
import numpy as np
import pandas as pd

from headway.models.arrays import Floats
from headway.models.contract import InputTables, Note
from headway.models.network import accessibility, block_times
from headway.models.network.emissions import Factors, read_factors
from headway.models.network.fleet import find_fleet
from headway.models.network.instance import Instance
from headway.models.network.inventory import days_covered, describe_coverage, take_inventory
from headway.models.network.legs import candidate_legs, over_period
from headway.models.network.parameters import FeatureParameters, Parameters
from headway.models.network.tables import ENDS
from headway.schemas.aviation import AIRCRAFT
from headway.schemas.errors import InputError, StudyError, suggestion

if TYPE_CHECKING:
    import dask.dataframe as dd

NO_AIRCRAFT = pd.DataFrame(columns=list(AIRCRAFT.dtypes)).astype(AIRCRAFT.dtypes)
NAMED = 8  # airports or legs in one message


def compute_features(tables: InputTables, parameters: FeatureParameters) -> Instance:
    flights, markets = _of_carriers(tables, parameters)
    places, factors = _places(flights, tables), read_factors(tables, parameters)
    aircraft = tables["aircraft"].compute() if "aircraft" in tables else NO_AIRCRAFT
    inventory = take_inventory(flights, aircraft.set_index("tail"), places, factors)
    scale = parameters.period_days / days_covered(inventory)
    flown_legs = (inventory.groupby(ENDS).size() * scale).rename("flights")

    daily = _daily_demand(markets, places)
    airports = places.assign(
        centrality=accessibility.hub_centrality(flown_legs.reset_index(), places.index)
    )
    served, grid = accessibility.catchments(tables["tracts"], airports)
    demand = over_period(daily, parameters).groupby("origin").sum()
    demand = demand.reindex(places.index, fill_value=0)
    scores = accessibility.accessibility_scores(np.asarray(demand, dtype=float), served)
    airports = airports.assign(population_served=served, demand=demand, accessibility=scores)

    given = tables["fleet"].compute() if "fleet" in tables else None
    fleet = find_fleet(inventory, given, factors, parameters)
    legs, dropped = _within_range(candidate_legs(daily, places, parameters), fleet)
    legs["flights_flown"] = legs.join(flown_legs, on=ENDS)["flights"].fillna(0)
    air = block_times.air_minutes(legs, fleet["type"], inventory, places)
    taxi = block_times.taxi_minutes(legs, inventory)
    tonnes = _tonnes(fleet, air, taxi, factors)
    return Instance(
        airports=airports,
        legs=legs,
        fleet=fleet,
        block_hours=(air + taxi[:, None]) / 60,
        co2_tonnes=tonnes[..., 0].copy(),
        co2e_tonnes=(tonnes * factors.co2e).sum(axis=-1),
        dropped_legs=dropped,
        flown_legs=flown_legs.reset_index(),
        flown=_totals(inventory, scale),
        access_grid=grid,
        inventory=inventory.to_parquet(compression="zstd"),
        notes=(
            *describe_coverage(inventory),
            *_unmatched(inventory, markets, daily),
            *_notes(airports, legs, dropped, parameters),
        ),
    )


def screen(instance: Instance, parameters: Parameters) -> None:
    known = instance.airports.index
    for airport in parameters.max_movements_per_day:
        if airport not in known:
            raise StudyError(
                f"max_movements_per_day: no flight serves '{airport}'. {suggestion(airport, known)}"
            )


def _of_carriers(
    tables: InputTables, parameters: FeatureParameters
) -> tuple[dd.DataFrame, dd.DataFrame]:
    flights, markets = tables["flights"], tables["markets"]
    flights = flights[~flights["cancelled"].fillna(False)]
    flying, selling = (
        sorted(codes.dropna())
        for codes in dask.compute(flights["carrier"].unique(), markets["carrier"].unique())
    )
    if parameters.carrier == ("all",):
        return flights, markets
    for code in parameters.carrier:
        if code not in (flying or selling):
            table, known = ("flights", flying) if flying else ("markets", selling)
            raise StudyError(f"carrier: '{code}' is not in {table}. {suggestion(code, known)}")
    carriers = list(parameters.carrier) or flying or selling[:1]
    if not parameters.carrier and not flying and len(selling) > 1:
        raise StudyError(
            "the flights name no carrier, and markets has several. Set the parameter carrier to "
            f"one of {_some(selling)}, or to all."
        )
    if not set(carriers) & set(selling):
        raise InputError(
            f"it has no demand for {_some(carriers)}, only for {_some(selling)}. Use the same "
            "airline codes as in flights.",
            "markets",
        )
    if flying:
        flights = flights[flights["carrier"].isin(carriers)]
    return flights, markets[markets["carrier"].isin(carriers)]


def _places(flights: dd.DataFrame, tables: InputTables) -> pd.DataFrame:
    codes = sorted(set(flights[ENDS].drop_duplicates().compute().to_numpy().ravel()))
    if not codes:
        raise InputError("every flight is cancelled. Give flights that were flown.", "flights")
    airports = tables["airports"]
    places: pd.DataFrame = airports[airports["airport"].isin(codes)].compute().set_index("airport")
    if unknown := [code for code in codes if code not in places.index]:
        raise InputError(
            f"the positions of {_some(unknown)} are not known. Give them in an input 'airports'."
        )
    return places.loc[codes, accessibility.POSITION]


def _daily_demand(markets: dd.DataFrame, places: pd.DataFrame) -> pd.Series[float]:
    codes = list(places.index)
    inside = markets[markets["origin"].isin(codes) & markets["destination"].isin(codes)]
    daily: pd.Series[float] = inside.compute().groupby(ENDS)["passengers_per_day"].sum()
    if not daily.any():
        raise InputError(
            f"it has no demand among the airports flown ({_some(codes)}). Use the same airport "
            "codes as in flights.",
            "markets",
        )
    return daily


def _within_range(legs: pd.DataFrame, fleet: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    longest = fleet["range_miles"].max()
    reached = legs["miles"] <= longest
    if not reached.any():
        raise InputError(
            f"no aircraft can fly any leg: the longest range is {longest:,.0f} miles and the "
            f"shortest leg {legs['miles'].min():,.0f}. Correct range_miles in the input 'fleet'."
        )
    return legs[reached].reset_index(drop=True), legs[~reached].reset_index(drop=True)


def _tonnes(fleet: pd.DataFrame, air: Floats, taxi: Floats, factors: Factors) -> Floats:
    """Of one flight, by leg, pairing and gas."""
    kilograms = [
        factors.cycle(kind, engine, taxi) + factors.cruise(kind, minutes)
        for kind, engine, minutes in zip(fleet["type"], fleet["engine"], air.T, strict=True)
    ]
    return np.stack(kilograms, axis=1) / 1000


def _totals(inventory: pd.DataFrame, scale: float) -> dict[str, float]:
    """Flights of unknown aircraft count like the others: in seats each, and otherwise by mile."""
    rated, sized = inventory.dropna(subset="engine"), inventory.dropna(subset="seats")
    known = rated.dropna(subset="seats") if rated["seats"].notna().any() else rated
    by_mile = scale * inventory["miles"].sum() / known["miles"].sum()
    return {
        "flights": scale * len(inventory),
        "seats": scale * len(inventory) * sized["seats"].astype(float).mean(),
        "seat_miles": by_mile * float((known["seats"] * known["miles"]).sum()),
        "co2_tonnes": by_mile * known["co2_kg"].sum() / 1000,
        "co2e_tonnes": by_mile * known["co2e_kg"].sum() / 1000,
    }


def _unmatched(
    inventory: pd.DataFrame, markets: dd.DataFrame, daily: pd.Series[float]
) -> Iterator[Note]:
    """Flights without their demand would pass for a saving, and the reverse for a cost."""
    selling = markets.groupby("carrier")["passengers_per_day"].sum().compute()
    flying = set(inventory["carrier"].dropna())
    if unsold := sorted(flying - set(selling.index)):
        yield Note(
            f"These carriers count as flown, but have no demand in markets: {_some(unsold)}."
        )
    if flying and (unflown := sorted(set(selling.index) - flying)):
        yield Note(f"These carriers have demand in markets, but no flights: {_some(unflown)}.")
    if (elsewhere := 1 - daily.sum() / selling.sum()) > 1e-3:
        yield Note(
            f"{elsewhere:.1%} of the demand is to or from airports not flown, and is left out."
        )


def _notes(
    airports: pd.DataFrame, legs: pd.DataFrame, dropped: pd.DataFrame, parameters: FeatureParameters
) -> Iterator[Note]:
    if parameters.co2e_per_nox == FeatureParameters().co2e_per_nox:
        yield Note(
            "CO2e counts a tonne of NOx as 298 of CO2, as the paper does. That is really the "
            "figure for N2O, another gas, so read plain CO2 beside it, or set co2e_per_nox."
        )
    if new := (legs["flights_flown"] == 0).sum():
        yield Note(
            f"{new:,} of {len(legs):,} legs were never flown. Their air times are fitted to the "
            "others' by distance and direction.",
            ("frequencies.block_hours",),
        )
    if len(dropped):
        names = _some(dropped["origin"] + " to " + dropped["destination"])
        yield Note(f"No aircraft has the range for these legs, which are dropped: {names}.")
    if idle := list(airports.index[airports["demand"] == 0]):
        yield Note(f"These airports have no demand, and so no accessibility score: {_some(idle)}.")
    if remote := list(airports.index[airports["centrality"] <= accessibility.LEAST_CENTRALITY]):
        yield Note(
            f"The centrality of these airports is raised to {accessibility.LEAST_CENTRALITY:g} of "
            f"the highest, so that each serves somebody: {_some(remote)}."
        )


def _some(names: Iterable[str]) -> str:
    listed = list(names)
    more = f" and {len(listed) - NAMED:,} more" if len(listed) > NAMED else ""
    return ", ".join(listed[:NAMED]) + more
