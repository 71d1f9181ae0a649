"""Placeholders such as `${as_of-1d}` are filled in as a study is opened.

Any other text between `${` and `}` is left as it is, since a description or a regular expression
may hold it.
"""

import calendar
import re
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from headway.schemas.errors import StudyError

_PLACEHOLDER = re.compile(r"(?P<escape>\$?)\$\{(?P<body>\s*as_of\b[^{}]*)\}")
_AS_OF = re.compile(r"as_of(?P<offsets>(\s*[-+]\s*\d+[dwmy])*)\s*(:(?P<form>.+))?")
# These codes of `strftime` mean the same on every platform and in every locale.
_DATE_FORM = re.compile(r"([^%]|%[YymdjGVu%])+")


def fill(values: Any, as_of: date, where: str) -> Any:
    """Return a copy of nested values, in whose texts the placeholders are filled in."""
    if isinstance(values, Mapping):
        return {key: fill(each, as_of, where) for key, each in values.items()}
    if isinstance(values, list | tuple):
        return [fill(each, as_of, where) for each in values]
    if not isinstance(values, str):
        return values

    def replacement(found: re.Match[str]) -> str:
        return found[0][1:] if found["escape"] else _day(found["body"].strip(), as_of, where)

    return _PLACEHOLDER.sub(replacement, values)


def shift(day: date, count: int, unit: str) -> date:
    """Move a day by days, weeks, months or years, to the last day of a month that is too short."""
    if unit in "dw":
        return day + timedelta(days=count * (7 if unit == "w" else 1))
    year, month = divmod(day.year * 12 + day.month - 1 + count * (12 if unit == "y" else 1), 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def _day(body: str, as_of: date, where: str) -> str:
    parts = _AS_OF.fullmatch(body)
    if not parts or not _DATE_FORM.fullmatch(parts["form"] or "%d"):
        raise StudyError(
            f"{where}: ${{{body}}} is not understood. An offset is in d, w, m or y, and a format "
            "takes %Y, %y, %m, %d, %j, %G, %V and %u, as in ${as_of-1d} or ${as_of-2m:%Y-%m}."
        )
    try:
        for count, unit in re.findall(r"([-+]\d+)(\w)", "".join(parts["offsets"].split())):
            as_of = shift(as_of, int(count), unit)
    except (OverflowError, ValueError):
        raise StudyError(f"{where}: ${{{body}}} is outside the years 1 to 9999.") from None
    return as_of.strftime(parts["form"]) if parts["form"] else as_of.isoformat()
