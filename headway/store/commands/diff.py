"""Two versions are compared by their inputs, settings, results and plans."""

import json
import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd

from headway.store.load import read_table, read_tables
from headway.store.versions import Version

# Timings differ between any two runs, and the others say nothing that status and objective do not.
_TIMINGS = ("build_seconds", "solve_seconds")
_PASSED_OVER = ("point_id", *_TIMINGS, "message", "bound", "gap")


def diff_versions(old: Version, new: Version) -> dict[str, Any]:
    """Return only the parts that differ. A change is a pair: the old value, then the new."""
    swept = [key for key in old.manifest.swept if key in new.manifest.swept]
    # By swept values where they identify a point, since a changed shared parameter changes all ids.
    keys = swept if set(old.manifest.swept) == set(new.manifest.swept) else ["point_id"]
    (old_points, old_tables), (new_points, new_tables) = (_contents(v, keys) for v in (old, new))
    changed = {
        name: changes
        for name in old_points
        if name in new_points and (changes := _point_changes(old_points[name], new_points[name]))
    }
    parts = {
        "inputs": _changes(_inputs(old), _inputs(new)),
        "settings": _changes(_settings(old), _settings(new)),
        "removed_points": [name for name in old_points if name not in new_points],
        "added_points": [name for name in new_points if name not in old_points],
        "changed_points": changed,
        "changed_tables": list(_changes(old_tables, new_tables)),
    }
    return {name: part for name, part in parts.items() if part}


def _inputs(version: Version) -> dict[str, str]:
    found = defaultdict(list)
    for record in version.manifest.inputs:
        found[record.name].append(f"{record.rows:,} rows, content {record.sha256[:12]}")
    return {name: "; ".join(sorted(each)) for name, each in found.items()}


def _settings(version: Version) -> dict[str, Any]:
    manifest = version.manifest
    sections = {name: manifest.study[name] for name in ("parameters", "sweep", "solver")}
    sections["libraries"] = manifest.libraries
    return {
        **{name: manifest.study[name] for name in ("model", "description", "cases")},
        "gates": manifest.study.get("gates", []),
        "sample": manifest.study.get("sample"),
        "code": manifest.model_sha256[:12],
        **{f"{name}.{key}": value for name in sections for key, value in sections[name].items()},
    }


def _contents(version: Version, keys: list[str]) -> tuple[dict[str, Any], dict[str, int]]:
    """Return each point's results with digests of its plan, and digests of the study's other
    tables.
    """
    plans: dict[Any, dict[str, int]] = defaultdict(dict)
    others = {}
    for name, table in read_tables(version).items():
        rows = pd.util.hash_pandas_object(
            table.drop(columns=["point_id", *_TIMINGS], errors="ignore").round(6), index=False
        )
        if not version.holds_plans(name, table.columns):
            others[name] = int(rows.sum())
            continue
        for point_id, digest in rows.groupby(table["point_id"]).sum().items():
            plans[point_id][name] = digest
    points = {}
    results = read_table(version, "results.parquet")
    for row in json.loads(results.to_json(orient="records", double_precision=15)):
        name = ", ".join(f"{key}={row[key]}" for key in keys) or "the point"
        values = {k: v for k, v in row.items() if k not in (*_PASSED_OVER, *version.manifest.swept)}
        points[name] = (values, plans[row["point_id"]])
    return points, others


def _point_changes(old: Any, new: Any) -> dict[str, Any]:
    changes: dict[str, Any] = _changes(old[0], new[0])
    if plans := list(_changes(old[1], new[1])):
        changes["tables"] = plans
    return changes


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, list[Any]]:
    pairs = {key: [old.get(key), new.get(key)] for key in {**old, **new}}
    return {key: pair for key, pair in pairs.items() if not _alike(*pair)}


def _alike(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-12)
    return bool(old == new)
