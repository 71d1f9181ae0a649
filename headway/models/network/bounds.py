"""Bounds on every plan, from any prices at all, and the proof that there is no plan."""

from dataclasses import replace

import numpy as np

from headway.models.network.instance import Numbers
from headway.models.network.linear_program import Prices
from headway.models.network.problem import Problem


def charge(problem: Problem, prices: Prices) -> tuple[Numbers, Numbers, float]:
    """Pay for the shared limits instead of keeping them, so that each leg stands alone.

    Gives a flight's cost by leg and pairing, a passenger's value by leg, and the limits' worth.
    """
    costs = (
        problem.cost
        + 2 * prices.movement[problem.origin, None]
        + prices.position[problem.destination]
        - prices.position[problem.origin]
    )
    costs = np.where(problem.in_range, costs, np.inf)
    # A flight that cost less than nothing would be flown without end.
    hour = np.maximum(prices.hour, (-costs / problem.block_hours).max(axis=0))
    limited = np.isfinite(problem.movements)
    worth = (
        hour @ problem.fleet_hours
        + prices.movement[limited] @ problem.movements[limited]
        - prices.served * problem.least_optional
    )
    costs = np.maximum(costs + hour * problem.block_hours, 0)
    return costs, problem.value + prices.served * problem.optional, float(worth)


def fractional_bound(problem: Problem, prices: Prices) -> float:
    """Each leg buys seats from its cheapest pairing. The best prices give the LP's optimum."""
    costs, value, worth = charge(problem, prices)
    margin = value - (costs / problem.places).min(axis=1)
    return worth + float(np.maximum(margin * problem.fewest, margin * problem.most).sum())


def proves_infeasible(problem: Problem, prices: Prices) -> bool:
    """With nothing to gain or lose every plan scores 0, so a bound below that leaves none."""
    free = replace(problem, cost=np.zeros_like(problem.cost), value=np.zeros_like(problem.value))
    return fractional_bound(free, prices) < -1e-6 * (1 + float(prices.seat @ problem.demand))
