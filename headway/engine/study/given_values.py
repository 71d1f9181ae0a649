"""What a file, a caller or `--set` gives becomes plain values, ready to be laid over others."""

import re
import sys
from collections.abc import Mapping
from datetime import date
from typing import Any

from headway.engine.study.placeholders import INPUT_KEY, fill, map_leaves


def plain_values(given: Mapping[str, Any], as_of: date, where: str) -> dict[str, Any]:
    """Return a copy with its placeholders filled in, and an input in place of each DataFrame."""
    values: dict[str, Any] = _lifted(map_leaves(fill(given, as_of, where), _without_frame))
    return values


class _KeptFrame(dict[str, Any]):
    """The keys of the input that stands for a DataFrame."""


def _without_frame(key: str, value: Any) -> Any:
    pandas = sys.modules.get("pandas")  # Whoever has a frame to give has imported it.
    is_frame = pandas is not None and isinstance(value, pandas.DataFrame)
    if not is_frame or not re.fullmatch(rf"{INPUT_KEY}(\.frame)?", key):
        return value
    from headway.data.fetching.frames import keep_frame

    return _KeptFrame(keep_frame(value, key))


def _lifted(values: Any) -> Any:
    """In `{frame: ..., synthetic: true}`, the frame's keys join the others."""
    if isinstance(values, list):
        return [_lifted(each) for each in values]
    if not isinstance(values, dict):
        return values
    if isinstance(frame := values.get("frame"), _KeptFrame):
        return {key: each for key, each in values.items() if key != "frame"} | frame
    return {key: _lifted(each) for key, each in values.items()}
