"""These commands are for those who keep Headway running."""

import json
import signal
from contextlib import suppress
from typing import Annotated

import typer

from headway.cli import options

commands = typer.Typer()


@commands.command()
def serve(
    studies: Annotated[list[str], typer.Argument(metavar="STUDY...", help="Study files.")],
    cron: Annotated[str, typer.Option(help="When to run, as in '0 2 * * *'.")],
    timezone: Annotated[str, typer.Option(help="The IANA time zone of --cron.")] = "UTC",
    store: options.StoreOption = options.STORE,
    workers: options.WorkersOption = None,
    scheduler: options.SchedulerOption = None,
    offline: options.OfflineOption = False,
) -> None:
    """Run studies on a schedule until stopped."""
    from headway.flows.launch import RunOptions
    from headway.flows.serve import serve_studies

    serve_studies(
        studies, cron, timezone, RunOptions(store, workers, scheduler, offline), typer.echo
    )


@commands.command()
def up(workers: options.WorkersOption = None) -> None:
    """Keep Prefect and Dask running for your runs, with their web pages, until stopped."""
    from headway.flows.up import stay_up

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        stay_up(workers, typer.echo)


@commands.command()
def cache(
    clear: Annotated[bool, typer.Option("--clear", help="Empty it. No store is touched.")] = False,
    as_json: options.JsonOption = False,
) -> None:
    """Show where the cache is and what it holds, or clear it."""
    from headway.cache.folders import cache_folder, cache_sizes, clear_cache

    if clear:
        clear_cache()
    folder, sizes = str(cache_folder()), cache_sizes()
    lines = [folder, *(f"  {part:<12}{size / 1e6:10,.1f} MB" for part, size in sizes.items())]
    print(json.dumps({"folder": folder, "bytes": sizes}) if as_json else "\n".join(lines))


@commands.command()
def schema(
    studies: Annotated[
        list[str] | None, typer.Argument(metavar="[STUDY]...", help="Cover their models too.")
    ] = None,
) -> None:
    """Print the study file's JSON Schema, for editors."""
    from headway.engine.study.job import open_job
    from headway.engine.study.schema import study_schema

    own = {job.study.model: job.model for job in map(open_job, studies or ())}
    print(json.dumps(study_schema(own), indent=1))
