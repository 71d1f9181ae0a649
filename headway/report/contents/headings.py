"""Each column of the results and of the tables gets a label, a unit and a description."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from headway.models.common.labels import Term, column_term, name_values, parameter_term, term_of
from headway.models.contract import Metric
from headway.report.contents.cells import cells_of, json_value, kind_of, values_of
from headway.report.material import Material
from headway.schemas.tables import Kind, Table

Heading = dict[str, Any]  # This is a `Column` of the script's types.d.ts.

_STATUS = Term(
    "status", "Status", "", "Optimal means proven within the study's gap; feasible, not proven."
)
_SOLVE_TERMS = (
    Term("bound", "Bound", "", "No plan can have a better objective than this."),
    Term("gap", "Gap", "fraction", "How far the objective may be from the best possible."),
    Term("build_seconds", "Build time", "seconds"),
    Term("solve_seconds", "Solve time", "seconds"),
    Term("point_id", "Point", "", "The id by which commands and links name this point."),
    Term("message", "Message"),
)


def results_table(material: Material, objective: Metric) -> dict[str, Any]:
    """Return the results whole: the swept values, then the figures, then how each was solved."""
    results, swept = material.results, material.manifest.swept
    columns = [
        *(_setting(material, key) for key in swept),
        _heading(_STATUS, "text"),
        *(metric_heading(material, metric) for metric in (objective, *material.metrics)),
        *(_heading(term, kind_of(results[term.name])) for term in _SOLVE_TERMS),
    ]
    return {"columns": columns, "values": table_values(results, columns)}


def metric_heading(material: Material, metric: Metric) -> Heading:
    record = material.manifest.model
    is_declared = metric.name == "objective" or metric in material.model.metrics
    term = Term(metric.name, metric.label, metric.unit, metric.description)
    standing = record.metrics.get(metric.name, "") if record else ""
    return {
        **_heading(term if is_declared else _recorded_term(material, metric.name), "number"),
        "better": metric.better if is_declared else None,
        "mark": "simulated" if metric.simulated or standing == "simulated" else "",
    }


def table_headings(material: Material, name: str, table: pd.DataFrame) -> dict[str, Any]:
    """Return what the page says of a table, apart from its rows."""
    contract = material.model.output_tables.get(name, Table(name))
    declared = {column.name: column for column in contract.columns}
    metrics = {metric.name: metric_heading(material, metric) for metric in material.metrics}
    columns = []
    for key in table.columns:
        if key in declared:
            heading = _heading(column_term(declared[key]), declared[key].kind)
        elif key.endswith("_ci") and key[:-3] in declared:
            own = column_term(declared[key[:-3]])
            margin = "The half-width of the confidence interval."
            heading = _heading(Term(key, f"{own.label} ±", own.unit, margin), "number")
        elif key in material.manifest.swept:
            heading = _setting(material, key)
        else:
            heading = _heading(term_of(key), kind_of(table[key]))
        if f"{name}.{key}" in material.manifest.estimated:
            heading["mark"] = "estimated"
        elif key in metrics:
            heading["mark"] = metrics[key]["mark"]
        columns.append(heading)
    return {
        "name": name,
        "label": term_of(name, unit="").label,
        "description": contract.description,
        "key": contract.key,
        "columns": columns,
    }


def table_values(table: pd.DataFrame, columns: Sequence[Heading]) -> list[list[Any]]:
    """Return the cells of these columns. Swept values keep every digit, since they name points."""
    return [values_of(table[str(c["name"])], c["kind"], exact="words" in c) for c in columns]


def setting_term(material: Material, key: str) -> Term:
    """Return a swept key's term, from the model if it is at hand and else from the manifest."""
    if key.partition(".")[0] in ("inputs", *material.model.Parameters.model_fields):
        return parameter_term(material.model.Parameters, key)
    return _recorded_term(material, key)


def _setting(material: Material, key: str) -> Heading:
    term, cells = setting_term(material, key), material.results[key]
    distinct = cells_of(cells.drop_duplicates())
    words = [(json_value(value), text) for value, text in name_values(term, distinct).items()]
    return {**_heading(term, kind_of(cells)), "words": words}


def _recorded_term(material: Material, name: str) -> Term:
    """Return a term that the model does not declare, or that it is not at hand to give."""
    record = material.manifest.model
    return term_of(name, *(record.labels.get(name, ()) if record else ()))


def _heading(term: Term, kind: Kind) -> Heading:
    return {
        "name": term.name,
        "label": term.label,
        "unit": term.unit,
        "description": term.description,
        "kind": kind,
        "mark": "",
    }
