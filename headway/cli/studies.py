"""These commands start from a study file."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from headway.cli import options
from headway.cli.plain_text import unfiltered
from headway.cli.report import OpenOption, open_report

if TYPE_CHECKING:
    from headway.engine.study.job import Job
    from headway.flows.launch import Opener, RunOptions
    from headway.observer import Observer
    from headway.store.runs import Run

commands = typer.Typer()


@commands.command()
def run(
    study: options.StudyArgument,
    store: options.StoreOption = options.STORE,
    settings: options.SetOption = None,
    workers: options.WorkersOption = None,
    scheduler: options.SchedulerOption = None,
    offline: options.OfflineOption = False,
    fresh: options.FreshOption = False,
    as_of: Annotated[
        str | None,
        typer.Option(
            metavar="DATE", help="The day that it is for, or FIRST..LAST; by default today."
        ),
    ] = None,
    as_json: options.JsonOption = False,
    opens: OpenOption = False,
) -> None:
    """Run a study and publish its results."""
    from headway.flows.launch import RunOptions

    where = RunOptions(store, workers, scheduler, offline, fresh, as_of)
    start = _run_days if as_of and ".." in as_of else run_job
    start(lambda day: open_study(study, settings, day), where, as_json, opens)


@commands.command()
def init(
    model: Annotated[str, typer.Argument(help="A packaged model, or `model` to start your own.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
) -> None:
    """Write an example's study file and tables, to edit."""
    from headway.engine.study.examples import copy_example

    study = copy_example(model, folder)
    print(f"Wrote {study} and the files that it names. Edit them, then: headway run {study}")


@commands.command()
def check(
    study: options.StudyArgument,
    store: options.StoreOption = options.STORE,
    settings: options.SetOption = None,
    offline: options.OfflineOption = False,
    data_docs: options.DataDocsOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Validate a study's inputs and parameters, without solving."""
    from headway.flows.preflight import check_job
    from headway.store.versions import Store

    job = open_study(study, settings)
    found = check_job(job, Store(store), offline, _terminal(to_stderr=True), data_docs)
    print(json.dumps(asdict(found)) if as_json else found.summary())


@commands.command()
def suites(
    study: options.StudyArgument,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")],
) -> None:
    """Write the contracts of a study's model as Great Expectations suites."""
    from headway.data.validation.suites import export_suites

    for file in export_suites(open_study(study, None).model.input_tables.values(), folder):
        print(f"Wrote {file}.")


def open_study(study: str, settings: list[str] | None, as_of: date | str | None = None) -> "Job":
    from headway.engine.study.job import open_job
    from headway.engine.study.overrides import parse_overrides

    return open_job(study, parse_overrides(settings or []), as_of=as_of)


def run_job(open_job: "Opener", where: "RunOptions", as_json: bool, opens: bool) -> None:
    from headway.flows.launch import launch

    with _stopping_plainly():
        result = launch(open_job, where, _terminal(to_stderr=as_json))
    print(json.dumps(asdict(result)) if as_json else f"{result.summary()}\nReport: {result.report}")
    if opens:
        open_report(result.report)
    raise typer.Exit(_explain(result, where))


def _run_days(open_job: "Opener", where: "RunOptions", as_json: bool, opens: bool) -> None:
    from headway.flows.backfill import backfill

    status = 0
    with _stopping_plainly():
        for day, result in backfill(open_job, where, _terminal(as_json)):
            as_record = {"as_of": day.isoformat(), **asdict(result)}
            print(json.dumps(as_record) if as_json else f"{day}: {result.summary()}", flush=True)
            status = max(status, _explain(result, where, of_approval=False))
    if opens:
        open_report(result.report)
    raise typer.Exit(status)


@contextmanager
def _stopping_plainly() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        print("Stopped. Finished points are kept: run again to resume.", file=sys.stderr)
        raise typer.Exit(130) from None


def _explain(result: "Run", where: "RunOptions", of_approval: bool = True) -> int:
    """Say what is amiss with a run's version, and return the exit status that it earns."""
    from headway.store.runs import explain_approval, explain_errors
    from headway.store.versions import Store

    version = Store(where.store).named(result.study, result.version)
    if errors := explain_errors(version):
        print(errors, file=sys.stderr)
    if result.failed_gates or (of_approval and not result.approved):
        print(explain_approval(result, version), file=sys.stderr)
    return 3 if result.failed_gates else 4 if result.failed_export else int(bool(errors))


def _terminal(to_stderr: bool) -> "Observer":
    from rich.console import Console

    from headway.cli.terminal import Terminal

    stream = unfiltered(sys.stderr if to_stderr else sys.stdout)
    return Terminal(Console(file=stream, markup=False, highlight=False, soft_wrap=True))
