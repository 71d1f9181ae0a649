"""A study can be changed for one run, as `--set` changes it."""

import os
import re
from collections.abc import Collection, Mapping
from glob import glob
from pathlib import Path
from typing import Any

from headway.engine.study.dotted_keys import (
    assign,
    look_up,
    spelt_out,
    stop_varying,
    varied_sections,
)
from headway.schemas.errors import StudyError
from headway.schemas.text.yaml_text import load_yaml

_STUDY_KEYS = {"name", "description", "sample", "gates", "export"}


def parse_overrides(settings: list[str]) -> dict[str, Any]:
    """Read `--set KEY=VALUE` arguments."""
    overrides = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or not key.strip():
            raise StudyError("--set takes KEY=VALUE, as in --set solver.time_limit=30.")
        overrides[key.strip()] = load_yaml(text, f"--set {key}")
    return overrides


def override(values: dict[str, Any], key: str, value: Any, parameters: Collection[str]) -> None:
    """Set one key in a study file's values. A key that is set is no longer swept or sampled.

    `parameters` are the model's. One of them that is called `name`, say, is what `name` means.
    """
    if key.partition(".")[0] in _STUDY_KEYS - set(parameters) or key.startswith("sweep."):
        _set_study_key(values, key, value)
        return
    key = key.removeprefix("parameters.")
    stop_varying(values, key)
    for swept in (each for section in varied_sections(values) for each in section):
        if key.startswith(f"{swept}."):
            raise StudyError(
                f"'{key}' cannot be set, because the study sweeps all of '{swept}'. Set '{swept}', "
                "or edit its swept values."
            )
    section = key.partition(".")[0]
    if section == "inputs":
        value = _from_working_folder(key, value)
        inherited = look_up(values, f"{key}.expectations") if key.count(".") == 1 else None
        if inherited and isinstance(value, str | Mapping):  # They are of the table, not the file.
            value = {"expectations": inherited, **spelt_out(value)}
    assign(values, key if section in ("inputs", "solver") else f"parameters.{key}", value)


def _set_study_key(values: dict[str, Any], key: str, value: Any) -> None:
    if not (varied := re.fullmatch(r"(sweep|sample\.ranges)\.(.+)", key)):
        assign(values, key, value)
        return
    section, name = varied.groups()  # The name may hold dots of its own.
    other = look_up(values, "sample.ranges" if section == "sweep" else "sweep")
    if isinstance(other, dict):
        other.pop(name, None)
    present = look_up(values, section)
    assign(values, section, {**(present if isinstance(present, dict) else {}), name: value})


def _from_working_folder(key: str, value: Any) -> Any:
    """A path typed at the prompt means what the shell would take it for, if that exists."""
    if isinstance(value, Mapping) and "path" in value:
        return {**value, "path": _from_working_folder(f"{key}.path", value["path"])}
    is_path = key.count(".") == 1 or key.endswith(".path")
    if is_path and isinstance(value, str | os.PathLike):
        here = os.path.lexists(value) or glob(os.fspath(value))  # noqa: PTH207
        return str(Path(value).resolve()) if here else os.fspath(value)
    return value
