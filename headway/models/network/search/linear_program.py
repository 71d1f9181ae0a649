"""The relaxation is written as matrices, to minimise `costs @ x` with `matrix @ x <= limits`."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from headway.models.common.arrays import Floats, Integers
from headway.models.network.problem import Problem


@dataclass(frozen=True)
class Prices:
    """These are the dollars that one more unit of each limit is worth."""

    seat: Floats  # by leg
    hour: Floats  # by pairing
    frequency: Floats  # by row of `frequency_rows`
    served: float
    position: Floats  # of an aircraft, by airport and pairing


@dataclass(frozen=True)
class LinearProgram:
    """Columns are the flights allowed, then passengers. Rows are in the order of `Prices`."""

    costs: Floats
    matrix: sparse.csr_array
    limits: Floats
    equal: slice  # the rows that are equations
    lower: Floats
    upper: Floats


def frequency_rows(problem: Problem) -> tuple[sparse.csr_array, Floats]:
    """Return the limits on counts of flights, as `matrix @ flights_by_leg <= limits`.

    The rows are each airport's most and least movements, and then each leg's most and least
    flights. One that limits nothing is empty, and its limit is infinite.
    """
    legs, airports = len(problem.origin), len(problem.movements)
    movements, flights = (
        _one_a_column(np.full(legs, 2.0), problem.origin, airports),
        sparse.eye_array(legs),
    )
    least_movements, least_flights = (
        np.where(least > 0, -least, np.inf)
        for least in (problem.least_movements, problem.least_flights)
    )
    limits = np.r_[problem.movements, least_movements, problem.most_flights, least_flights]
    matrix = sparse.vstack([movements, -movements, flights, -flights])
    return sparse.csr_array(sparse.diags_array(1.0 * np.isfinite(limits)) @ matrix), limits


def linear_program(problem: Problem) -> LinearProgram:
    leg, pairing = np.nonzero(problem.may_fly)
    (legs, pairings), airports = problem.cost.shape, len(problem.movements)
    hours = problem.block_hours[leg, pairing]
    counts, count_limits = frequency_rows(problem)
    served = -1.0 * problem.optional * (problem.least_served > 0)
    matrix = sparse.block_array(
        [
            [_one_a_column(-problem.places[pairing], leg, legs), sparse.eye_array(legs)],
            [_one_a_column(hours, pairing, pairings), None],
            [counts @ _one_a_column(np.ones(len(leg)), leg, legs), None],
            [None, sparse.csr_array(served[None])],
            [balance_matrix(problem, leg, pairing), None],
        ],
        format="csr",
    )
    matrix.eliminate_zeros()
    limits = np.r_[
        np.zeros(legs),
        problem.fleet_hours,
        np.nan_to_num(count_limits, posinf=0),
        -problem.least_optional * (problem.least_served > 0),
        np.zeros(airports * pairings),
    ]
    return LinearProgram(
        costs=np.r_[problem.cost[leg, pairing], -problem.value],
        matrix=matrix,
        limits=limits,
        equal=slice(len(limits) - airports * pairings, None),
        lower=np.r_[np.zeros(len(leg)), problem.fewest],
        upper=np.r_[np.full(len(leg), np.inf), problem.most],
    )


def prices_of(problem: Problem, duals: Floats) -> Prices:
    (legs, pairings), airports = problem.cost.shape, len(problem.movements)
    starts = np.cumsum([legs, pairings, 2 * (airports + legs), 1])
    seat, hour, frequency, served, position = np.split(duals, starts)
    return Prices(seat, hour, frequency, served.item(), position.reshape(airports, -1))


def balance_matrix(problem: Problem, leg: Integers, pairing: Integers) -> sparse.csr_array:
    """Return landings less take-offs, by airport and pairing, of these columns."""
    pairings = len(problem.places)
    lands, leaves = (
        _one_a_column(
            np.ones(len(leg)), end[leg] * pairings + pairing, len(problem.movements) * pairings
        )
        for end in (problem.destination, problem.origin)
    )
    return lands - leaves


def _one_a_column(entries: Floats, rows: Integers, height: int) -> sparse.csr_array:
    return sparse.csr_array((entries, (rows, np.arange(len(rows)))), (height, len(rows)))
