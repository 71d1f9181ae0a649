"""Fractional flights are rounded to the nearest whole ones that balance at every airport."""

import numpy as np
from scipy import sparse

from headway.models.common.arrays import Floats, Integers
from headway.models.context import Context
from headway.models.network.problem import Problem
from headway.models.network.search.linear_program import balance_matrix
from headway.models.solvers.highs import new_highs, pass_model, run_highs

NEGLIGIBLE_FLIGHTS = 0.01


def round_flights(problem: Problem, flights: Floats, context: Context) -> Integers:
    """Return each pairing's nearest circulation, which the simplex method finds in whole numbers.

    It may leave a leg short of seats or a pairing over its hours, for the annealing to mend.
    """
    whole = np.zeros(flights.shape, dtype=np.int64)
    leg, pairing = np.nonzero(flights > NEGLIGIBLE_FLIGHTS)
    if not len(leg):
        return whole
    fraction, below = np.modf(flights[leg, pairing])
    balance = balance_matrix(problem, leg, pairing)
    excess, ones = balance @ below, np.ones(len(leg))
    highs = new_highs(context, {"solver": "simplex"}, quiet=True)
    # The columns round up, go further up, and go further down.
    pass_model(
        highs,
        costs=np.r_[1 - 2 * fraction, ones, ones],
        matrix=sparse.hstack([balance, balance, -balance]),
        rows=(-excess, -excess),
        columns=(0, np.r_[ones, np.inf * ones, below]),
    )
    run_highs(highs, np.inf)  # it takes moments, and flying nothing is always a solution
    up, further, down = np.reshape(highs.getSolution().col_value, (3, -1))
    whole[leg, pairing] = np.rint(below + up + further - down)
    return whole
