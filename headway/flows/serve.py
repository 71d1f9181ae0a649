"""`headway serve`: run studies on a schedule, for as long as this process lives."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any

from prefect import serve
from prefect.client.schemas.schedules import CronSchedule
from prefect.settings import PREFECT_API_URL
from prefect.types.entrypoint import EntrypointType
from pydantic import ValidationError

from headway.engine.study.job import locate_study, open_job
from headway.flows.deployed import run_study
from headway.flows.launch import RunOptions
from headway.flows.runtime.embedded_server import start_server
from headway.flows.runtime.prefect_api import using
from headway.schemas.errors import HeadwayError, StudyError
from headway.store.versions import Store


def serve_studies(
    studies: Sequence[str],
    cron: str,
    timezone: str,
    options: RunOptions,
    say: Callable[[str], None],
) -> None:
    """One deployment for each study, named after it. The file is read afresh for every run."""
    files = {open_job(study).study.name: str(locate_study(study).resolve()) for study in studies}
    if len(files) < len(studies):
        raise StudyError("two of these studies have the same name. Rename one.")
    schedule = _schedule(cron, timezone)
    store = Store(options.store)
    settings = {**vars(options), "store": store.location}
    embedded = None if PREFECT_API_URL.value() else start_server(with_scheduler=True)
    with embedded or nullcontext(), using(embedded.address() if embedded else None):
        deployments: list[Any] = [
            run_study.to_deployment(
                name,
                schedules=[schedule],
                parameters={"study": file, **settings},
                entrypoint_type=EntrypointType.MODULE_PATH,
            )
            for name, file in files.items()
        ]
        say(f"Serving {', '.join(files)} at '{cron}' ({timezone}). Ctrl-C stops.")
        serve(*deployments, limit=1, print_starting_message=False)  # a run uses every core


def _schedule(cron: str, timezone: str) -> CronSchedule:
    try:
        return CronSchedule(cron=cron, timezone=timezone)
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise HeadwayError(f"{cause} For 02:00 every night, use --cron '0 2 * * *'.") from None
