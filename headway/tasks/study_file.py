"""From what a user names (a file, an example, some overrides) to a job with valid points."""

import os
import shutil
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from typing import Any

from headway.models.contract import AnyModel
from headway.models.registry import get_model
from headway.schemas.errors import StudyError, suggestion
from headway.schemas.inputs import Input
from headway.schemas.strict import parse
from headway.schemas.study import Study
from headway.schemas.tables import Table
from headway.schemas.yaml_text import load_yaml, load_yaml_file
from headway.tasks.datasets import InputSets
from headway.tasks.grid import Point, assign, check_solver, expand

EXAMPLES = Path(__file__).parents[1] / "examples"

StudyLike = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Job:
    """A study whose every point has valid parameters. Relative paths start from `folder`."""

    study: Study
    folder: Path
    model: AnyModel
    points: tuple[Point, ...]
    stored_inputs: InputSets | None = None  # a version's own, when it is run again

    @property
    def contracts(self) -> dict[str, Table]:
        return {table.name: table for table in self.model.inputs}

    @property
    def input_sets(self) -> dict[str, Mapping[str, Input]]:
        """The distinct sets of inputs: one, unless an input is swept."""
        return {point.inputs_id: point.inputs for point in self.points}


def open_job(study: StudyLike, overrides: Mapping[str, Any] | None = None) -> Job:
    """`study` is a file, a folder with a `study.yaml`, an example's name, or the values."""
    if isinstance(study, Mapping):
        values, folder, where = deepcopy(dict(study)), Path.cwd(), "study"
    else:
        path = locate_study(os.fspath(study))
        values, folder, where = load_yaml_file(path), path.resolve().parent, str(path)
    if not isinstance(values, dict):
        raise StudyError(f"{where}: a study is a mapping, with keys such as 'name' and 'model'.")
    parse(Study, values, where)
    for key, value in (overrides or {}).items():
        _override(values, key.removeprefix("parameters."), value)
    parsed = parse(Study, values, where)
    model = get_model(parsed.model)
    points = expand(parsed, model, where)
    check_solver(parsed.solver)
    return Job(parsed, folder, model, tuple(points))


def parse_overrides(settings: list[str]) -> dict[str, Any]:
    """Read `--set KEY=VALUE` arguments."""
    overrides = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or not key.strip():
            raise StudyError("--set takes KEY=VALUE, as in --set solver.time_limit=30.")
        overrides[key.strip()] = load_yaml(text, f"--set {key}")
    return overrides


def copy_example(name: str, folder: Path) -> Path:
    """Write an example's files into `folder`, overwriting nothing. Returns the study file."""
    if name not in example_names():
        raise StudyError(f"there is no example '{name}'. {suggestion(name, example_names())}")
    example = EXAMPLES / name
    for file in example.rglob("*"):
        if file.is_file() and (target := folder / file.relative_to(example)).exists():
            raise StudyError(f"{target} already exists. Choose another folder.")
    try:
        shutil.copytree(example, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    except OSError as error:
        raise StudyError(f"cannot write to {folder}: {error}") from None
    return folder / "study.yaml"


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/study.yaml"))


def locate_study(name: str) -> Path:
    examples = [EXAMPLES / name / "study.yaml"] if name in example_names() else []
    for path in (Path(name).expanduser(), Path(name).expanduser() / "study.yaml", *examples):
        if path.is_file():
            return path
    raise StudyError(
        f"there is no study file at {name}, and no example of that name. "
        + suggestion(name, example_names())
    )


def _override(values: dict[str, Any], key: str, value: Any) -> None:
    if key.startswith("sweep."):
        values["sweep"] = {**(values.get("sweep") or {}), key.removeprefix("sweep."): value}
        return
    for varied in (values.get("sweep") or {}, *(values.get("cases") or ())):
        for swept in [each for each in varied if f"{each}.".startswith(f"{key}.")]:
            del varied[swept]
        for swept in [each for each in varied if key.startswith(f"{each}.")]:
            raise StudyError(
                f"'{key}' cannot be set, because the study sweeps all of '{swept}'. Set '{swept}', "
                "or edit its swept values."
            )
    section = key.partition(".")[0]
    if section == "inputs":
        value = _from_working_folder(key, value)
    assign(values, key if section in ("inputs", "solver") else f"parameters.{key}", value)


def _from_working_folder(key: str, value: Any) -> Any:
    """A path typed at the prompt means what the shell would take it for, if that exists."""
    if isinstance(value, Mapping) and "path" in value:
        return {**value, "path": _from_working_folder(f"{key}.path", value["path"])}
    is_path = key.count(".") == 1 or key.endswith(".path")
    if is_path and isinstance(value, str | os.PathLike):
        here = os.path.lexists(value) or glob(os.fspath(value))  # noqa: PTH207
        return str(Path(value).resolve()) if here else os.fspath(value)
    return value
