"""The importances are laid out for the page, with a row for each metric."""

from dataclasses import dataclass

import pandas as pd

from headway.models.common.labels import in_sentence
from headway.models.contract import Metric
from headway.report.contents.headings import metric_heading, setting_term
from headway.report.material import Material


@dataclass(frozen=True)
class MetricRow:
    label: str
    importances: list[float | None]
    """These are in the order of the parameters. One is None where the points cannot tell."""
    explained: float


@dataclass(frozen=True)
class Importances:
    sentence: str
    parameters: list[str]
    """These are labels, in the order of their importance to the first metric."""
    rows: list[MetricRow]


def lay_out_importances(material: Material) -> Importances | None:
    if (table := material.importances) is None:
        return None
    record = material.manifest.model
    recorded = record.labels.get("objective") if record else None
    objective = Metric("objective", *recorded) if recorded else material.model.objective
    headings = {m.name: metric_heading(material, m) for m in (objective, *material.metrics)}
    names = list(dict.fromkeys(table["parameter"]))
    rows = []
    for metric, own in table.groupby("metric", sort=False):
        label, mark = headings[str(metric)]["label"], headings[str(metric)]["mark"]
        shares = own.set_index("parameter")["importance"][names]
        rows.append(
            MetricRow(
                label if mark in label.lower() else f"{label} ({mark})",
                [None if pd.isna(share) else share for share in shares],
                own["explained"].iloc[0],
            )
        )
    labels = [_label(material, name) for name in names]
    return Importances(_sentence(rows[0], labels), labels, rows)


def ranked_keys(material: Material) -> list[str]:
    """Return the swept keys, starting with those that matter most to the first metric."""
    names = () if material.importances is None else material.importances["parameter"]
    keys = (key for name in names for key in _keys(material, name))
    return list(dict.fromkeys([*keys, *material.manifest.swept]))


def _keys(material: Material, name: str) -> list[str]:
    return [name] if name in material.manifest.swept else name.split("+")


def _label(material: Material, name: str) -> str:
    first, *others = (setting_term(material, key).label for key in _keys(material, name))
    return " with ".join([first, *map(in_sentence, others)])


def _sentence(row: MetricRow, labels: list[str]) -> str:
    shares = list(zip(map(in_sentence, labels), row.importances, strict=True))
    leading = [label for label, share in shares if share][:3]
    idle = [label for label, share in shares if share == 0]
    parts = [f"{row.label} depends most on {', then on '.join(leading)}."] if leading else []
    if idle:
        parts.append(f"It shows no effect of {' or '.join(idle)}.")
    return " ".join(parts) if leading else ""
