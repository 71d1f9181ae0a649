"""This model plans airline routes for lower emissions and fairer access (Eskenazi and others)."""

from collections.abc import Mapping, Sequence

from headway.models.contract import Metric, Note
from headway.models.interface import Model
from headway.models.network import parameters as settings
from headway.models.network import tables
from headway.models.network.check.inputs import reconcile
from headway.models.network.check.plan import check
from headway.models.network.features.airline import compute_features, screen
from headway.models.network.features.instance import Instance
from headway.models.network.follow_up import publish_inventory
from headway.models.network.parameters import FeatureParameters, Parameters
from headway.models.network.report.briefing import brief
from headway.models.network.report.figures import draw_plan
from headway.models.network.report.findings import SCENARIO_PARAMETERS, describe_study
from headway.models.network.search.solve import formulate, solve


class Network(Model[Parameters, Instance]):
    """Which routes and aircraft give an airline lower emissions and fairer access?"""

    name = "network"
    revision = 1  # Revision 0 let a type keep an engine of up to twice or half its default's size.
    inputs = tables.INPUTS
    outputs = tables.OUTPUTS
    dask_tables = True

    Parameters = Parameters
    feature_parameters = FeatureParameters
    scenario_parameters = SCENARIO_PARAMETERS
    objective = Metric("objective", "Value less cost", "dollars", better="higher")
    objective_weights = ("passenger_value", "carbon_price", "count_operating_cost")
    metrics = (
        Metric("co2_tonnes", "CO2", "tonnes"),
        Metric("co2_saved", "CO2 saved on today, like for like", "fraction", better="higher"),
        Metric("operating_cost", "Operating cost", "dollars"),
        Metric("cost_per_tonne_avoided", "Cost over today's for CO2 avoided", "dollars a tonne"),
        Metric("demand_served", "Demand served", "fraction", better="higher"),
        Metric("all_demand_served", "Demand served, on legs or not", "fraction", better="higher"),
        Metric("airports_cut", "Airports that lose all flights"),
        Metric("co2e_tonnes", "CO2e", "tonnes", description="All gases, as equivalent CO2."),
        Metric("flights", "Flights"),
        Metric("passengers", "Passengers", better="higher"),
        Metric("accessibility_sd", "Standard deviation of accessibility"),
        Metric("seats", "Seats", better="higher"),
        Metric("co2_kg_per_seat_mile", "CO2 a seat-mile", "kg"),
        Metric("co2e_kg_per_seat_mile", "CO2e a seat-mile", "kg"),
        Metric("usual_gap", "Gap to the bound, over the objective", "fraction"),
    )
    trade_off = ("co2_tonnes", "demand_served")

    features = staticmethod(compute_features)
    reconcile = staticmethod(reconcile)
    screen = staticmethod(screen)
    solve = staticmethod(solve)
    formulate = staticmethod(formulate)
    check = staticmethod(check)
    follow_up = staticmethod(publish_inventory)
    figures = staticmethod(draw_plan)
    brief = staticmethod(brief)
    findings = staticmethod(describe_study)

    def notes(self, instance: Instance) -> Sequence[Note]:
        return instance.notes

    def idle(self, instance: Instance, parameters: settings.Parameters) -> Mapping[str, str]:
        idle = {}
        if parameters.method == "direct":
            idle["seed"] = "method is direct"
        if parameters.passenger_value == 0:
            idle["passenger_term"] = "passenger_value is 0"
        if parameters.is_like_for_like:
            idle["demand_threshold"] = "demand_from is not markets"
        else:
            idle["load_factor_today"] = "demand_from is markets"
        if parameters.passenger_rule == "all":
            idle["min_demand_served"] = "passenger_rule is all"
        return idle


MODEL = Network()
