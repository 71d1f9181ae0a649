"""A study may start from the values of other files, which it names under `extends`."""

import glob
import os
import re
from collections.abc import Mapping
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from headway.engine.study.dotted_keys import spelt_out, stop_varying, varied_sections
from headway.engine.study.given_values import plain_values
from headway.engine.study.placeholders import (
    INPUT_KEY,
    Unfilled,
    map_leaves,
    refuse_unfilled,
)
from headway.schemas.errors import StudyError
from headway.schemas.inputs import is_url
from headway.schemas.text.yaml_text import load_yaml_file

_PATH_KEY = re.compile(rf"export|{INPUT_KEY}(\.path|\.url|\.expectations)?")
_RELATIVE_SQLITE = re.compile(r"(sqlite[\w+]*:///)(?![/~]|[A-Za-z]:)(.+)")


def gather_values(
    given: Any, folder: Path, where: str, as_of: date, files: tuple[Path, ...] = ()
) -> dict[str, Any]:
    """Return a study's values, filled in and laid over those of its bases.

    Relative paths in the result start from `folder`. `files` are those that led to this study.
    """
    if not isinstance(given, Mapping):
        raise StudyError(f"{where}: a study is a mapping, with keys such as 'name' and 'model'.")
    values = plain_values(given, as_of, where)
    names = values.pop("extends", None) or []
    refuse_unfilled(names)
    inherited: dict[str, Any] = {}
    for name in names if isinstance(names, list) else [names]:
        path = _locate(name, folder, where)
        if path in files:
            circle = " extends ".join(map(str, (*files[files.index(path) :], path)))
            raise StudyError(f"{where}: a study cannot extend itself, but {circle}.")
        base = gather_values(load_yaml_file(path), path.parent, str(path), as_of, (*files, path))
        moved = map_leaves(base, partial(_seen_from, folder, path.parent))
        inherited = _overlaid(inherited, moved) if inherited else moved
    return _overlaid(inherited, values) if inherited else values


def _locate(name: Any, folder: Path, where: str) -> Path:
    if not isinstance(name, str | os.PathLike) or is_url(os.fspath(name)):
        raise StudyError(f"{where}: 'extends' should be the path of a study file, or a list.")
    place = folder / Path(name).expanduser()
    for path in (place, place / "study.yaml"):
        if path.is_file():
            return path.resolve()
    raise StudyError(f"{where}: it extends {place}, but there is no study file there.")


def _seen_from(folder: Path, home: Path, key: str, value: Any) -> Any:
    """Rewrite a value of a file in `home`, if it is a relative path, to start from `folder`."""
    if folder == home or not isinstance(value, str) or isinstance(value, Unfilled):
        return value
    way = Path(os.path.relpath(home, folder) if home.drive == folder.drive else home)

    def moved(path: str) -> str:
        start = glob.escape(way.as_posix()) if re.search(r"[*?]", path) else way
        return path if path.startswith("~") else Path(start, path).as_posix()

    if key == "model":
        file, _, name = value.rpartition(":")
        return f"{moved(file)}:{name}" if file.endswith(".py") else value
    if not _PATH_KEY.fullmatch(key):
        return value
    if database := _RELATIVE_SQLITE.fullmatch(value):
        return database[1] + moved(database[2])
    return value if is_url(value.strip()) else moved(value.strip())


def _overlaid(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """A key that a study sets, sweeps or samples is no longer varied as its base varied it."""
    inputs, inherited = _section(own, "inputs"), _section(base, "inputs")
    varied = [key for section in varied_sections(own) for key in section]
    for key in (*_section(own, "parameters"), *varied):
        stop_varying(base, key)
    for name, given in inputs.items():
        if _is_elsewhere(given):
            stop_varying(base, f"inputs.{name}")
    merged = _merged(base, own)
    # For a parameter `null` is a value, such as no limit.
    if blanks := {key: None for key, each in _section(own, "parameters").items() if each is None}:
        merged["parameters"] = merged["parameters"] | blanks
    for name in inputs.keys() & inherited.keys() & _section(merged, "inputs").keys():
        merged["inputs"][name] = _overlaid_input(inherited[name], inputs[name])
    return merged


def _section(values: dict[str, Any], name: str) -> dict[str, Any]:
    """A section of the wrong form counts as empty here, and is refused when the study is parsed."""
    return section if isinstance(section := values.get(name), dict) else {}


def _is_elsewhere(given: Any) -> bool:
    """Say whether an input names a place of its own, rather than some options of its base's."""
    return not isinstance(given, dict) or bool(given.keys() & {"path", "source", "study"})


def _overlaid_input(base: Any, own: Any) -> Any:
    """An input from somewhere else keeps only its expectations, which are of the table."""
    is_elsewhere, base, own = _is_elsewhere(own), spelt_out(base), spelt_out(own)
    if not isinstance(base, dict) or not isinstance(own, dict):
        return own
    if is_elsewhere:
        return {key: base[key] for key in base.keys() & {"expectations"}} | own
    return _merged(base, {"path": None, **own} if own.get("url") else own)


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Mappings are merged key by key, `null` removes a key, and any other value replaces."""
    merged = dict(base)
    for key, value in own.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict):
            merged[key] = _merged(_section(base, key), value)
        else:
            merged[key] = value
    return merged
