"""A study names each input by a path, a URL or a source."""

import os
import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, StringConstraints, field_validator, model_validator
from pydantic_core import to_jsonable_python

from headway.schemas.strict import Strict, parse, plain
from headway.schemas.text.credentials import redact_values

Sha256 = Annotated[str, StringConstraints(pattern=r"^[0-9a-fA-F]{64}$", to_lower=True)]


def is_url(text: str) -> bool:
    """A secret may stand for a whole URL, or for its start."""
    return bool(re.match(r"[A-Za-z][\w+]+://|\$\{secret:", text))


class OwnExpectation(Strict):
    """One of Great Expectations' expectations, as that library writes it in a suite."""

    type: str
    """Its name, such as `expect_column_mean_to_be_between`."""
    kwargs: dict[str, Any] = {}
    """Its arguments."""
    severity: Literal["critical", "warning", "info"] = "critical"
    """If it is not met: `critical` stops the run, `warning` is reported, and `info` is stored."""
    description: str | None = None
    """Words of your own, which are shown with it."""
    notes: str | list[str] | None = None
    """Further words, for Data Docs."""
    meta: dict[str, Any] | None = None
    """Anything else to keep with its result."""

    @model_validator(mode="before")
    @classmethod
    def _from_any_suite(cls, value: Any) -> Any:
        """A saved suite has keys for the library's own use, and before 1.0 had other names."""
        if not isinstance(value, dict):
            return value
        unused = ("id", "ge_cloud_id", "rendered_content", "expectation_context")
        renamed = {"expectation_type": "type"}
        given: dict[Any, Any] = {
            renamed.get(key, key): each for key, each in value.items() if key not in unused
        }
        if isinstance(arguments := given.get("kwargs"), dict):
            own = {key: arguments[key] for key in ("severity", "description") if key in arguments}
            dropped = (*own, "result_format", "catch_exceptions", "batch_id")
            given |= own | {"kwargs": {k: v for k, v in arguments.items() if k not in dropped}}
        return given


class Input(Strict):
    """A file, a URL or a named source. Further keys are options of the source that reads it."""

    model_config = ConfigDict(extra="allow")

    source: str | None = None
    """A reader for a public format, or [`sql`](warehouse.md). Without it, the file is a table."""
    path: str | None = None
    """A file, folder or glob, relative to the study file."""
    url: str | None = None
    """An `https://`, `http://`, `s3://` or `file://` address. For a source, a mirror."""
    sha256: Sha256 | tuple[Sha256, ...] | None = None
    """The digest that the file must have, or a list of them for several files."""
    synthetic: bool = False
    """Whether the data is made up. The manifest and the report then say so."""
    expectations: tuple[str | OwnExpectation, ...] = ()
    """[Your own expectations](validation.md#your-own-expectations), or the paths of suites."""

    @field_validator("expectations", mode="before")
    @classmethod
    def _lists_paths_or_expectations(cls, given: Any) -> Any:
        listed = given if isinstance(given, list | tuple) else [] if given is None else [given]
        return [
            os.fspath(each)
            if isinstance(each, str | os.PathLike)
            else parse(OwnExpectation, each, f"expectation {number}")
            for number, each in enumerate(listed, 1)
        ]

    @model_validator(mode="before")
    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        if isinstance(value, str | os.PathLike):
            text = os.fspath(value).strip()
            return {"url" if is_url(text) else "path": text}
        if isinstance(value, dict) and isinstance(value.get("path"), str | os.PathLike):
            path = os.fspath(value["path"])
            moved = is_url(path) and value.get("url") is None
            return {**value, "path": None, "url": path} if moved else {**value, "path": path}
        return value

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if self.path is not None and self.url is not None:
            raise ValueError("it should have a path or a url, not both")
        if self.url is not None and not is_url(self.url):
            raise ValueError("its url should start with a scheme, such as https://")
        return self

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.model_extra or {})

    @property
    def pins(self) -> tuple[str, ...]:
        return (self.sha256,) if isinstance(self.sha256, str) else self.sha256 or ()

    @property
    def inline_expectations(self) -> list[dict[str, Any]]:
        """The expectations as JSON values. Opening a study replaces each path by its suite."""
        given = (each for each in self.expectations if not isinstance(each, str))
        return [{"kwargs": {}, **plain(each, exclude_defaults=True)} for each in given]

    def in_place_of(self, other: "Input | None") -> "Input":
        """Expectations are of a table, so another file for it inherits them unless it has some."""
        if other is None or not other.expectations or "expectations" in self.model_fields_set:
            return self
        return self.model_copy(update={"expectations": other.expectations})

    def recorded(self) -> dict[str, Any]:
        """Return this input without its credentials, so that it may be shown and stored."""
        fields = type(self).model_fields
        given = {key: value for key, value in self if key not in fields or value}
        recorded: dict[str, Any] = redact_values(to_jsonable_python(given, fallback=str))
        # Column names and expectations are no secrets, whatever their keys are called.
        if self.expectations:
            recorded["expectations"] = [
                each if isinstance(each, str) else plain(each, exclude_defaults=True)
                for each in self.expectations
            ]
        return recorded | {key: given[key] for key in given.keys() & {"columns"}}

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return iter(self.recorded().items())
