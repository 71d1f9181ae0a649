"""The least and the most flights that a plan may give each leg and each airport."""

import numpy as np

from headway.models.common.arrays import Floats
from headway.models.network.features.instance import Instance
from headway.models.network.parameters import Parameters

DECIMALS = 6  # Rounding to these first keeps 0.9 of 100 flights at 90.


def leg_limits(instance: Instance, parameters: Parameters) -> tuple[Floats, Floats]:
    """Return the least and the most flights over the period, by leg.

    A leg may grow from its busier direction's flights, since aircraft have to come back.
    """
    today = instance.legs["flights_today"].to_numpy()
    busier = np.repeat(np.maximum(today[::2], today[1::2]), 2)
    least = parameters.period_days * parameters.min_leg_flights_per_day
    return _limits(today, busier, least, parameters.max_leg_change)


def movement_limits(instance: Instance, parameters: Parameters) -> tuple[Floats, Floats]:
    """Return the least and the most take-offs plus landings over the period, by airport."""
    airports, days = instance.airports, parameters.period_days
    today = airports["departures_today"].to_numpy()
    least = days * parameters.min_airport_flights_per_day
    fewest, most = _limits(today, today, least, parameters.max_airport_change)
    if least:
        fewest = np.maximum(fewest, today > 0)  # Rounding down must not close an airport.
    daily = np.array(
        [parameters.max_movements_per_day.get(code, np.inf) for code in airports.index]
    )
    return 2 * fewest, 2 * np.minimum(most, np.floor((days * daily / 2).round(DECIMALS)))


def _limits(
    today: Floats, ceiling: Floats, least: float, change: float | None
) -> tuple[Floats, Floats]:
    """Return the least and most flights, rounded outwards so that today's lie between them."""
    fewest, most = np.minimum(today, least), np.full(len(today), np.inf)
    if change is not None:
        fewest, most = np.maximum(fewest, (1 - change) * today), (1 + change) * ceiling
    return np.floor(fewest.round(DECIMALS)), np.ceil(most.round(DECIMALS))
