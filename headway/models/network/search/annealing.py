"""Simulated annealing mends the rounded flights, and trims their spare seats."""

import numpy as np

from headway.models.common.arrays import Floats, Integers
from headway.models.network.problem import Problem
from headway.models.network.search.bounds import lagrangian_terms
from headway.models.network.search.linear_program import frequency_rows
from headway.models.network.search.moves import LONGEST_CYCLE, Landscape, State, run_moves
from headway.models.network.search.relaxation import Relaxation

STAGES = 50
TEMPERATURES = np.geomspace(0.03, 0.001, STAGES)  # of one flight's worth
# Penalties begin mild, so that a flight can go before larger aircraft have taken its passengers.
SEVERITIES = np.r_[np.geomspace(0.03, 3, STAGES - 10), np.geomspace(5, 1000, 10)]
LIMIT_PENALTY = 4  # above that for missing seats, which are the easier to mend a few at a time
SHORTLIST = 10
CUSHION_FLIGHTS = 10


def build_landscape(problem: Problem, tightened: Problem, relaxation: Relaxation) -> Landscape:
    """Return the arrays that annealing reads, with prices from the relaxation of `tightened`.

    The difference between each limit of `problem` and of `tightened` is held in reserve.
    """
    prices, load = relaxation.prices, problem.places.mean()
    (legs, pairings), airports = problem.cost.shape, len(problem.movements)
    costs, value, _ = lagrangian_terms(problem, prices)
    seat_price = (costs / problem.places).min(axis=1)
    reduced_cost = costs - np.outer(seat_price, problem.places)
    reduced_cost -= relaxation.flights * problem.worth[:, None]
    reduced_cost = np.repeat(reduced_cost[::2] + reduced_cost[1::2], 2, axis=0)
    leg_between = np.full((airports, airports), -1)
    leg_between[problem.origin, problem.destination] = np.arange(legs)
    leaving = np.argsort(problem.origin, kind="stable")
    worth = problem.worth + (problem.block_hours * prices.hour).mean(axis=1)
    sizes = (pairings, 2 * airports, 2 * legs, 1)
    one_flight = np.repeat([problem.block_hours.mean(), 2, 1, load], sizes)
    # A leg's own limits may be only a flight or two apart.
    cushion_flights = np.repeat([CUSHION_FLIGHTS, CUSHION_FLIGHTS, 1, CUSHION_FLIGHTS], sizes)
    return Landscape(
        origin=problem.origin,
        destination=problem.destination,
        leg_between=leg_between,
        leaving=leaving,
        first_leaving=np.searchsorted(problem.origin[leaving], np.arange(airports + 1)),
        shortlist=reduced_cost.argsort(axis=1)[:, :SHORTLIST].copy(),
        may_fly=problem.may_fly,
        cost=problem.cost,
        block_hours=problem.block_hours,
        places=problem.places,
        value=problem.value,
        fewest=problem.fewest,
        most=problem.most,
        optional=problem.optional,
        seat_price=np.maximum(seat_price - value, 0),
        worth=worth,
        seat_penalty=worth / load,
        limit_price=np.r_[prices.hour, prices.frequency, prices.served],
        limit_penalty=LIMIT_PENALTY * worth.mean() / one_flight,
        cushion=cushion_flights * one_flight,
        reserve=np.nan_to_num(_limits(problem)) - np.nan_to_num(_limits(tightened)),
        has_frequency_limits=bool(np.isfinite(frequency_rows(problem)[1][airports:]).any()),
    )


def anneal(
    problem: Problem, landscape: Landscape, start: Integers, moves: int, seed: int
) -> Integers:
    """Return the flights after one cooling. They balance, but may still break a limit."""
    used = np.r_[
        (start * problem.block_hours).sum(axis=0),
        frequency_rows(problem)[0] @ start.sum(axis=1),
        -problem.passengers(start)[problem.optional].sum(),
    ]
    room = np.empty(LONGEST_CYCLE, np.int64), np.empty((2 * LONGEST_CYCLE, 3), np.int64)
    state = State(
        start.copy(), (start * problem.places).sum(axis=1), _limits(problem) - used, *room
    )
    run_moves(landscape, state, TEMPERATURES, SEVERITIES, moves // STAGES, seed)
    return state.flights


def _limits(problem: Problem) -> Floats:
    _, counts = frequency_rows(problem)
    return np.concatenate([problem.fleet_hours, counts, [-problem.least_optional]])
