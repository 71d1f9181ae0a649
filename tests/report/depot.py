"""A model that uses all that the report offers, with made-up outcomes in place of solves."""

import datetime as dt

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from pydantic import Field

import headway
from headway.engine.aggregate import gather_outcomes
from headway.engine.features import Features
from headway.engine.outcomes import Outcome
from headway.engine.study.job import open_job
from headway.models.common.drawing.charts import clock_axis, opens_plans
from headway.models.contract import Briefing, Change, Chart, Findings, Metric
from headway.report.material import material_of_run
from headway.report.page import Report
from headway.schemas.manifest import Manifest

HOSTILE = "</script><script>alert(1)</script><a href='x'>link</a><img src=x onerror=alert(2)>"
FEED = bytes(range(256))
ADVISED = {"buses": 7, "slack_minutes": 3}


def trips(count, buses=4, note="plain"):
    number = np.arange(count)
    return pd.DataFrame(
        {
            "trip": [f"T{each}" for each in number],
            "bus": number % buses + 1,
            "leaves": 300 + number * 0.25,
            "fare_usd": 1000 + number * 1.2345,
            "note": note,
        }
    )


class Depot(headway.Model):
    """How many buses?"""

    inputs = {"prices": {"price": float}}
    outputs = {
        "trips": headway.Table(
            columns={"trip": str, "bus": int, "leaves": dt.time, "fare_usd": float, "note": str},
            key="trip",
        )
    }
    objective = Metric("objective", "Cost", "dollars")
    metrics = (
        Metric("wait", "Mean wait", "minutes", description="At the stop.", simulated=True),
        Metric("unserved", "Unserved", "fraction"),
    )
    trade_off = ("wait", "objective")
    scenario_parameters = ("date",)

    class Parameters(headway.Parameters):
        date: dt.date = dt.date(2026, 3, 2)
        buses: int = Field(4, title="Fleet")
        """Buses on the road."""
        slack_minutes: float = 0
        trips: int = 3
        note: str = "plain"
        rates: dict[str, float] = {}

    def solve(self, tables, parameters, context):
        raise NotImplementedError

    def check(self, tables, parameters, plan):
        raise NotImplementedError

    def findings(self, points, study_tables):
        advised = [p for p in points if p.objective and ADVISED.items() <= p.swept.items()]
        if not advised:
            return Findings()
        marks = go.Scatter(x=[1, 2], y=[1, 2], meta=opens_plans(p.point_id for p in points[:2]))
        return Findings(
            sentences=[f"Not {points[1].link('this one')}."],
            charts=[Chart("Two plans", go.Figure(marks))],
            recommended=[each.point_id for each in reversed(advised)],
            cautions=["Demand is a guess."],
        )

    def brief(self, point, study_tables):
        changes = [
            Change("Cost", 900, point.objective),
            Change("Mean wait", 5, point.metrics["wait"]),
        ]
        return Briefing(changes, [f"Mind {point.parameters.note}."], {"trips": TODAY})

    def figures(self, point):
        if point.parameters.note == "broken":
            raise KeyError("a chart's mistake")
        if point.parameters.slack_minutes != ADVISED["slack_minutes"]:
            return []  # Thousands of charts would make the tests slow.
        table = point.tables["trips"].head(200)
        bars = go.Bar(
            y="Bus " + table["bus"].astype(str),
            base=table["leaves"] / 60,
            name=point.parameters.note,
        )
        bars.update(x=[0.5] * len(table), text=table["trip"], orientation="h", showlegend=True)
        return [Chart("Rotations", clock_axis(go.Figure(bars), 4, 8))]

    def files(self, point):
        return {"gtfs.zip": FEED}


TODAY = trips(4)[["trip", "bus"]]
SHARED = {buses: trips(3, buses) for buses in range(1, 50)}


def outcome(parameters):
    buses, slack = parameters.buses, parameters.slack_minutes
    if buses == 0:
        return Outcome("infeasible", message=f"No bus for {parameters.note}")
    is_usual = (parameters.trips, parameters.note) == (3, "plain")
    table = SHARED[buses] if is_usual else trips(parameters.trips, buses, parameters.note)
    metrics = {"wait": 60 / buses + slack, "unserved": slack / 200}
    return Outcome("optimal", 100 * buses + slack, metrics=metrics, tables={"trips": table})


def drawn(asked=(), recorded=None, **sections):
    """A study's report. `recorded` adds to its manifest."""
    study = {"name": "depot", "model": f"{__name__}:Depot", "inputs": {"prices": "a.csv"}}
    job = open_job(study | sections)
    outcomes = {point.point_id: outcome(point.parameters) for point in job.points}
    found = gather_outcomes(job, Features(dict.fromkeys(outcomes)), outcomes, workers=None)
    manifest = Manifest(
        version="v0007",
        created=dt.datetime.now(dt.UTC),
        fingerprint="",
        study=job.study.model_dump(mode="json"),
        swept=list(job.points[0].swept),
        model_sha256="",
        inputs=[],
        statuses=found.statuses,
        sensitivity=found.sensitivity.record,
        solved_points=0,
        libraries={},
        stage_seconds={},
        **recorded or {},
    )
    asked = [job.points[row].point_id for row in asked]
    return Report.of(material_of_run(job.model, found, manifest, {}), asked)


def written(folder, report):
    (folder / "report.html").write_text(report.html(report.material.manifest), encoding="utf-8")
    return folder / "report.html"


def id_of(report, **swept):
    return next(p.point_id for p in report.material.points if swept.items() <= p.swept.items())
