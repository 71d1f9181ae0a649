"""A study's artifacts have keys, so that Prefect shows each kind as a history."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from urllib.parse import quote

from prefect.artifacts import create_link_artifact, create_markdown_artifact, create_table_artifact

from headway.cache.digests import digest_value
from headway.data.datasets import Dataset
from headway.schemas.defaults import STORE_URL_VARIABLE
from headway.store.load import read_table
from headway.store.versions import Version
from headway.tasks.reporting.link import Link

TABLE_ROWS = 200


def artifact_key(study: str, kind: str) -> str:
    """A key has only small letters, digits and dashes. A digest tells other names apart."""
    plain = re.sub(r"[^a-z0-9]+", "-", study.lower()).strip("-")
    parts = [plain] if plain == study else [plain, digest_value(study)[:6]]
    return "-".join(filter(None, [*parts, kind]))


def report_address(version: Version) -> str | None:
    """Return where a browser finds a version's report, if a web server is said to serve it."""
    base = os.environ.get(STORE_URL_VARIABLE, "").rstrip("/")
    return f"{base}/{quote(version.study)}/{version.name}/report.html" if base else None


def show_summary(link: Link, version: Version, account: str) -> None:
    address = report_address(version)
    place = (
        f"[Open the report]({address})" if address else _as_code(version.location("report.html"))
    )
    text = "\n\n".join([*(_as_text(line.strip()) for line in account.splitlines()), place])
    key = artifact_key(version.study, "summary")
    link.send("the summary", lambda: create_markdown_artifact(text, key, "Summary"))


def show_version(link: Link, version: Version) -> None:
    """Show a new version's results, its gates and the way to its report."""

    def results() -> None:
        table = read_table(version, "results.parquet")
        rows = json.loads(table.head(TABLE_ROWS).to_json(orient="records"))
        about = f"{len(rows):,} of {len(table):,} points of {version.name}"
        create_table_artifact(rows, artifact_key(version.study, "results"), about)

    link.send("the results", results)
    if gates := version.manifest.gates:
        rows = [{"passed": gate.passed, "gate": gate.summary()} for gate in gates]
        _show_table(link, version.study, "gates", rows, f"The gates of {version.name}")
    if address := report_address(version):
        key, words = artifact_key(version.study, "report"), f"{version.study} {version.name}"
        link.send("the report's link", lambda: create_link_artifact(address, words, key, "Report"))


def show_validation(link: Link, study: str, datasets: Iterable[Dataset]) -> None:
    """Show what each input was held to, and how many of its rows failed."""
    rows = [
        {
            "input": dataset.contract.name,
            "rows": dataset.rows,
            "set aside": sum(dataset.set_aside.values()),
            "checks": len(checks := dataset.validation.get("checks", [])),
            "failed": "; ".join(
                f"{', '.join(check['columns'])} must {check['requirement']} "
                f"({check['failed_rows']:,} of {check['rows']:,} rows do not)"
                for check in checks
                if check["failed_rows"]
            ),
            "warnings": " ".join(dataset.warnings),
        }
        for dataset in datasets
    ]
    if rows:
        _show_table(link, study, "validation", rows, "Validation")


def _show_table(
    link: Link, study: str, kind: str, rows: Iterable[Mapping[str, object]], about: str
) -> None:
    table, key = [dict(row) for row in rows], artifact_key(study, kind)
    link.send(f"the {kind}", lambda: create_table_artifact(table, key, about))


def _as_text(text: str) -> str:
    """Users' text must not become links or pictures."""
    return re.sub(r"([\\`*\[\]<>])", r"\\\1", text)


def _as_code(path: str) -> str:
    return f"Report: `{path.replace('`', chr(39))}`"
