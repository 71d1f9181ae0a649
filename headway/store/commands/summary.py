"""Short accounts of a store and of one version, as plain values."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from headway.schemas.errors import StoreError
from headway.store.aliases.state import read_state
from headway.store.load import read_intact, read_table
from headway.store.versions import Store, Version


def list_versions(store: Store, study: str | None) -> list[dict[str, Any]]:
    """Return a study's versions, or without one the newest of each study."""
    if study is None:
        return [
            _line(store.version(name), read_state(store, name).aliases) for name in store.studies()
        ]
    versions, aliases = store.versions(study), read_state(store, study).aliases
    return store.each(lambda version: _line(version, aliases), versions or [store.version(study)])


def describe_version(version: Version) -> dict[str, Any]:
    manifest = version.manifest
    objectives = read_table(version, "results.parquet")["objective"].dropna()
    is_in_a_store = version.folder != version.store.root
    aliases = read_state(version.store, version.study).aliases if is_in_a_store else {}
    return {
        **_line(version, aliases),
        "gates": [{"passed": gate.passed, "text": gate.summary()} for gate in manifest.gates],
        "warnings": manifest.warnings,
        "objective": {"least": objectives.min(), "most": objectives.max()}
        if len(objectives)
        else {},
        "parameters": manifest.study["parameters"],
        "swept": manifest.swept,
        "sensitivity": [*found.rules, *found.notes] if (found := manifest.sensitivity) else [],
        "inputs": [
            {
                "name": record.name,
                "rows": record.rows,
                "from": [file.origin for file in record.files],
                "synthetic": record.synthetic,
            }
            for record in manifest.inputs
        ],
        "estimated": manifest.estimated,
        "tables": list(version.tables),
        "report": version.location("report.html"),
    }


def export_data_docs(version: Version, folder: Path) -> Path:
    """Draw the version's stored validation results, and return the first page."""
    from headway.data.validation.data_docs import write_data_docs

    files = version.files_under("validation")
    records = {Path(file).stem: json.loads(read_intact(version, file)) for file in files}
    results = {name: each["results"] for name, each in records.items() if each.get("results")}
    if not results:
        raise StoreError(
            f"{version.study} {version.name} holds no results of Great Expectations to draw. Use "
            "`headway check STUDY --data-docs DIR`."
        )
    run = f"{version.study}-{version.name}"
    return write_data_docs(results, run, version.manifest.created, folder)


def _line(version: Version, aliases: Mapping[str, str]) -> dict[str, Any]:
    manifest = version.manifest
    return {
        "study": version.study,
        "version": version.name,
        "model": manifest.study["model"],
        "created": f"{manifest.created:%Y-%m-%dT%H:%M:%SZ}",
        "statuses": manifest.statuses,
        "as_of": manifest.day.isoformat(),
        "verdict": manifest.verdict,
        "aliases": [alias for alias, name in aliases.items() if name == version.name],
    }
