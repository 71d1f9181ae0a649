"""The markets in which an airline sells are found, with the routes by which it can fly them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from headway.models.contract import Note
from headway.models.timetable.demand import NONSTOP, Routes
from headway.models.timetable.features.supply import ENDS
from headway.models.timetable.network import Network
from headway.models.timetable.parameters import FeatureParameters
from headway.schemas.errors import InputError

# With more passengers a seat than this, the two tables cannot be of one airline's day.
MOST_PASSENGERS_A_SEAT = 3


def find_markets(
    network: Network, sales: pd.DataFrame, carriers: Sequence[str], parameters: FeatureParameters
) -> tuple[pd.DataFrame, Routes, list[Note]]:
    """Return the markets with their `size`, fares and the airline's `share`, and their routes."""
    routes = _routes(network, parameters.max_circuity)
    sold = _markets(network, sales, carriers, parameters)
    markets = sold.merge(routes[ENDS].drop_duplicates())
    if markets.empty:
        raise InputError(
            f"it has no passengers of {' or '.join(carriers)} between airports that the "
            "flights join. Look at 'carrier' and the airport codes.",
            "markets",
        )
    notes = []
    if len(markets) < len(sold):
        text = (
            f"{len(sold) - len(markets):,} markets of {' and '.join(carriers)}, with "
            f"{1 - markets['own'].sum() / sold['own'].sum():.1%} of its passengers among these "
            "airports, have no nonstop or one-stop route and are left out."
        )
        notes.append(Note(text))
    ratio = markets["own"].sum() / (network.frequency.sum() * network.seats.max())
    if ratio > MOST_PASSENGERS_A_SEAT:
        text = (
            f"The markets give {' and '.join(carriers)} {ratio:,.0f} times as many passengers as "
            "these flights could seat. If passengers_per_day holds a longer period's, divide it "
            "by the days."
        )
        notes.append(Note(text))
    if parameters.fare_spread and markets["sd_estimated"].any():
        text = f"A missing fare_sd is taken as {parameters.fare_sd_fraction:g} of the fare."
        notes.append(Note(text, ("markets.fare_sd",)))
    routes = routes.merge(markets[ENDS].reset_index(names="market"))
    return markets, Routes(*(routes[c].to_numpy() for c in ("market", "first", "second"))), notes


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
    """Return the markets in which the airline sells. A merger averages its fares by passengers."""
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
    sums = rows[(rows[ENDS] >= 0).all(axis=1)].groupby(ENDS).sum().reset_index()
    sums = sums[sums["own"] > 0]
    return sums.assign(
        share=sums["own"] / sums["size"],
        fare=sums["fare"] / sums["own"],
        fare_sd=sums["fare_sd"] / sums["own"],
    )
