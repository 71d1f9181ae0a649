"""The linear relaxation is solved by HiGHS, for flights to round and for prices.

Many pairings are nearly alike, and on a large network simplex and interior-point methods spend long
telling them apart. Rough flights and good prices are enough, so there a first-order method is used.
"""

from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from headway.models.common.arrays import Floats
from headway.models.context import Context
from headway.models.network.problem import Problem
from headway.models.network.search.bounds import fractional_bound, proves_infeasible
from headway.models.network.search.linear_program import (
    LinearProgram,
    Prices,
    linear_program,
    prices_of,
)
from headway.models.solvers.highs import new_highs, pass_model, run_highs

MOST_SIMPLEX_VARIABLES = 20_000
NO_SOLUTION = (
    highspy.HighsModelStatus.kInfeasible,
    highspy.HighsModelStatus.kUnboundedOrInfeasible,
)


@dataclass(frozen=True)
class Relaxation:
    """`bound` holds for every plan, however rough the rest is."""

    bound: float
    flights: Floats
    prices: Prices
    infeasible: bool = False


def relax(problem: Problem, context: Context, tolerance: float, seconds: float) -> Relaxation:
    """Solve a small relaxation exactly and a large one to `tolerance`, for at most `seconds`."""
    program, flights = linear_program(problem), np.zeros_like(problem.cost)
    status, values, duals = _solve(program, context, tolerance, seconds)
    if status in NO_SOLUTION:
        _, _, duals = _solve(_least_breach(program), context, tolerance, seconds)
    prices = prices_of(problem, duals)
    if proves_infeasible(problem, prices):
        return Relaxation(-np.inf, flights, prices, infeasible=True)
    bound = fractional_bound(problem, prices)
    context.say(f"Relaxation: about {-program.costs @ values:,.0f}, and at most {bound:,.0f}.")
    flights[problem.may_fly] = values[: -len(flights)]
    return Relaxation(bound, flights, prices)


def _solve(
    program: LinearProgram, context: Context, tolerance: float, seconds: float
) -> tuple[highspy.HighsModelStatus, Floats, Floats]:
    """Return the status, the variables and the rows' prices, which are zeros if HiGHS has none."""
    highs = new_highs(context, {"solver": "simplex"}, quiet=True)
    least = np.full(len(program.limits), -np.inf)
    least[program.equal] = 0
    pass_model(
        highs,
        costs=program.costs,
        matrix=program.matrix,
        rows=(least, program.limits),
        columns=(program.lower, program.upper),
    )
    if len(program.costs) <= MOST_SIMPLEX_VARIABLES:
        status = run_highs(highs, seconds)
    else:
        status = _run_pdlp(highs, context, tolerance, seconds)
    solution = highs.getSolution()
    if status in NO_SOLUTION or not (solution.value_valid and solution.dual_valid):
        return status, program.lower, np.zeros_like(program.limits)
    duals = -np.array(solution.row_dual)
    values = np.clip(solution.col_value, program.lower, program.upper)
    return status, values, np.where(np.isinf(least), duals.clip(min=0), duals)


def _run_pdlp(
    highs: highspy.Highs, context: Context, tolerance: float, seconds: float
) -> highspy.HighsModelStatus:
    """Leave PDLP's last iterate as the solution in `highs`, even if time runs out.

    PDLP is several times faster after presolve, but HiGHS itself postsolves only a run that
    finishes. So the presolved program is solved apart.
    """
    highs.presolve()
    if highs.getModelStatus() in NO_SOLUTION or not highs.getPresolvedLp().num_col_:
        return run_highs(highs, seconds)  # Presolve settles it alone.
    options = {"solver": "pdlp", "kkt_tolerance": tolerance, "presolve": "off"}
    reduced = new_highs(context, options, quiet=True)
    reduced.passModel(highs.getPresolvedLp())
    status, solution = run_highs(reduced, seconds), reduced.getSolution()
    if status not in NO_SOLUTION and solution.value_valid:
        highs.postsolve(solution)
    return status


def _least_breach(program: LinearProgram) -> LinearProgram:
    """Return the program that breaks the limits least. Its prices show which are to blame."""
    rows = program.equal.start
    breaches = -sparse.eye_array(len(program.limits), rows)
    one_flight = abs(program.matrix[:rows]).max(axis=1).toarray().clip(min=1)
    return LinearProgram(
        costs=np.r_[np.zeros_like(program.costs), 1 / one_flight],
        matrix=sparse.csr_array(sparse.hstack([program.matrix, breaches])),
        limits=program.limits,
        equal=program.equal,
        lower=np.r_[program.lower, np.zeros(rows)],
        upper=np.r_[program.upper, np.full(rows, np.inf)],
    )
