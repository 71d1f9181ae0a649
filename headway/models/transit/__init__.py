"""Transit frequencies under ride-hailing competition and road congestion, after Wei's thesis."""

from collections.abc import Mapping, Sequence

from headway.models.contract import Metric, Note
from headway.models.interface import Model
from headway.models.transit import parameters as settings
from headway.models.transit import tables
from headway.models.transit.check.inputs import reconcile
from headway.models.transit.check.plan import check
from headway.models.transit.features.instance import Instance, compute_features
from headway.models.transit.feed.publish import publish_feeds
from headway.models.transit.parameters import CalibrationParameters, FeatureParameters, Parameters
from headway.models.transit.report.briefing import brief
from headway.models.transit.report.figures import draw_plan
from headway.models.transit.report.findings import describe_study
from headway.models.transit.search.calibration import prepare
from headway.models.transit.search.solve import formulate, solve
from headway.models.transit.service.rules import screen


class Transit(Model[Parameters, Instance]):
    """How often should each line run, when riders can hail a car and roads can jam?"""

    name = "transit"
    revision = 1
    inputs = tables.INPUTS
    outputs = tables.OUTPUTS
    dask_tables = True

    Parameters = Parameters
    feature_parameters = FeatureParameters
    prepare_parameters = CalibrationParameters
    scenario_parameters = settings.SCENARIO_PARAMETERS
    objective = Metric("objective", "Whole-city cost", "dollars a day")
    metrics = (
        Metric("cost_saving", "Saving on today", "fraction", "higher"),
        Metric("annual_saving", "Saving in a year", "dollars", "higher"),
        Metric("operating_cost", "Agency cost", "dollars a day"),
        Metric("fare_revenue", "Agency's fares", "dollars a day", "higher"),
        Metric("departures", "Departures in the horizon"),
        Metric("vehicle_miles", "Vehicle miles in the horizon"),
        Metric("vehicles", "Vehicles needed"),
        Metric("empty_miles", "Empty runs between trips", "miles"),
        Metric("rider_hours_saved", "Riders' gain", "hours aboard a day", "higher"),
        Metric("transit_share", "Transit's share", "fraction", "higher"),
        Metric("ride_hailing_share", "Ride-hailing's share", "fraction"),
        Metric("converged", "Converged (1 for yes)", "", "higher"),
    )
    trade_off = ("operating_cost", "cost_saving")

    features = staticmethod(compute_features)
    reconcile = staticmethod(reconcile)
    screen = staticmethod(screen)
    prepare = staticmethod(prepare)
    solve = staticmethod(solve)
    formulate = staticmethod(formulate)
    check = staticmethod(check)
    files = staticmethod(publish_feeds)
    figures = staticmethod(draw_plan)
    brief = staticmethod(brief)
    findings = staticmethod(describe_study)

    def notes(self, instance: Instance) -> Sequence[Note]:
        return instance.notes

    def idle(self, instance: Instance, parameters: settings.Parameters) -> Mapping[str, str]:
        idle = {}
        if parameters.service_level != "miles":
            idle["max_miles_change"] = "service_level is not miles"
        if parameters.service_level != "frequency":
            idle["max_frequency_cut"] = "service_level is not frequency"
        if parameters.fare_structure != "distance":
            idle["distance_fares"] = "fare_structure is not distance"
        if not instance.operations.on_rails.any():
            idle["max_trains_per_hour"] = "no route is on rails"
        if not instance.markets.is_estimated:
            idle["gravity"] = "the demand is given as trips"
        if not instance.has_roads:
            idle["road_curve"] = "no roads are given"
        return idle


MODEL = Transit()
