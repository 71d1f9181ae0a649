"""The study file's keys are declared here."""

import re
from typing import Any

from pydantic import Field, field_validator, model_validator

from headway.schemas.gates import Gate
from headway.schemas.inputs import Input, is_url
from headway.schemas.ranges import DateRange, Range, Sample, parse_range
from headway.schemas.strict import Strict


class SolverSettings(Strict):
    """Which solver runs, for how long, and how near to the optimum counts as optimal."""

    name: str = "highs"
    """The name that Pyomo knows the MILP solver by."""
    time_limit: float = Field(60, gt=0, le=30 * 86_400)
    """Seconds for a whole point, however many solves it takes."""
    gap: float = Field(1e-4, ge=0, lt=1)
    """The relative gap within which a plan is `optimal`."""
    options: dict[str, bool | int | float | str] = {}
    """Further options, under the solver's own names, as in `{presolve: "off"}`."""


class Study(Strict):
    """A model, its input data and a grid of parameters."""

    extends: str | list[str] = []
    """[Other study files](#sharing-a-base) whose values this one starts from."""
    name: str
    """The study's folder in the store: letters, digits, `.`, `_` and `-`."""
    model: str
    """A packaged or installed model's name, `file.py:Class` or `package.module:Class`."""
    description: str = ""
    """Shown at the top of the report: the place to say where the data is from, or what it lacks."""
    inputs: dict[str, Input] = {}
    """Each of the model's tables, as a path, a URL or a named source."""
    parameters: dict[str, Any] = {}
    """Values that every point shares."""
    sweep: dict[str, list[Any] | Range | DateRange] = {}
    """Values to cross, as lists or ranges. A key is a parameter or `inputs.NAME`."""
    cases: list[dict[str, Any]] = []
    """Sets of values that belong together. Each is crossed with the sweep."""
    sample: Sample | None = None
    """[Points drawn from ranges](experiments.md), each crossed with the cases and the sweep."""
    solver: SolverSettings = SolverSettings()
    """The solver and its limits."""
    gates: list[Gate] = []
    """What a version must meet to be approved: see [Gates](gates.md)."""
    export: str | None = None
    """The URL of a database that [gets each approved version](warehouse.md#writing)."""

    @property
    def axes(self) -> dict[str, list[Any]]:
        """The sweep, with each range written out."""
        return {k: v if isinstance(v, list) else v.values() for k, v in self.sweep.items()}

    @model_validator(mode="before")
    @classmethod
    def _skip_empty_sections(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        given = {k: v for k, v in values.items() if v is not None or k not in cls.model_fields}
        if isinstance(sample := given.get("sample"), dict) and sample.get("ranges") == {}:
            del given["sample"]  # Every key that it drew has been set.
        return given

    @field_validator("export")
    @classmethod
    def _is_a_database(cls, url: str) -> str | None:
        if url and not is_url(url):
            raise ValueError("it should be the URL of a database, such as sqlite:///plans.db")
        return url or None

    @field_validator("name")
    @classmethod
    def _is_a_folder_name(cls, name: str) -> str:
        return check_study_name(name)

    @field_validator("sweep", mode="before")
    @classmethod
    def _holds_lists_or_ranges(cls, sweep: Any) -> Any:
        if not isinstance(sweep, dict):
            return sweep
        for key, values in sweep.items():
            if not isinstance(values, list | tuple | dict | Range | DateRange) or not values:
                raise ValueError(
                    f"'{key}' should be a list of at least one value, as in [5, 10], or a range, "
                    "as in {start: 5, stop: 25, step: 5}"
                )
        return {
            key: parse_range(values, f"sweep.{key}") if isinstance(values, dict) else values
            for key, values in sweep.items()
        }


def check_study_name(name: str) -> str:
    """Refuse a name that could leave the store, or clash with its hidden folders."""
    if not re.fullmatch(r"\w[\w.-]{0,99}", name) or name.endswith("."):
        raise ValueError(
            "a study's name has up to 100 letters, digits, '.', '_' and '-', and starts with a "
            "letter or digit"
        )
    return name
