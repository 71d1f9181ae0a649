"""These commands start from a published version."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from headway.cli import options
from headway.cli.report import OpenOption
from headway.cli.studies import run_job
from headway.schemas.errors import HeadwayError

commands = typer.Typer()

Reference = Annotated[
    str,
    typer.Argument(
        metavar="VERSION", help="STUDY for its newest, STUDY/v0002, STUDY/ALIAS or a folder."
    ),
]
LISTED = 20  # A diff lists this many points, unless it is JSON.


@commands.command("list")
def list_(
    study: Annotated[str | None, typer.Argument(help="List this study's versions.")] = None,
    store: options.StoreOption = options.STORE,
    as_json: options.JsonOption = False,
) -> None:
    """List the studies in a store, or one study's versions."""
    from headway.store.commands.summary import list_versions
    from headway.store.versions import Store

    lines = list_versions(Store(store), study)
    if as_json:
        print(json.dumps(lines))
        return
    width = max((len(line["study"]) for line in lines), default=0)
    for line in lines:
        counts = ", ".join(f"{count:,} {status}" for status, count in line["statuses"].items())
        marks = ", ".join([*line["aliases"], *["failed its gates"] * (line["verdict"] == "failed")])
        text = f"{line['study']:<{width}}  {line['version']}  {line['created']}  {counts}"
        print(f"{text}  [{marks}]" if marks else text)
    if not lines:
        print(f"Nothing is published in {store}.")


@commands.command()
def show(
    version: Reference,
    store: options.StoreOption = options.STORE,
    data_docs: options.DataDocsOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Summarise a version."""
    from headway.store.commands.summary import describe_version, export_data_docs
    from headway.store.reopen import find_version

    found = find_version(version, store)
    pages = {"data_docs": str(export_data_docs(found, data_docs))} if data_docs else {}
    _print(describe_version(found) | pages, as_json)


@commands.command()
def diff(
    old: Reference,
    new: Reference,
    store: options.StoreOption = options.STORE,
    as_json: options.JsonOption = False,
) -> None:
    """Show the inputs, settings, results and plans that differ, as [old, new]."""
    from headway.store.commands.diff import diff_versions
    from headway.store.reopen import find_version

    parts = diff_versions(find_version(old, store), find_version(new, store))
    if not as_json:
        parts = {name: _shortened(part) for name, part in parts.items()} or {"differences": "none"}
    _print(parts, as_json)


@commands.command()
def verify(
    version: Reference,
    store: options.StoreOption = options.STORE,
    trust_code: options.TrustOption = False,
    as_json: options.JsonOption = False,
) -> None:
    """Check a version's file hashes, and every plan in it again."""
    from headway.store.commands.verify import verify_version
    from headway.store.reopen import find_version

    found = verify_version(find_version(version, store), trust_code)
    checked = "" if found.other_revision else f", and {found.plans:,} plans pass their check"
    verdict = f"{found.files:,} files are intact{checked}."
    lines = [*(found.problems or [verdict]), *found.notes]
    print(json.dumps(asdict(found)) if as_json else "\n".join(lines))
    if found.problems:
        raise typer.Exit(1)


@commands.command()
def export(
    version: Reference,
    file: Annotated[
        str,
        typer.Argument(
            metavar="TARGET", help="A database's URL, or a file: .csv, .xlsx, .mps or .lp."
        ),
    ],
    point: Annotated[str | None, typer.Option(metavar="ID", help="Only this point.")] = None,
    table: Annotated[str | None, typer.Option(metavar="NAME", help="Only this table.")] = None,
    store: options.StoreOption = options.STORE,
    trust_code: options.TrustOption = False,
) -> None:
    """Write a version's tables to a database or a file, or a point's model to a file."""
    from headway.engine.study.placeholders import fill_address
    from headway.schemas.inputs import is_url
    from headway.schemas.text.credentials import shown_url
    from headway.store.commands.export import export
    from headway.store.commands.warehouse.export import export_version
    from headway.store.reopen import find_version
    from headway.tasks.secrets import prefect_secret

    found = find_version(version, store)
    if not is_url(address := fill_address(file, found.manifest.day)):
        export(found, Path(address), point, table, trust_code)
        print(f"Wrote {address}.")
    elif point or table:
        raise HeadwayError("a database gets a version whole, so leave out --point and --table.")
    elif export_version(found, address, prefect_secret):
        print(f"Wrote {found.study} {found.name} to {shown_url(address)}.")
    else:
        print(f"{shown_url(address)} already has {found.study} {found.name}.")


@commands.command()
def rerun(
    version: Reference,
    store: options.StoreOption = options.STORE,
    workers: options.WorkersOption = None,
    scheduler: options.SchedulerOption = None,
    fresh: options.FreshOption = False,
    trust_code: options.TrustOption = False,
    as_json: options.JsonOption = False,
    opens: OpenOption = False,
) -> None:
    """Run a version again from its manifest and its stored inputs."""
    from headway.flows.launch import RunOptions
    from headway.store.reopen import find_version, reopen

    where = RunOptions(store, workers, scheduler, fresh=fresh)
    run_job(lambda _: reopen(find_version(version, store), trust_code), where, as_json, opens)


def _shortened(part: Any) -> Any:
    if len(part) <= LISTED:
        return part
    more = f"{len(part) - LISTED:,} more, which --json lists"
    if isinstance(part, list):
        return [*part[:LISTED], f"and {more}"]
    return {**dict(list(part.items())[:LISTED]), "and": more}


def _print(values: dict[str, Any], as_json: bool) -> None:
    import yaml

    text = json.dumps(values)
    if not as_json:
        text = yaml.safe_dump(
            json.loads(text),
            sort_keys=False,
            default_flow_style=None,
            allow_unicode=True,
            width=100,
        )
    print(text.rstrip())
