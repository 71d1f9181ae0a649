"""Find pairings for each fleet family, or take the given ones, and describe the plan."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from headway.models.context import Context
from headway.models.contract import Infeasible, Plan
from headway.models.crew.calibration import Calibration
from headway.models.crew.features import Instance
from headway.models.crew.generation import share_of
from headway.models.crew.given import as_legs, illegal_pairings
from headway.models.crew.network import Network, build_network
from headway.models.crew.pairings import NO_LEG, Legs, appraise, flown_flights
from headway.models.crew.parameters import PRESETS, Parameters, Penalties
from headway.models.crew.search import Search, integer_program
from headway.models.crew.simulation import simulate
from headway.models.crew.uncovered import find_reasons, uncovered_table

SIMULATED_METRICS = ("crew_delay_minutes", "rule_violations", "reserve_calls")
SEARCH_SHARE = 0.95  # of the time; the rest is for describing the plan


@dataclass(frozen=True)
class Problem:
    instance: Instance
    parameters: Parameters
    penalties: Penalties
    calibration: Calibration | None
    network: Network


def solve(instance: Instance, parameters: Parameters, context: Context) -> Plan:
    with context.building():
        problem = _pose(instance, parameters, context)
    if not instance.optimises(parameters):
        return _evaluate(problem)

    searches = {name: Search(problem.network, family) for name, family in instance.families()}
    covered = sum(search.flights for search in searches.values())
    flown = flown_flights(np.concatenate([search.pairings for search in searches.values()]))
    reasons = find_reasons(problem.network, ~instance.flights.index.isin(flown))

    def best_plan() -> Plan:
        legs = np.concatenate([search.pairings for search in searches.values()])
        legs = legs[np.lexsort(legs.T[::-1])]
        plan = _describe(problem, legs, [str(1 + each) for each in range(len(legs))], reasons)
        bound = sum(search.bound for search in searches.values())
        return replace(plan, bound=bound - parameters.deadhead_penalty_hours * covered)

    context.offer(plan := best_plan())
    waiting = covered
    for name, search in sorted(searches.items(), key=lambda each: each[1].flights):
        context.say(f"{name}: {search.flights:,} flights can be covered")
        for _ in search.run(share_of(context, SEARCH_SHARE * search.flights / max(waiting, 1))):
            context.offer(plan := best_plan())
        waiting -= search.flights
    return plan


def formulate(instance: Instance, parameters: Parameters, context: Context) -> pyo.ConcreteModel:
    """The integer program over the pairings that a search ends with: the whole one is too large."""
    network = _pose(instance, parameters, context).network
    searches = [Search(network, family) for _, family in instance.families()]
    for done, search in enumerate(searches):
        for _ in search.run(share_of(context, SEARCH_SHARE / (len(searches) - done))):
            pass
    return integer_program(network, np.concatenate([search.columns for search in searches]))


def _pose(instance: Instance, parameters: Parameters, context: Context) -> Problem:
    calibration: Calibration | None = context.prepared
    asked = calibration.penalties if calibration else parameters.penalties or "none"
    penalties = PRESETS[asked] if isinstance(asked, str) else asked
    network = build_network(instance.flights, parameters, penalties)
    return Problem(instance, parameters, penalties, calibration, network)


def _evaluate(problem: Problem) -> Plan:
    instance, given = problem.instance, problem.instance.given
    assert given is not None
    if faults := list(illegal_pairings(instance, given, problem.parameters).values()):
        raise Infeasible(
            f"{len(faults):,} of the given pairings break the rules: {'; '.join(faults[:3])}."
        )
    legs = as_legs(problem.network, given)
    reasons = np.where(instance.flights.index.isin(flown_flights(legs)), "", "not_given")
    plan = _describe(problem, legs, list(given["pairing"].unique()), reasons)
    return replace(plan, message=f"The given pairings, not optimised. {plan.message}".strip())


def _describe(problem: Problem, legs: Legs, names: list[str], reasons: np.ndarray) -> Plan:
    flights, appraisal = problem.instance.flights, appraise(problem.network, legs)
    name = pd.Index(names, dtype="str")
    row, leg = np.nonzero(legs != NO_LEG)[0], legs[legs != NO_LEG]
    pairings = pd.DataFrame(
        {
            "pairing": name[row],
            "base": flights["origin"].array[legs[row, 0] >> 1],
            "duty": appraisal.duty_of_leg,
            "flight_id": flights["flight_id"].array[leg >> 1],
            "deadhead": leg & 1 == 1,
        }
    )
    features = pd.concat(
        pd.DataFrame(
            {
                "pairing": name[each.pairing],
                "duty": each.duty,
                "feature": feature,
                "value": each.value,
                "penalty_hours": each.penalty,
            }
        )
        for feature, each in appraisal.features.items()
    )
    tables = {
        "pairings": pairings,
        "uncovered": uncovered_table(flights["flight_id"], reasons),
        "features": features.reset_index(drop=True),
        "penalties": pd.DataFrame(
            [(key, float(value)) for key, value in problem.penalties], columns=["weight", "value"]
        ),
        "delays": simulate(flights, problem.network, legs, problem.parameters),
    }
    messages = [f"{count:,} flights have no crew."] if (count := len(tables["uncovered"])) else []
    if problem.calibration:
        tables["validation"] = problem.calibration.validation
        messages.append(problem.calibration.message)
    deadheads = int(pairings["deadhead"].sum())
    pay = float(appraisal.pay.sum())
    penalty = features["penalty_hours"].sum() + problem.network.terms.per_leg * deadheads
    simulated = tables["delays"].set_index("measure")["mean"]
    metrics = {
        "planned_cost_hours": pay,
        "penalty_hours": float(penalty),
        "uncovered_flights": count,
        "deadheads": deadheads,
        **{measure: float(simulated[measure]) for measure in SIMULATED_METRICS},
    }
    return Plan(tables, pay + float(penalty), metrics, message=" ".join(messages))
