"""An airline's flights and demand become its airports, legs, fleet and emissions."""

import numpy as np
import pandas as pd

from headway.models.common.arrays import Floats
from headway.models.common.flight_costs import flight_costs
from headway.models.contract import InputTables
from headway.models.network.features import accessibility, block_times, notes
from headway.models.network.features.balancing import balanced_today
from headway.models.network.features.emissions import Factors, read_factors
from headway.models.network.features.fleet import find_fleet, longest_flown, with_hours_for
from headway.models.network.features.instance import Instance
from headway.models.network.features.inventory import days_covered, scaled_totals, take_inventory
from headway.models.network.features.legs import (
    busy_markets,
    flights_by_pairing,
    on_legs,
    out_and_back,
    over_period,
    within_reach,
)
from headway.models.network.features.selection import airports_flown, daily_demand, of_carriers
from headway.models.network.parameters import FeatureParameters, Parameters
from headway.models.network.tables import ENDS, PAIRING, TYPE
from headway.schemas.aviation import AIRCRAFT
from headway.schemas.errors import StudyError, suggestion

NO_AIRCRAFT = pd.DataFrame(columns=list(AIRCRAFT.dtypes)).astype(AIRCRAFT.dtypes)


def compute_features(tables: InputTables, parameters: FeatureParameters) -> Instance:
    flights, markets = of_carriers(tables, parameters)
    places, factors = airports_flown(flights, tables), read_factors(tables, parameters)
    aircraft = tables["aircraft"].compute() if "aircraft" in tables else NO_AIRCRAFT
    inventory = take_inventory(flights, aircraft.set_index("tail"), places, factors)
    scale = parameters.period_days / days_covered(inventory)
    today = scale * inventory.groupby([*ENDS, *PAIRING], dropna=False).size()
    frequencies, totals = today.reset_index(name="flights"), scaled_totals(inventory, scale)
    given = tables["fleet"].compute() if "fleet" in tables else None
    fleet = find_fleet(inventory, given, factors, parameters)
    has_aircraft = fleet["aircraft"].to_numpy() > 0

    daily = None if markets is None else daily_demand(markets, places, parameters.demand_from)
    flown = _legs(today.groupby(ENDS).sum().index, places, today, daily, parameters)
    if parameters.is_like_for_like:
        by_pairing = flights_by_pairing(flown, fleet, frequencies)
        legs = flown = _with_passengers(flown, by_pairing, fleet, daily, parameters)
        wishes = legs.groupby("origin")["demand"].sum()
    else:
        assert daily is not None
        legs = _legs(busy_markets(daily, parameters), places, today, daily, parameters)
        wishes = over_period(daily, parameters).groupby("origin").sum()
    airports, grid = _airports(tables, places, flown, wishes)

    reached = within_reach(legs, fleet[has_aircraft])
    legs, dropped = legs[reached].reset_index(drop=True), legs[~reached].reset_index(drop=True)
    air = block_times.air_minutes(legs, fleet[TYPE], inventory, places)
    taxi = block_times.taxi_minutes(legs, inventory)
    hours, gases = (air + taxi[:, None]) / 60, _tonnes(fleet, air, taxi, factors)
    co2, co2e = gases[..., 0], (gases * factors.co2e).sum(axis=-1)
    remarks = list(notes.describe_coverage(inventory))
    repeating_today = None
    if parameters.is_like_for_like:
        by_pairing = by_pairing[reached]
        repeating = balanced_today(legs, by_pairing, fleet["seats"].to_numpy(float), hours)
        repeating_today = repeating[:, has_aircraft].astype(np.int64, order="C")
        daily_hours = (repeating * hours).sum(axis=0) / parameters.period_days
        fleet = with_hours_for(fleet, daily_hours, given)
        measured, totals = totals, _totals_as_a_plan(legs, fleet, by_pairing, co2, co2e)
        remarks += notes.describe_like_for_like(legs, daily, measured, totals, parameters)
        remarks.append(
            notes.describe_balancing((by_pairing * hours).sum(), (repeating * hours).sum())
        )
    if markets is not None and daily is not None:
        remarks += notes.describe_mismatches(inventory, markets, daily, parameters.demand_from)
    remarks += notes.describe_network(airports, legs, dropped, parameters)
    is_other = on_legs(flown, legs.set_index(ENDS)["miles"]).isna() & (flown["flights_today"] > 0)
    return Instance(
        airports=airports,
        legs=legs,
        other_legs=flown[is_other].reset_index(drop=True),
        fleet=fleet[has_aircraft].reset_index(drop=True),
        block_hours=hours[:, has_aircraft].copy(),
        co2_tonnes=co2[:, has_aircraft].copy(),
        co2e_tonnes=co2e[:, has_aircraft].copy(),
        dropped_legs=dropped.drop(columns="flights_today"),
        frequencies_today=frequencies,
        totals_today=totals,
        longest_flown={str(kind): miles for kind, miles in longest_flown(inventory).items()},
        access_grid=grid,
        inventory=inventory.to_parquet(compression="zstd"),
        notes=(*remarks, notes.COSTS, *notes.describe_implausible_inputs(airports, totals)),
        repeating_today=repeating_today,
    )


def screen(instance: Instance, parameters: Parameters) -> None:
    known = instance.airports.index
    for airport in parameters.max_movements_per_day:
        if airport not in known:
            raise StudyError(
                f"max_movements_per_day: no flight serves '{airport}'. {suggestion(airport, known)}"
            )


def _legs(
    pairs: pd.Index,
    places: pd.DataFrame,
    today: "pd.Series[float]",
    daily: "pd.Series[float] | None",
    parameters: FeatureParameters,
) -> pd.DataFrame:
    legs = out_and_back(pairs, places)
    return legs.assign(
        demand=0 if daily is None else over_period(on_legs(legs, daily).fillna(0), parameters),
        flights_today=on_legs(legs, today.groupby(ENDS).sum()).fillna(0),
    )


def _with_passengers(
    legs: pd.DataFrame,
    flights: Floats,
    fleet: pd.DataFrame,
    traffic: "pd.Series[float] | None",
    parameters: FeatureParameters,
) -> pd.DataFrame:
    """Give each leg that is flown today its `traffic`, or else its seats at the load factor."""
    seats = flights @ fleet["seats"].to_numpy()
    on_board = np.floor((parameters.load_factor_today * seats).round(6)).astype(np.int64)
    if traffic is None:
        return legs.assign(demand=on_board)
    is_counted = on_legs(legs, traffic).notna() & (legs["flights_today"] > 0)
    return legs.assign(demand=np.where(is_counted, legs["demand"], on_board))


def _airports(
    tables: InputTables, places: pd.DataFrame, flown: pd.DataFrame, demand: "pd.Series[int]"
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the airports with their catchments and scores, and the grid of residents' access."""
    legs = flown.rename(columns={"flights_today": "flights"})
    airports = places.assign(centrality=accessibility.hub_centrality(legs, places.index))
    served, grid = accessibility.catchments(tables["tracts"], airports)
    demand = demand.reindex(places.index, fill_value=0)
    airports = airports.assign(
        population_served=served,
        demand=demand,
        accessibility=accessibility.accessibility_scores(np.asarray(demand, dtype=float), served),
        departures_today=legs.groupby("origin")["flights"].sum(),
    )
    return airports, grid


def _totals_as_a_plan(
    legs: pd.DataFrame, fleet: pd.DataFrame, flights: Floats, co2: Floats, co2e: Floats
) -> dict[str, float]:
    """Total today's flights at the rates that plans get, so that no saving is one of method."""
    miles, seats = legs[["miles"]].to_numpy(), fleet["seats"].to_numpy()
    rates = {
        "flights": 1,
        "seats": seats,
        "seat_miles": miles * seats,
        "co2_tonnes": co2,
        "co2e_tonnes": co2e,
        "operating_cost": flight_costs(miles, seats),
    }
    return {name: float((flights * rate).sum()) for name, rate in rates.items()}


def _tonnes(fleet: pd.DataFrame, air: Floats, taxi: Floats, factors: Factors) -> Floats:
    """Return the tonnes that one flight emits, by leg, pairing and gas."""
    kilograms = [
        factors.cycle(kind, engine, taxi) + factors.cruise(kind, minutes)
        for kind, engine, minutes in zip(fleet[TYPE], fleet["engine"], air.T, strict=True)
    ]
    return np.stack(kilograms, axis=1) / 1000
