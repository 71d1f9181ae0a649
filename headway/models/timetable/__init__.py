"""This model plans timetables and fleets under passenger choice (chapter 3 of Wei's thesis)."""

from collections.abc import Mapping, Sequence

from headway.models.contract import Metric, Note
from headway.models.interface import Model
from headway.models.timetable import parameters as settings
from headway.models.timetable import tables
from headway.models.timetable.check.inputs import reconcile
from headway.models.timetable.check.plan import check
from headway.models.timetable.features.airline import compute_features
from headway.models.timetable.features.instance import Instance, screen
from headway.models.timetable.follow_up import examine_gains
from headway.models.timetable.parameters import (
    FeatureParameters,
    FollowUpParameters,
    MethodParameters,
    Parameters,
)
from headway.models.timetable.plans.ssim import write_ssim
from headway.models.timetable.report.briefing import brief
from headway.models.timetable.report.figures import draw_plan
from headway.models.timetable.report.findings import SCENARIO_PARAMETERS, describe_study
from headway.models.timetable.search.merger import plan_apart
from headway.models.timetable.search.solve import formulate, solve


class Timetable(Model[Parameters, Instance]):
    """Which departure times and fleets earn an airline the most, as passengers choose?"""

    name = "timetable"
    inputs = tables.INPUTS
    outputs = tables.OUTPUTS
    dask_tables = True

    Parameters = Parameters
    feature_parameters = FeatureParameters
    prepare_parameters = MethodParameters
    follow_up_parameters = FollowUpParameters
    scenario_parameters = SCENARIO_PARAMETERS
    objective = Metric("objective", "Profit", "dollars a day", better="higher")
    objective_weights = ("cost_per_change",)
    metrics = (
        Metric("profit_gain", "Gain in profit on today", "fraction", better="higher"),
        Metric("merger_gain", "Gain from merging", "fraction", better="higher"),
        Metric("profit", "Revenue less operating cost", "dollars a day", better="higher"),
        Metric("revenue", "Revenue", "dollars a day", better="higher"),
        Metric("nonstop_revenue", "Nonstop revenue", "dollars a day", better="higher"),
        Metric("connecting_revenue", "Connecting revenue", "dollars a day", better="higher"),
        Metric("operating_cost", "Operating cost", "dollars a day"),
        Metric("nonstop_passengers", "Nonstop passengers", "a day", better="higher"),
        Metric("connecting_passengers", "Connecting passengers", "a day", better="higher"),
        Metric("flights_per_day", "Flights", "a day"),
        Metric("aircraft_used", "Aircraft used"),
        Metric("flights_changed", "Flights that are new, retimed or refleeted", "a day"),
        Metric("load_factor", "Load factor", "fraction", better="higher"),
        Metric("load_factor_today", "Load factor today", "fraction", better="higher"),
    )
    trade_off = ("operating_cost", "objective")

    features = staticmethod(compute_features)
    reconcile = staticmethod(reconcile)
    screen = staticmethod(screen)
    prepare = staticmethod(plan_apart)
    solve = staticmethod(solve)
    formulate = staticmethod(formulate)
    check = staticmethod(check)
    follow_up = staticmethod(examine_gains)
    files = staticmethod(write_ssim)
    brief = staticmethod(brief)
    figures = staticmethod(draw_plan)
    findings = staticmethod(describe_study)

    def notes(self, instance: Instance) -> Sequence[Note]:
        return instance.notes

    def idle(self, instance: Instance, parameters: settings.Parameters) -> Mapping[str, str]:
        idle: dict[str, str] = {}
        if parameters.method != "anneal":
            idle |= dict.fromkeys(("seed", "restarts"), "method is not anneal")
        if not parameters.method.startswith("heuristic"):
            idle["phase_one_share"] = "method is not one of the heuristics"
        if not parameters.merge_with:
            idle["merged_timetable"] = "there is no merge_with"
        if not parameters.fare_spread:
            idle["fare_sd_fraction"] = "fare_spread is 0"
        if parameters.taste_contrast == 1:
            idle["business_share"] = "taste_contrast is 1"
        if parameters.utility_per_minute_off:
            idle["utility_by_hour"] = "utility_per_minute_off is set"
        else:
            bands = ("preferred_band_hours", "demand_by_hour")
            idle |= dict.fromkeys(bands, "utility_per_minute_off is 0")
        return idle


MODEL = Timetable()
