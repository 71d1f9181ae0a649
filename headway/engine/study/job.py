"""What a user names (a file, an example, some overrides) becomes a job with valid points."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from headway.engine.installation import Installation, survey_installation
from headway.engine.study.bases import gather_values
from headway.engine.study.examples import EXAMPLES, example_names
from headway.engine.study.expectations import with_suites_read
from headway.engine.study.given_values import plain_values
from headway.engine.study.grid import Point, expand
from headway.engine.study.overrides import override
from headway.engine.study.placeholders import refuse_unfilled
from headway.engine.study.requirements import check_gates, check_solver
from headway.models.interface import Model
from headway.models.loading.code import ModelCode
from headway.models.loading.mistakes import blaming_the_author
from headway.models.registry import find_code
from headway.schemas.errors import StudyError, suggestion
from headway.schemas.inputs import Input
from headway.schemas.strict import parse
from headway.schemas.study import Study
from headway.schemas.text.yaml_text import load_yaml_file

StudyLike = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Job:
    """A study whose every point has valid parameters. Relative paths start from `folder`."""

    study: Study
    folder: Path
    model: Model
    code: ModelCode
    installation: Installation
    """This is what solves the points: the workers' libraries, if the cluster is the user's own."""
    points: tuple[Point, ...]
    fresh: bool = False
    """Whether every point is solved again and published, though nothing seems to have changed."""
    as_of: date = field(default_factory=lambda: datetime.now(UTC).date())
    """The day that the run is for."""
    names_its_day: bool = False
    """Whether `as_of` was asked for. That day then gets a version, though nothing has changed."""
    resumes: str | None = None
    """In a backfill, this is the version that the day has already, which need not be the newest."""

    @property
    def input_sets(self) -> dict[str, Mapping[str, Input]]:
        """The distinct sets of inputs: one, unless an input is swept."""
        return {point.inputs_id: point.inputs for point in self.points}


def open_job(
    study: StudyLike, overrides: Mapping[str, Any] | None = None, *, as_of: date | str | None = None
) -> Job:
    """`study` is a file, a folder with a `study.yaml`, an example's name, or the values.

    `as_of` is the day that `${as_of}` stands for, by default today in UTC.
    """
    day = datetime.now(UTC).date() if as_of is None else parse_day(as_of)
    if isinstance(study, Mapping):
        folder, where = Path.cwd(), "study"
        values = gather_values(study, folder, where, day)
    else:
        path = locate_study(os.fspath(study))
        folder, where = path.resolve().parent, str(path)
        values = gather_values(load_yaml_file(path), folder, where, day, (path.resolve(),))
    refuse_unfilled(values.get("model"))
    named = values.get("model")
    code = find_code(named if isinstance(named, str) else parse(Study, values, where).model, folder)
    with blaming_the_author():
        model = code.load()
        for key, value in plain_values(overrides or {}, day, where).items():
            override(values, key, value, model.Parameters.model_fields)
        refuse_unfilled(values)
        parsed = parse(Study, values, where)
        points = with_suites_read(expand(parsed, model, where), folder)
    check_gates(parsed.gates, model, {name for each in points for name in each.inputs}, where)
    check_solver(parsed.solver)
    installation = survey_installation(code.libraries, parsed.solver.name)
    return Job(parsed, folder, model, code, installation, tuple(points), as_of=day)


def parse_day(day: date | str) -> date:
    """Read the day that a run is for."""
    if isinstance(day, date):
        return day.date() if isinstance(day, datetime) else day
    try:
        return date.fromisoformat(day)
    except (TypeError, ValueError):
        raise StudyError(f"as_of is {day!r}, but must be a date such as 2026-07-01.") from None


def locate_study(name: str) -> Path:
    examples = [EXAMPLES / name / "study.yaml"] if name in example_names() else []
    for path in (Path(name).expanduser(), Path(name).expanduser() / "study.yaml", *examples):
        if path.is_file():
            return path
    raise StudyError(
        f"there is no study file at {name}, and no example of that name. "
        + suggestion(name, example_names())
    )
