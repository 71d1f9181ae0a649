"""Airport shuttle routes and fleets for the least energy, after Sigler and others."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from headway.models.context import Context
from headway.models.contract import Metric, Note, Plan
from headway.models.interface import Model
from headway.models.shuttle import parameters as settings
from headway.models.shuttle import tables
from headway.models.shuttle.check.balances import reconcile
from headway.models.shuttle.check.plan import check
from headway.models.shuttle.features.instance import Instance, compute_features, screen
from headway.models.shuttle.idle import idle_parameters
from headway.models.shuttle.parameters import FeatureParameters, Parameters, SimulationParameters
from headway.models.shuttle.report.briefing import brief_plan
from headway.models.shuttle.report.figures import draw_plan
from headway.models.shuttle.report.findings import describe_simulation
from headway.models.shuttle.simulation.sweep import simulate_sweep

if TYPE_CHECKING:
    from pyomo.core import ConcreteModel

OBJECTIVES = {
    "energy": Metric("objective", "Energy", "kWh an hour"),
    "cost": Metric("objective", "Cost", "dollars an hour"),
    "journey": Metric("objective", "Mean journey with even spacing", "minutes"),
}


class Shuttle(Model[Parameters, Instance]):
    """Which shuttle routes and buses serve the terminals with the least energy?"""

    name = "shuttle"
    inputs = tables.INPUTS
    outputs = tables.OUTPUTS
    dask_tables = True

    Parameters = Parameters
    feature_parameters = FeatureParameters
    follow_up_parameters = SimulationParameters
    scenario_parameters = ("weekday", "hours", "hub", "outlier_factor", "minimise")
    objective_weights = ("driver_cost_per_hour",)
    objective = OBJECTIVES["energy"]
    metrics = (
        Metric("buses", "Buses in service"),
        Metric("mean_wait_minutes", "Mean wait with even spacing", "minutes"),
        Metric("mean_ride_minutes", "Mean ride", "minutes"),
        Metric("mean_journey_minutes", "Mean journey with even spacing", "minutes"),
        Metric("vehicles", "Vehicles, in service or charging"),
        Metric("charging_buses", "Buses away charging"),
        Metric("energy_kwh_per_hour", "Energy used", "kWh an hour"),
        Metric("cost_per_hour", "Drivers, energy and vehicles", "dollars an hour"),
        Metric("co2_kg_per_hour", "CO2", "kg an hour"),
        Metric("simulated_left_behind", "Riders left behind", "fraction", simulated=True),
        Metric("simulated_p95_wait_minutes", "95th percentile of waits", "minutes", simulated=True),
    )
    trade_off = ("mean_wait_minutes", "objective")

    features = staticmethod(compute_features)
    reconcile = staticmethod(reconcile)
    screen = staticmethod(screen)
    idle = staticmethod(idle_parameters)
    check = staticmethod(check)
    follow_up = staticmethod(simulate_sweep)
    figures = staticmethod(draw_plan)
    findings = staticmethod(describe_simulation)
    brief = staticmethod(brief_plan)

    # Importing Pyomo takes longer than a whole small sweep, and only a solver process needs it.
    def solve(self, instance: Instance, parameters: settings.Parameters, context: Context) -> Plan:
        from headway.models.shuttle.search.solve import solve

        return solve(instance, parameters, context)

    def formulate(
        self, instance: Instance, parameters: settings.Parameters, context: Context
    ) -> "ConcreteModel":
        from headway.models.shuttle.search.solve import formulate

        return formulate(instance, parameters, context)

    def notes(self, instance: Instance) -> Sequence[Note]:
        return instance.notes

    def objective_for(self, parameters: settings.Parameters) -> Metric:
        return OBJECTIVES[parameters.minimise]


MODEL = Shuttle()
