"""All that the page's script reads is gathered here. The script's types.d.ts gives its shape."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Any

from headway.models.common.drawing import palette
from headway.models.common.scenarios import poses_scenario
from headway.models.contract import Findings, Metric
from headway.report.comparison import Scenario, compare, trade_off_of
from headway.report.contents.drawn import Drawer, without_plotly_template
from headway.report.contents.headings import (
    metric_heading,
    results_table,
    table_headings,
    table_values,
)
from headway.report.contents.parcels import Parcels
from headway.report.contents.plans import PlanPacker
from headway.report.days import planned_days
from headway.report.material import Material
from headway.report.sensitivity import ranked_keys

# With Plotly and the results, this keeps a page under 15 MB, which can still be sent by email.
MAX_PACKED_BYTES = 12_000_000
# A cell seldom packs into less, so a study's table that cannot fit is not encoded to find that out.
LEAST_CELL_BYTES = 0.5


@dataclass(frozen=True)
class Contents:
    parcels: Sequence[str]
    overview: int
    """This is the number of the parcel that holds the results, and leads to all the others."""
    findings: Findings
    day: str
    partial_plans: int
    """This many plans lack a table, a file or their charts, for want of room."""
    absent_tables: Sequence[str]
    """These are the labels of the study's own tables that had no room."""
    study_faults: Sequence[str]
    plan_faults: Sequence[str]


@without_plotly_template()
def gather_contents(material: Material, asked: Sequence[str] = ()) -> Contents:
    """Pack a version. The `asked` points are whole at any size, and the page opens on the first."""
    points, swept = material.points, material.manifest.swept
    drawer, parcels = Drawer(material), Parcels(MAX_PACKED_BYTES)
    findings, charts = drawer.findings()
    scenarios = compare(material.model, material.metrics, points, findings)
    row_of = {point.point_id: row for row, point in enumerate(points)}
    asked_rows = [row_of[point_id] for point_id in asked]

    packer = PlanPacker(material, drawer, parcels)
    packer.add_whole([row for row in asked_rows if points[row].objective is not None])
    order = _by_importance(material, scenarios)
    packer.add(order[: len(scenarios[0].highlights)])
    study_tables = [_study_table(material, name, parcels) for name in material.study_tables]
    packer.add_large(order[:1])
    packer.add(order)
    packer.add_large(order)
    plans, partial_plans = packer.finish()

    objectives = {scenario.objective for scenario in scenarios}
    mixed = Metric("objective", "Objective", description="Its meaning depends on the scenario.")
    shown = [_scenario(material, scenario) for scenario in scenarios]
    if findings.planned_for:
        shown = [{**each, "day": f"Planned for {findings.planned_for}"} for each in shown]
    overview = {
        "results": results_table(material, objectives.pop() if len(objectives) == 1 else mixed),
        "swept": swept,
        "choices": [k for k in swept if not poses_scenario(k, material.model.scenario_parameters)],
        "metrics": [metric.name for metric in material.metrics],
        "sample": _sample(material),
        "tradeOff": trade_off_of(material.model, material.metrics),
        "scenarios": shown,
        "opensOn": asked_rows[0] if asked_rows else None,
        "plans": plans,
        "planTables": packer.headings,
        "studyTables": study_tables,
        "studyCharts": parcels.add(charts),
        "colours": {"series": palette.SERIES, "grey": palette.GREY, "scale": palette.SCALE},
    }
    number = parcels.add(overview)
    return Contents(
        parcels=parcels.packed,
        overview=number,
        findings=findings,
        day=shown[0]["day"],
        partial_plans=partial_plans,
        absent_tables=[each["label"] for each in study_tables if each["parcel"] is None],
        study_faults=drawer.faults.pop(None),
        plan_faults=list(dict.fromkeys(chain.from_iterable(drawer.faults.values()))),
    )


def _by_importance(material: Material, scenarios: Sequence[Scenario]) -> list[int]:
    """Return the rows with a plan: the first scenario's highlights, the others', and the rest."""
    by_rank = zip_longest(*(scenario.highlights for scenario in scenarios))
    rows = [
        *scenarios[0].highlights,
        *(row for rank in by_rank for row in rank if row is not None),
        *(row for scenario in scenarios for row in scenario.front),
        *(row for scenario in scenarios for row in scenario.rows),
    ]
    return [row for row in dict.fromkeys(rows) if material.points[row].objective is not None]


def _sample(material: Material) -> dict[str, list[str]] | None:
    record = material.manifest.sensitivity
    if not record or record.method != "surrogate":
        return None
    ranges = material.manifest.study["sample"]["ranges"]
    logarithmic = [
        key for key, each in ranges.items() if isinstance(each, dict) and each.get("log")
    ]
    return {"rankedKeys": ranked_keys(material), "logKeys": logarithmic}


def _scenario(material: Material, scenario: Scenario) -> dict[str, Any]:
    leader = material.points[next(iter(scenario.highlights), scenario.rows[0])]
    return {
        **vars(scenario),
        "objective": metric_heading(material, scenario.objective),
        "highlights": list(scenario.highlights.items()),
        "day": planned_days(leader) or material.input_days,
    }


def _study_table(material: Material, name: str, parcels: Parcels) -> dict[str, Any]:
    table = material.study_tables[name]
    headings = table_headings(material, name, table)
    may_fit = table.size * LEAST_CELL_BYTES <= parcels.room
    number = parcels.offer(table_values(table, headings["columns"])) if may_fit else None
    return {**headings, "rows": len(table), "parcel": number, "start": 0}
