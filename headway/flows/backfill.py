"""A backfill runs a study for each day of a range, on servers that the days share."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from headway.engine.study.job import parse_day
from headway.flows.launch import Opener, RunOptions, run_on
from headway.flows.runtime.servers import Servers
from headway.observer import Observer
from headway.schemas.errors import HeadwayError, StudyError
from headway.store.runs import Run
from headway.store.versions import Store

MOST_DAYS = 3_660  # A longer range is more likely a mistyped year.


def parse_days(text: str) -> list[date]:
    """Read a range such as `2026-07-01..2026-07-31`, which includes both of its ends."""
    first, last = (parse_day(part.strip()) for part in text.split("..", 1))
    if not 0 <= (last - first).days < MOST_DAYS:
        raise StudyError(
            f"as_of is '{text}', but a range must give its earlier day first, and may have at "
            f"most {MOST_DAYS:,} days."
        )
    return [first + timedelta(days) for days in range((last - first).days + 1)]


def backfill(
    open_job: Opener, options: RunOptions, observer: Observer
) -> Iterator[tuple[date, Run]]:
    """Yield the run of each day of `options.as_of`, as it ends.

    A day that has its version already is not published again. A failed gate or a point in error
    does not stop the later days, but a day that cannot run does.
    """
    days = parse_days(str(options.as_of))
    versions: dict[str, dict[date, str]] = {}
    with Servers(options.scheduler, options.workers, observer) as servers:
        for day in days:
            try:
                job = open_job(day)
                if (study := job.study.name) not in versions:
                    stored = Store(options.store).versions(study)
                    versions[study] = {each.manifest.day: each.name for each in stored}
                job = replace(job, resumes=versions[study].get(day))
                yield day, run_on(servers, job, options, observer)
            except HeadwayError as error:
                raise HeadwayError(
                    f"for {day}: {error}\nThe earlier days are kept. The same command resumes."
                ) from None
