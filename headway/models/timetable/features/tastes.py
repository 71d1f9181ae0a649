"""Passengers differ in how they weigh fares and convenience, and in the times that they prefer."""

import numpy as np
import pandas as pd

from headway.models.common.arrays import Floats
from headway.models.common.times_of_day import DAY_MINUTES
from headway.models.timetable.demand import Demand, Routes
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.parameters import FeatureParameters
from headway.schemas.errors import StudyError

# A flight further than this from a preferred time is no worse. Without a limit, the passenger LP
# would have coefficients too far apart for a solver.
MOST_MINUTES_OFF = 360


def uncalibrated_demand(
    network: Network,
    today: Timetable | None,
    markets: pd.DataFrame,
    routes: Routes,
    parameters: FeatureParameters,
) -> Demand:
    """Return the markets' demand, as yet with no outside options."""
    contrast, business = parameters.taste_contrast, parameters.business_share
    types = {"business": (business, contrast), "leisure": (1 - business, 1 / contrast)}
    fractions, weights = np.array(list((types if contrast > 1 else {"all": (1.0, 1.0)}).values())).T
    spread = parameters.fare_spread
    classes = {"high": spread, "low": -spread} if spread else {"single": 0.0}
    deviations = np.outer(markets["fare_sd"], list(classes.values()))
    hours, shares, utility_by_minute = _bands(network, today, parameters)
    passengers = np.outer(markets["size"], np.outer(fractions, shares))
    weights = np.repeat(weights, len(shares))
    block, period = network.block_minutes, network.period_minutes
    return Demand(
        origin=markets["origin"].to_numpy(),
        destination=markets["destination"].to_numpy(),
        routes=routes,
        passenger_types=tuple(types) if contrast > 1 else ("all",),
        preferred_hours=hours,
        fare_classes=tuple(classes),
        passengers=passengers,
        fares=np.maximum(0, markets[["fare"]].to_numpy() + deviations),
        outside_utility=np.zeros_like(passengers),
        shadow=np.zeros_like(passengers),
        departure_utility=np.tile(utility_by_minute, len(fractions))[network.local_minutes],
        utility_per_minute=parameters.utility_per_minute,
        utility_per_connection=parameters.utility_per_connection,
        convenience_weight=weights,
        utility_per_dollar=parameters.utility_per_dollar / weights,
        shortest_lag=-(-(block + parameters.min_connection_minutes) // period),
        longest_lag=(block + parameters.max_connection_minutes) // period,
    )


def _bands(
    network: Network, today: Timetable | None, parameters: FeatureParameters
) -> tuple[tuple[int, ...], Floats, Floats]:
    """Return each band's first hour, its share of passengers, and utility by minute and band.

    A band's passengers are spread over it as the profile says, and a departure has their mean
    attractiveness. Were they all at its middle, flights would gain just by moving there.
    """
    minutes = np.arange(DAY_MINUTES)
    if not parameters.utility_per_minute_off:
        hours, utilities = zip(*parameters.utility_by_hour, strict=True)
        return (), np.ones(1), np.interp(minutes / 60, hours, utilities)[:, None]
    width = 60 * parameters.preferred_band_hours
    profile = _profile(network, today, parameters).reshape(-1, width)
    wishes = profile.sum(axis=1)
    if not wishes.any():
        raise StudyError("demand_by_hour: nobody prefers any minute of the day.")
    apart = np.abs(minutes[:, None] - (minutes + 0.5))
    off = np.minimum(np.minimum(apart, DAY_MINUTES - apart), MOST_MINUTES_OFF)
    by_band = np.exp(parameters.utility_per_minute_off * off).reshape(DAY_MINUTES, -1, width)
    (bands,) = np.nonzero(wishes)
    starts = tuple((bands * parameters.preferred_band_hours).tolist())
    attractiveness = (by_band * profile).sum(axis=2)[:, bands] / wishes[bands]
    return starts, wishes[bands] / wishes.sum(), np.log(attractiveness)


def _profile(network: Network, today: Timetable | None, parameters: FeatureParameters) -> Floats:
    """Return how many passengers prefer each minute of the local day, on any scale."""
    hours = (np.arange(DAY_MINUTES) + 0.5) / 60
    if parameters.demand_by_hour:
        return np.asarray(np.interp(hours, *np.transpose(parameters.demand_by_hour)))
    if today is not None:
        departures = network.local_minutes[today.segment, today.period]
        return np.bincount(departures, minlength=DAY_MINUTES).astype(float)
    is_open = (hours >= parameters.first_departure_hour) & (hours < parameters.last_departure_hour)
    return is_open.astype(float)
