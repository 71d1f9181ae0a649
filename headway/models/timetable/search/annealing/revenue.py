"""These kernels give revenue net of seat prices: the passenger LP with its seats relaxed.

At given prices each market stands alone, and earns a ratio of two sums. A flight's worth is then
found from its own few itineraries.
"""

import numpy as np

from headway.models.common.arrays import Floats, Integers
from headway.models.common.kernels import inlined_kernel, inner_kernel
from headway.models.timetable.search.annealing.arrays import ARRIVING, LEAVING, NONE, Market, Sales

# An option closes gradually, over this fraction of its fare, so that loads follow prices smoothly.
CLOSING_RANGE = 0.1


@inlined_kernel
def set_listed(market: Market, sales: Sales, flight: int, listed: bool | np.bool_) -> None:
    """Put a flight on its airports' lists, where others find it to connect with, or take it off."""
    segment, periods = sales.segment[flight], sales.head.shape[2]
    for side in range(2):
        airport, period = market.origin[segment], sales.period[flight]
        if side == ARRIVING:
            airport = market.destination[segment]
            period = (period + market.shortest_lag[segment]) % periods
        other = sales.head[side, airport, period]
        if listed:
            sales.link[side, flight] = other
            sales.head[side, airport, period] = flight
        elif other == flight:
            sales.head[side, airport, period] = sales.link[side, flight]
        else:
            while sales.link[side, other] != flight:
                other = sales.link[side, other]
            sales.link[side, other] = sales.link[side, flight]


@inner_kernel
def find_options(market: Market, sales: Sales, flight: int, with_feeders: bool | np.bool_) -> int:
    """Fill `sales.found` with the itineraries that start with a flight, or also end with it."""
    segment, period = sales.segment[flight], sales.period[flight]
    periods, types = sales.head.shape[2], market.flying.shape[1]
    count = 0
    nonstop = market.market_of[segment, -1]
    if nonstop != NONE:
        sales.found[0, 0], sales.found[0, 1] = nonstop, NONE
        for kind in range(types):
            sales.found_attractiveness[0, kind] = (
                market.leaving[segment, period, kind] * market.flying[segment, kind]
            )
        count = 1
    for side in range(2 if with_feeders else 1):
        onward = side == LEAVING
        airport = market.destination[segment] if onward else market.origin[segment]
        at = (period + market.shortest_lag[segment]) % periods if onward else period
        for wait in range(market.waiting.shape[1]):
            other = sales.head[side, airport, at]
            while other != NONE:
                first, second = (flight, other) if onward else (other, flight)
                into, out = sales.segment[first], sales.segment[second]
                if market.market_of[into, out] != NONE and wait < market.lags[into]:
                    sales.found[count, 0], sales.found[count, 1] = (
                        market.market_of[into, out],
                        other,
                    )
                    for kind in range(types):
                        sales.found_attractiveness[count, kind] = (
                            market.leaving[into, sales.period[first], kind]
                            * market.waiting[into, wait, kind]
                            * market.flying[out, kind]
                        )
                    count += 1
                other = sales.link[side, other]
            at += 1 if onward else -1
            at = 0 if at == periods else periods - 1 if at < 0 else at
    return count


@inlined_kernel
def open_attractiveness(
    market: Market, sales: Sales, flight: int, option: int, kind: int
) -> tuple[float, float]:
    """Return a found itinerary's open classes' attractiveness, plain and times their net fares."""
    at, other = sales.found[option, 0], sales.found[option, 1]
    price = sales.price[flight] + (0.0 if other == NONE else sales.price[other])
    attractiveness = revenue = 0.0
    for fare_class in range(market.fares.shape[1]):
        fare = market.fares[at, fare_class]
        margin, width = fare - price - sales.cut_off[at, kind], CLOSING_RANGE * fare
        if margin > -width / 2:
            offered = (
                market.selling[at, kind, fare_class] * sales.found_attractiveness[option, kind]
            )
            if margin < width / 2:
                offered *= 0.5 + margin / width
            attractiveness += offered
            revenue += offered * (fare - price)
    return attractiveness, revenue


@inner_kernel
def book(market: Market, sales: Sales, flight: int, options: int, sign: float) -> float:
    """Add the found itineraries to their markets, or remove them. Returns the change in revenue."""
    change = 0.0
    for option in range(options):
        at = sales.found[option, 0]
        for kind in range(market.flying.shape[1]):
            attractiveness, revenue = open_attractiveness(market, sales, flight, option, kind)
            crowding = market.crowding[at, kind]
            before = sales.revenue[at, kind] / (1 + crowding * sales.attractiveness[at, kind])
            sales.attractiveness[at, kind] += sign * attractiveness
            sales.revenue[at, kind] += sign * revenue
            after = sales.revenue[at, kind] / (1 + crowding * sales.attractiveness[at, kind])
            change += market.passengers[at, kind] * (after - before)
    return change


@inner_kernel
def rebook(market: Market, sales: Sales) -> None:
    """Work out every market afresh, as is needed once prices have changed."""
    for at in range(sales.attractiveness.shape[0]):
        for kind in range(sales.attractiveness.shape[1]):
            crowding = market.crowding[at, kind]
            diverted = (
                crowding * sales.revenue[at, kind] / (1 + crowding * sales.attractiveness[at, kind])
            )
            sales.cut_off[at, kind] = diverted
            sales.attractiveness[at, kind] = sales.revenue[at, kind] = 0.0
    for flight in range(len(sales.segment) - 1):
        book(market, sales, flight, find_options(market, sales, flight, np.bool_(False)), 1.0)


@inner_kernel
def count_loads(market: Market, sales: Sales, loads: Floats) -> None:
    """Fill `loads` with the passengers who would book each flight at the present prices."""
    for flight in range(len(loads)):
        loads[flight] = 0.0
    for flight in range(len(loads)):
        for option in range(find_options(market, sales, flight, np.bool_(False))):
            at, other = sales.found[option, 0], sales.found[option, 1]
            for kind in range(market.flying.shape[1]):
                attractiveness, _ = open_attractiveness(market, sales, flight, option, kind)
                share = attractiveness / (
                    1 + market.crowding[at, kind] * sales.attractiveness[at, kind]
                )
                loads[flight] += share * market.passengers[at, kind]
                if other != NONE:
                    loads[other] += share * market.passengers[at, kind]


@inner_kernel
def worth_at_prices(
    market: Market, sales: Sales, candidates: Integers, prices: Floats, worth: Floats
) -> None:
    """Fill `worth` with what each candidate adds to net revenue, at each of its `prices`.

    A candidate is a segment, a period, and the flight that is there now or NONE.
    """
    trial = len(sales.segment) - 1
    for row in range(len(candidates)):
        present = candidates[row, 2]
        sales.segment[trial], sales.period[trial] = candidates[row, 0], candidates[row, 1]
        options = find_options(market, sales, trial, np.bool_(True))
        if present != NONE:
            book(market, sales, present, options, -1.0)
        for column in range(prices.shape[1]):
            sales.price[trial] = prices[row, column]
            worth[row, column] = book(market, sales, trial, options, 1.0)
            book(market, sales, trial, options, -1.0)
        if present != NONE:
            book(market, sales, present, options, 1.0)
