from dataclasses import replace
from functools import cache
from importlib import import_module
from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest

from headway.models.context import Context
from headway.models.network import MODEL
from headway.models.network.parameters import Parameters
from headway.models.network.problem import pose
from headway.models.network.search.bounds import whole_bound
from headway.models.network.search.relaxation import relax
from headway.models.solver import optimise
from headway.schemas.study import SolverSettings
from tests.models.network.airlines import example, features, solved

MOST_FOR_SIMPLEX = "headway.models.network.search.relaxation.MOST_SIMPLEX_VARIABLES"
PER_MILE = {"passenger_term": "per_mile", "passenger_value": 0.02}


@cache
def triangle():
    return features(demand_threshold=0, period_days=1)


def tiny_case(seed):
    """No pairing has the hours for eight flights, so none flies a leg more than three times."""
    random, base = np.random.default_rng(seed), triangle()
    shape = base.block_hours.shape
    instance = replace(
        base,
        legs=base.legs.assign(demand=random.integers(0, 170, 6)),
        airports=base.airports.assign(accessibility=random.uniform(0.4, 2.5, 3)),
        fleet=base.fleet.assign(
            seats=random.integers(60, 200, 2),
            hours_per_day=random.uniform(9, 15.9, 2),
            range_miles=[2000, random.choice([850, 2000])],
        ),
        block_hours=random.uniform(2, 2.6, shape),
        co2e_tonnes=random.uniform(10, 40, shape),
    )
    per_mile = seed % 2
    return instance, {
        "period_days": 1,
        "passenger_term": "per_mile" if per_mile else "printed",
        "passenger_value": random.uniform(0, 0.03 if per_mile else 20_000),
        "min_demand_served": random.choice([0, 0.9]),
        "max_movements_per_day": {"ORD": int(random.integers(4, 14))},
    }


def brute_force(instance, settings):
    legs, parameters = instance.legs, Parameters(**settings)
    miles, demand = legs["miles"].to_numpy(), legs["demand"].to_numpy()
    leaves, lands = (
        1 * (legs[end].to_numpy()[:, None] == instance.airports.index.to_numpy())
        for end in ("origin", "destination")
    )
    every = np.array(list(product(range(4), repeat=6)))
    every = every[(every @ leaves == every @ lands).all(axis=1)]
    first, second = (
        every[
            (every @ instance.block_hours[:, at] <= row.hours_per_day)
            & (every @ (miles > row.range_miles) == 0)
        ]
        for at, row in enumerate(instance.fleet.itertuples())
    )
    flights = np.array(list(product(first, second))).transpose(0, 2, 1)
    score = leaves @ instance.airports["accessibility"].to_numpy()
    seats = flights @ instance.fleet["seats"].to_numpy()
    passengers = np.minimum(85 * seats // 100, np.floor(demand / np.minimum(score, 1)))
    movements = flights.sum(axis=2) @ (leaves + lands)[:, instance.airports.index.get_loc("ORD")]
    allowed = (
        (passengers >= demand / np.maximum(score, 1)).all(axis=1)
        & (np.minimum(passengers, demand).sum(1) >= parameters.min_demand_served * demand.sum())
        & (movements <= parameters.max_movements_per_day["ORD"])
    )
    weight = miles if parameters.passenger_term == "per_mile" else 1 / miles
    value = parameters.passenger_value * passengers @ weight
    net = value - 50 * (flights * instance.co2e_tonnes).sum(axis=(1, 2))
    return net[allowed].max() if allowed.any() else None


@pytest.mark.parametrize("method", ["anneal", "direct"])
def test_tiny_networks_agree_with_brute_force(method):
    statuses = set()
    for seed in range(16):
        instance, settings = tiny_case(seed)
        best, outcome = (
            brute_force(instance, settings),
            solved(instance, 0, method=method, **settings),
        )
        assert outcome.status == ("infeasible" if best is None else "optimal"), seed
        assert outcome.objective == pytest.approx(best), seed
        statuses.add(outcome.status)
    assert statuses == {"optimal", "infeasible"}


def test_annealing_alone_finds_most_optima_and_bounds_them_all(monkeypatch):
    monkeypatch.setattr(
        import_module("headway.models.network.search.solve"), "MOST_BRANCHING_VARIABLES", 0
    )
    found = []
    for instance, settings in map(tiny_case, range(16)):
        if (best := brute_force(instance, settings)) is not None:
            outcome = solved(instance, 0, **settings)
            assert outcome.bound is None or outcome.bound >= best - 1e-6
            found.append(outcome.objective == pytest.approx(best))
    assert np.mean(found) >= 0.75


@pytest.mark.parametrize(
    "settings", [{}, PER_MILE, {"min_demand_served": 0.95, "max_movements_per_day": {"ORD": 20}}]
)
@pytest.mark.parametrize("most_for_simplex", [0, 10**6])
def test_the_bound_is_that_of_the_formulations_own_relaxation(
    settings, most_for_simplex, monkeypatch
):
    monkeypatch.setattr(MOST_FOR_SIMPLEX, most_for_simplex)
    parameters = Parameters(**settings)
    model = MODEL.formulate(example(), parameters, Context())
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    exact = optimise(model, Context()).objective
    bound = relax(pose(example(), parameters), Context(), 1e-5, 30).bound
    assert exact - 1e-6 * abs(exact) <= bound <= exact + 1e-3 * abs(exact)


@pytest.mark.parametrize("settings", [{"load_factor": 0.1}, {"max_movements_per_day": {"BOI": 0}}])
def test_the_method_for_large_networks_also_proves_that_there_is_no_plan(settings, monkeypatch):
    monkeypatch.setattr(MOST_FOR_SIMPLEX, 0)
    assert relax(pose(example(), Parameters(**settings)), Context(), 1e-5, 30).infeasible


def test_a_relaxation_that_is_stopped_early_still_gives_flights_and_a_bound(monkeypatch):
    problem = pose(example(), Parameters())
    exact = relax(problem, Context(), 1e-5, 30)
    monkeypatch.setattr(MOST_FOR_SIMPLEX, 0)
    hurried = Context(SolverSettings(options={"pdlp_iteration_limit": 200}))
    rough = relax(problem, hurried, 1e-9, 30)
    assert rough.bound > exact.bound
    assert rough.flights.sum() == pytest.approx(exact.flights.sum(), rel=0.5)


def test_whole_flights_tighten_the_bound_but_never_past_the_optimum():
    gains = []
    for instance, settings in map(tiny_case, range(16)):
        if (best := brute_force(instance, settings)) is not None:
            problem = pose(instance, Parameters(**settings))
            relaxation = relax(problem, Context(), 1e-3, 30)
            bound = whole_bound(problem, relaxation.prices)
            assert best - 1e-6 <= bound <= relaxation.bound + 1e-6
            gains.append(relaxation.bound - bound)
    assert max(gains) > 10


def test_the_gap_is_a_share_of_the_two_terms():
    outcome = solved(example(), **PER_MILE)
    cost = 50 * outcome.metrics["co2e_tonnes"]
    assert outcome.status == "optimal"
    assert outcome.gap == pytest.approx(
        (outcome.bound - outcome.objective) / (outcome.objective + 2 * cost)
    )


def test_a_dearer_carbon_sheds_demand_unless_that_is_forbidden():
    cheap, dear, held = (
        solved(example(), carbon_price=price, min_demand_served=least, **PER_MILE).metrics
        for price, least in ((10, 0), (200, 0), (200, 0.97))
    )
    assert dear["demand_served"] < 0.97 <= held["demand_served"] < cheap["demand_served"]
    assert dear["co2_tonnes"] < held["co2_tonnes"] < cheap["co2_tonnes"]


def test_an_airport_limit_brings_larger_aircraft():
    def at_chicago(**settings):
        legs = solved(example(), 0.01, **settings).tables["legs"].query("origin == 'ORD'")
        return 2 * legs["flights"].sum() / 92, legs["seats"].sum() / legs["flights"].sum()

    movements, size = at_chicago()
    fewer, larger = at_chicago(max_movements_per_day={"ORD": 0.95 * movements})
    assert fewer <= 0.95 * movements
    assert larger > size


def test_the_same_seed_gives_the_same_plan():
    first, second = (solved(example(), **PER_MILE).tables["frequencies"] for _ in range(2))
    assert first.equals(second)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"max_movements_per_day": {"BOI": 0}}, "max_movements_per_day at BOI"),
        ({"load_factor": 0.1}, "the flying hours of the types"),
    ],
)
def test_an_infeasible_point_names_the_limit(settings, cause):
    outcome = solved(example(), **settings)
    assert outcome.status == "infeasible"
    assert cause in outcome.message
