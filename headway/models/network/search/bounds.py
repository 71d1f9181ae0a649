"""Any prices at all give a Lagrangian bound on every plan, and some prove that there is none."""

from dataclasses import replace

import numpy as np

from headway.models.common.arrays import Floats, Integers
from headway.models.common.kernels import kernel
from headway.models.network.problem import Problem
from headway.models.network.search.linear_program import Prices, frequency_rows

THIN_LEG_SEATS = 6000  # with more, one flight is too small a part of the leg to matter


def lagrangian_terms(problem: Problem, prices: Prices) -> tuple[Floats, Floats, float]:
    """Pay for the shared limits instead of keeping them, so that each leg stands alone.

    Returns a flight's cost by leg and pairing, a passenger's value by leg, and the limits' worth.
    """
    counts, limits = frequency_rows(problem)
    costs = (
        problem.cost
        + (counts.T @ prices.frequency)[:, None]
        + prices.position[problem.destination]
        - prices.position[problem.origin]
    )
    costs = np.where(problem.may_fly, costs, np.inf)
    # A flight that cost less than nothing would be flown without end.
    hour = np.maximum(prices.hour, (-costs / problem.block_hours).max(axis=0))
    worth = (
        hour @ problem.fleet_hours
        + prices.frequency @ np.nan_to_num(limits, posinf=0)
        - prices.served * problem.least_optional
    )
    costs = np.maximum(costs + hour * problem.block_hours, 0)
    return costs, problem.value + prices.served * problem.optional, float(worth)


def fractional_bound(problem: Problem, prices: Prices) -> float:
    """Return the bound when each leg buys fractions of flights. At best it is the LP's optimum."""
    costs, value, worth = lagrangian_terms(problem, prices)
    return worth + float(_fractional_gains(problem, costs, value).sum())


def whole_bound(problem: Problem, prices: Prices) -> float:
    """Return a tighter and slower bound, in which a thin leg buys its seats in whole flights."""
    costs, value, worth = lagrangian_terms(problem, prices)
    gains = _fractional_gains(problem, costs, value)
    for leg in np.flatnonzero(problem.most <= THIN_LEG_SEATS * problem.load_factor):
        passengers = np.arange(problem.fewest[leg], problem.most[leg] + 1)
        seats = np.ceil(passengers / problem.load_factor - 1e-6).astype(int)
        cheapest = _cheapest_flights(costs[leg], problem.seats, seats[-1])
        gains[leg] = (value[leg] * passengers - cheapest[seats]).max()
    return worth + float(gains.sum())


def proves_infeasible(problem: Problem, prices: Prices) -> bool:
    """Say whether these prices are a Farkas certificate, which shows that no plan exists.

    With no costs and no values every plan would score 0, so a bound below 0 leaves none.
    """
    free = replace(problem, cost=np.zeros_like(problem.cost), value=np.zeros_like(problem.value))
    return fractional_bound(free, prices) < -1e-6 * (
        1 + float(prices.seat @ problem.demand + prices.frequency.sum())
    )


def _fractional_gains(problem: Problem, costs: Floats, value: Floats) -> Floats:
    margin = value - (costs / problem.places).min(axis=1)
    return np.asarray(np.maximum(margin * problem.fewest, margin * problem.most))


@kernel()
def _cheapest_flights(costs: Floats, seats: Integers, most_seats: int) -> Floats:
    """Return the least cost of at least each number of seats, which is a knapsack problem."""
    cheapest = np.full(most_seats + 1, np.inf)
    cheapest[0] = 0.0
    for pairing in range(len(seats)):
        for wanted in range(1, most_seats + 1):
            with_one_more = costs[pairing] + cheapest[max(wanted - seats[pairing], 0)]
            cheapest[wanted] = min(cheapest[wanted], with_one_more)
    return cheapest
