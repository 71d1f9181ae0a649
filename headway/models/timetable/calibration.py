"""Markets from the airlines' sales, each with the outside option that explains today's share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from headway.models.contract import Note
from headway.models.timetable.demand import NONSTOP, Demand, Itineraries, Routes, itinerary_batches
from headway.models.timetable.network import Network, Numbers, Timetable
from headway.models.timetable.parameters import FeatureParameters
from headway.schemas.errors import InputError

ENDS = ["origin", "destination"]


def calibrate(
    network: Network,
    today: Timetable | None,
    sales: pd.DataFrame,
    carriers: Sequence[str],
    parameters: FeatureParameters,
) -> tuple[Demand, list[Note]]:
    routes = _routes(network, parameters.max_circuity)
    markets = _markets(network, sales, carriers, parameters).merge(routes[ENDS].drop_duplicates())
    if markets.empty:
        raise InputError(
            f"it has no passengers of {' or '.join(carriers)} between airports that the "
            "flights join. Look at 'carrier' and the airport codes.",
            "markets",
        )
    routes = routes.merge(markets[ENDS].reset_index(names="market"))
    demand = _uncalibrated(network, markets, routes, parameters)

    possible, typical = _possible_and_typical(network, demand)
    offered = np.zeros_like(possible) if today is None else offered_today(network, demand, today)
    unserved = int((offered[:, 0] == 0).sum())
    offered = np.where(offered > 0, offered, typical)
    share = markets["share"].clip(upper=parameters.max_share).to_numpy()[:, None]
    rivals = offered * (1 / share - 1)
    # The shadows of itineraries not offered are part of the rivals' pull, so cannot exceed it.
    shadow = np.minimum(parameters.shadow_fraction, rivals / np.maximum(possible - offered, 1e-300))
    demand = replace(demand, outside_utility=np.log(rivals + shadow * offered), shadow=shadow)

    notes = []
    if unserved:
        text = (
            f"{unserved:,} of {len(markets):,} markets of {' and '.join(carriers)} have no "
            "itinerary today. They are calibrated as if their flights were spread evenly over "
            "the day, with at least their best itinerary on offer."
        )
        notes.append(Note(text))
    if capped := int((shadow < parameters.shadow_fraction).any(axis=1).sum()):
        text = (
            f"In {capped:,} of {len(markets):,} markets the airline's share is too high for "
            f"a shadow_fraction of {parameters.shadow_fraction:g}, so the largest possible is used."
        )
        notes.append(Note(text))
    if parameters.fare_spread and markets["sd_estimated"].any():
        text = f"A missing fare_sd is taken as {parameters.fare_sd_fraction:g} of the fare."
        notes.append(Note(text, ("markets.fare_sd",)))
    return demand, notes


def before_merger(network: Network, demand: Demand) -> Demand:
    """The same markets, with no connections from one airline to the other."""
    market, first, second = demand.routes.market, demand.routes.first, demand.routes.second
    online = (second == NONSTOP) | (network.operator[first] == network.operator[second])
    return replace(demand, routes=Routes(market[online], first[online], second[online]))


def offered_today(network: Network, demand: Demand, today: Timetable) -> Numbers:
    """By market and type: the attractiveness of all of today's itineraries together."""
    offered = np.zeros_like(demand.passengers)
    for batch in itinerary_batches(
        network, before_merger(network, demand), network.operated(today)
    ):
        np.add.at(offered, batch.market, batch.attractiveness(demand).sum(2))
    return offered


def _possible_and_typical(network: Network, demand: Demand) -> tuple[Numbers, Numbers]:
    """By market and type: the attractiveness of every possible itinerary together, and that of a
    random timetable or of the best single itinerary, whichever is more."""
    possible, expected, best = np.zeros((3, *demand.passengers.shape))
    density = np.minimum(1, network.frequency / np.maximum(network.may_depart.sum(1), 1))

    def chance(batch: Itineraries) -> Numbers:
        onward = np.where(batch.second == NONSTOP, 1, density[batch.second // network.periods])
        return np.asarray(density[batch.first // network.periods] * onward)

    for batch in itinerary_batches(network, demand, network.may_depart):
        likelihood = chance(batch)
        for kind, pull in enumerate(batch.attractiveness(demand).sum(2).T):
            np.add.at(possible[:, kind], batch.market, pull)
            np.add.at(expected[:, kind], batch.market, pull * likelihood)
            np.maximum.at(best[:, kind], batch.market, pull)
    return possible, np.where(best > 0, np.maximum(expected, best), 1)


def _routes(network: Network, max_circuity: float) -> pd.DataFrame:
    origin, destination, miles = network.origin, network.destination, network.miles
    first, second = np.nonzero((destination[:, None] == origin) & (origin[:, None] != destination))
    length = miles[origin, destination]
    direct = (
        length[first] + length[second] <= max_circuity * miles[origin[first], destination[second]]
    )
    segments = np.arange(len(origin))
    first, second = first[direct], second[direct]
    return pd.DataFrame(
        {
            "origin": np.r_[origin, origin[first]],
            "destination": np.r_[destination, destination[second]],
            "first": np.r_[segments, first],
            "second": np.r_[np.full_like(segments, NONSTOP), second],
        }
    )


def _markets(
    network: Network, sales: pd.DataFrame, carriers: Sequence[str], parameters: FeatureParameters
) -> pd.DataFrame:
    """Those in which the airline sells. Merging airlines' fares are averaged by passengers."""
    airports = pd.Index(network.airports)
    own = sales["passengers_per_day"].where(sales["carrier"].isin(carriers), 0.0)
    spread = sales["fare_sd"].fillna(parameters.fare_sd_fraction * sales["fare"])
    rows = pd.DataFrame(
        {
            **{end: airports.get_indexer(pd.Index(sales[end])) for end in ENDS},
            "size": sales["passengers_per_day"],
            "own": own,
            "fare": own * sales["fare"],
            "fare_sd": own * spread,
            "sd_estimated": (own > 0) & sales["fare_sd"].isna(),
        }
    )
    sums = rows.groupby(ENDS).sum().reset_index()
    sums = sums[sums["own"] > 0]
    return sums.assign(
        share=sums["own"] / sums["size"],
        fare=sums["fare"] / sums["own"],
        fare_sd=sums["fare_sd"] / sums["own"],
    )


def _uncalibrated(
    network: Network, markets: pd.DataFrame, routes: pd.DataFrame, parameters: FeatureParameters
) -> Demand:
    contrast, business = parameters.taste_contrast, parameters.business_share
    types = {"business": (business, contrast), "leisure": (1 - business, 1 / contrast)}
    fractions, weights = np.array(list((types if contrast > 1 else {"all": (1.0, 1.0)}).values())).T
    spread = parameters.fare_spread
    classes = {"high": spread, "low": -spread} if spread else {"single": 0.0}
    deviations = np.outer(markets["fare_sd"], list(classes.values()))
    passengers = np.outer(markets["size"], fractions)
    hours, utilities = zip(*parameters.utility_by_hour, strict=True)
    block, period = network.block_minutes, network.period_minutes
    return Demand(
        origin=markets["origin"].to_numpy(),
        destination=markets["destination"].to_numpy(),
        routes=Routes(*(routes[column].to_numpy() for column in ("market", "first", "second"))),
        passenger_types=tuple(types) if contrast > 1 else ("all",),
        fare_classes=tuple(classes),
        passengers=passengers,
        fares=np.maximum(0, markets[["fare"]].to_numpy() + deviations),
        outside_utility=np.zeros_like(passengers),
        shadow=np.zeros_like(passengers),
        departure_utility=np.interp(network.local_minutes / 60, hours, utilities),
        utility_per_minute=parameters.utility_per_minute,
        utility_per_connection=parameters.utility_per_connection,
        convenience_weight=weights.copy(),
        utility_per_dollar=parameters.utility_per_dollar / weights,
        shortest_lag=-(-(block + parameters.min_connection_minutes) // period),
        longest_lag=(block + parameters.max_connection_minutes) // period,
    )
