"""Placeholders such as `${as_of-1d}` and `${env:NAME}` are filled in as a study is opened.

`${secret:NAME}` is only checked here, and is filled in when its address is used. Any other text
between `${` and `}` is left as it is, since a description or a regular expression may hold it.
"""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from headway.schemas.errors import StudyError
from headway.schemas.inputs import is_url
from headway.schemas.ranges import shift
from headway.schemas.text.secrets import SECRET

# A default may hold a placeholder of its own, so the body may have one more level of braces.
_PLACEHOLDER = re.compile(
    r"(?P<escape>\$?)\$\{(?P<body>\s*(?P<kind>as_of\b|env:|secret:)([^{}]|\{[^{}]*\})*)\}"
)
_AS_OF = re.compile(r"as_of(?P<offsets>(\s*[-+]\s*\d+[dwmy])*)\s*(:(?P<form>.+))?")
# These codes of `strftime` mean the same on every platform and in every locale.
_DATE_FORM = re.compile(r"([^%]|%[YymdjGVu%])+")
_VARIABLE = re.compile(r"env:\s*(?P<name>\w+)\s*(:-(?P<default>.*))?", re.DOTALL)

# These match the dotted way to a value, such as `sweep.inputs.demand.url`.
INPUT_KEY = r"((sweep|cases|sample\.ranges)\.)?inputs\.[^.]+"
_ADDRESS_KEY = re.compile(rf"export|{INPUT_KEY}(\.url|\.path)?")
_QUERY_KEY = re.compile(rf"{INPUT_KEY}\.query")


class Unfilled(str):
    """Text whose variable is not set. That is no mistake if another file or `--set` replaces it."""

    complaint: str


def fill(values: Any, as_of: date, where: str) -> Any:
    """Return a copy of a study's values, in whose texts the placeholders are filled in."""

    def filled(key: str, value: Any) -> Any:
        return _Filler(as_of, where, key).filled(value) if isinstance(value, str) else value

    return map_leaves(values, filled)


def fill_address(address: str, as_of: date) -> str:
    """Fill in the target of `headway export`, as a study's `export` would be."""
    filled = _Filler(as_of, "the target", "export").filled(address)
    refuse_unfilled(filled)
    return filled


def refuse_unfilled(values: Any) -> None:
    """Raise a `StudyError` that names every variable that the values still need."""
    if complaints := list(dict.fromkeys(_complaints(values))):
        raise StudyError("\n".join(complaints))


def map_leaves(values: Any, change: Callable[[str, Any], Any], key: str = "") -> Any:
    """Copy nested values, passing each leaf through `change` with the dotted key that it is at."""
    if isinstance(values, Mapping):
        return {
            name: map_leaves(each, change, f"{key}.{name}".removeprefix("."))
            for name, each in values.items()
        }
    if isinstance(values, list | tuple):
        return [map_leaves(each, change, key) for each in values]
    return change(key, values)


def _complaints(values: Any) -> Iterator[str]:
    if isinstance(values, Unfilled):
        yield values.complaint
    elif isinstance(values, Mapping | list):
        for each in values.values() if isinstance(values, Mapping) else values:
            yield from _complaints(each)


@dataclass(frozen=True)
class _Filler:
    as_of: date
    where: str
    key: str

    def filled(self, text: str) -> str:
        unset: list[str] = []
        result = self._substituted(text, unset)
        if unset:
            unfilled = Unfilled(text)
            unfilled.complaint = "\n".join(
                f"{self.where}: '{self.key}' needs the environment variable {name}, which is not "
                f"set. Set it, or give a default, as in ${{env:{name}:-VALUE}}."
                for name in unset
            )
            return unfilled
        if _ADDRESS_KEY.fullmatch(self.key) and is_url(result.strip()):
            return result
        if any(not found["escape"] for found in SECRET.finditer(result)):
            raise self._error(
                "a secret can stand only in the URL of an input or of `export`, since every other "
                "value is stored with the results. For a value that may be stored, use ${env:NAME}."
            )
        return SECRET.sub(lambda found: found[0][1:], result)

    def _substituted(self, text: str, unset: list[str]) -> str:
        def replacement(found: re.Match[str]) -> str:
            body = found["body"].strip()
            if found["kind"] == "secret:":
                if not SECRET.fullmatch(found[0]):  # It is not quoted, as it may hold a default.
                    raise self._error("a secret is written ${secret:NAME}, and has no default.")
                return found[0]
            if found["escape"]:
                return found[0][1:]
            if _QUERY_KEY.fullmatch(self.key):
                raise self._error(
                    f"${{{body}}} would become part of the SQL. Write :name in the query, and "
                    f'beside it bind: {{name: "${{{body}}}"}}.'
                )
            return self._variable(body, unset) if found["kind"] == "env:" else self._day(body)

        return _PLACEHOLDER.sub(replacement, text)

    def _variable(self, body: str, unset: list[str]) -> str:
        if not (parts := _VARIABLE.fullmatch(body)):
            raise self._error("a variable is written ${env:NAME}, or ${env:NAME:-DEFAULT}.")
        value = os.environ.get(parts["name"])
        if not value and parts["default"] is not None:
            return self._substituted(parts["default"], unset)
        if value is None:
            unset.append(parts["name"])
        return value or ""

    def _day(self, body: str) -> str:
        parts = _AS_OF.fullmatch(body)
        if not parts or not _DATE_FORM.fullmatch(parts["form"] or "%d"):
            raise self._error(
                f"${{{body}}} is not understood. An offset is in d, w, m or y, and a format takes "
                "%Y, %y, %m, %d, %j, %G, %V and %u, as in ${as_of-1d} or ${as_of-2m:%Y-%m}."
            )
        day = self.as_of
        try:
            for count, unit in re.findall(r"([-+]\d+)(\w)", "".join(parts["offsets"].split())):
                day = shift(day, int(count), unit)
        except (OverflowError, ValueError):
            raise self._error(f"${{{body}}} is outside the years 1 to 9999.") from None
        return day.strftime(parts["form"]) if parts["form"] else day.isoformat()

    def _error(self, cause: str) -> StudyError:
        return StudyError(f"{self.where}: '{self.key}': {cause}")
