"""Airline timetables and fleets under passenger choice, after chapter 3 of Wei's thesis."""

from headway.models.contract import Metric, Model
from headway.models.timetable import tables
from headway.models.timetable.check import check
from headway.models.timetable.features import compute_features, screen
from headway.models.timetable.figures import draw_plan
from headway.models.timetable.findings import SCENARIO_PARAMETERS, describe_study
from headway.models.timetable.parameters import FeatureParameters, Parameters
from headway.models.timetable.solve import formulate, solve

MODEL = Model(
    name="timetable",
    question="Which departure times and fleets earn an airline the most, as passengers choose?",
    inputs=tables.INPUTS,
    outputs=tables.OUTPUTS,
    parameters=Parameters,
    feature_parameters=FeatureParameters,
    scenario_parameters=SCENARIO_PARAMETERS,
    objective=Metric("objective", "Profit", "dollars a day", better="higher"),
    metrics=(
        Metric("profit_gain", "Gain in profit", "fraction of today's", better="higher"),
        Metric("profit", "Revenue less operating cost", "dollars a day", better="higher"),
        Metric("revenue", "Revenue", "dollars a day", better="higher"),
        Metric("nonstop_revenue", "Nonstop revenue", "dollars a day", better="higher"),
        Metric("connecting_revenue", "Connecting revenue", "dollars a day", better="higher"),
        Metric("operating_cost", "Operating cost", "dollars a day"),
        Metric("nonstop_passengers", "Nonstop passengers", "a day", better="higher"),
        Metric("connecting_passengers", "Connecting passengers", "a day", better="higher"),
        Metric("daily_flights", "Flights", "a day"),
        Metric("aircraft_used", "Aircraft used"),
    ),
    trade_off=("operating_cost", "objective"),
    features=compute_features,
    notes=lambda instance: instance.notes,
    screen=screen,
    solve=solve,
    formulate=formulate,
    check=check,
    figures=draw_plan,
    findings=describe_study,
)
