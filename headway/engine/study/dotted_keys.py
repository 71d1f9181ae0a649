"""Keys such as `inputs.flights.month` reach inside a study's values."""

import json
import os
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from pydantic_core import to_json

from headway.schemas.inputs import Input, is_url


def assign(tree: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key in nested mappings. An input given as text is first spelt out."""
    *parents, last = key.split(".")
    for parent in parents:
        branch = tree.get(parent)
        if key.startswith("inputs."):
            branch = spelt_out(branch)
        tree[parent] = branch = dict(branch) if isinstance(branch, Mapping) else {}
        tree = branch
    tree[last] = deepcopy(value)


def spelt_out(given: Any) -> Any:
    """Return an input that is given as a path or a URL as a mapping, and any other as it is."""
    if not isinstance(given, str | os.PathLike):
        return given
    text = os.fspath(given)
    # Text that needs no trimming is kept as the same object, which may be marked as unfilled.
    text = text if text == text.strip() else text.strip()
    return {"url" if is_url(text) else "path": text}


def varied_sections(values: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the mappings whose keys a study varies: its sweep, its ranges and its cases."""
    cases = values.get("cases")
    sections = [values.get("sweep"), look_up(values, "sample.ranges")]
    sections += cases if isinstance(cases, list) else []
    return [section for section in sections if isinstance(section, dict)]


def stop_varying(values: dict[str, Any], key: str) -> None:
    """Take a key, and the keys inside it, out of a study's sweep, sample and cases."""
    for section in varied_sections(values):
        for varied in [each for each in section if f"{each}.".startswith(f"{key}.")]:
            del section[varied]


def look_up(tree: Any, key: str) -> Any:
    for part in key.split("."):
        tree = tree.get(part) if isinstance(tree, dict) else None
    return tree


def recorded_value(key: str, value: Any) -> Any:
    """Return a study's value for `key` as it may be stored: as JSON, without credentials."""
    if not key.startswith("inputs."):
        return json.loads(to_json(value, inf_nan_mode="strings"))
    _, _, *inner = key.split(".")
    if not inner:
        return Input.model_validate(value).recorded()
    recorded = Input.model_construct(**{inner[0]: value}).recorded()
    return recorded.get(inner[0], value)
