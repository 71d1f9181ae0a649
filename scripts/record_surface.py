"""Add the public surface's new names to tests/surface.txt. A test fails when one of them is lost.

    python scripts/record_surface.py

Nothing is ever taken out of the record: programs that were written against a name still use it.
"""

import dataclasses
import inspect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from typer.main import get_command

import headway
from headway.cli import app
from headway.data.databases.options import Selection
from headway.data.reading.layout import Layout
from headway.data.sources.registry import SOURCES, get_source
from headway.flows import deployed
from headway.models import contract
from headway.models.registry import MODELS, get_model
from headway.schemas.inputs import Input
from headway.schemas.manifest import Manifest
from headway.schemas.strict import models_in
from headway.schemas.study import Study
from headway.store.chaining import PublishedTable
from headway.testing import check_model

RECORD = Path(__file__).parents[1] / "tests" / "surface.txt"

Names = set[tuple[str, str]]  # each with the thing that it belongs to


def current() -> Names:
    groups = (*_python(), *_commands(), *_settings(), *_models())
    return {(owner, name) for owner, names in groups for name in names}


def recorded() -> Names:
    lines = (line.partition(": ") for line in RECORD.read_text(encoding="utf-8").splitlines())
    return {(owner, name) for owner, _, names in lines for name in names.split()}


def _python() -> Iterator[tuple[str, Iterable[str]]]:
    yield "headway", headway.__all__
    for name in headway.__all__:
        thing = getattr(headway, name)
        if dataclasses.is_dataclass(thing):
            yield f"headway.{name}", (field.name for field in dataclasses.fields(thing))
        elif inspect.isfunction(thing):
            yield f"headway.{name}", inspect.signature(thing).parameters
    internal = {"defines", "input_tables", "output_tables"}
    members = {*vars(headway.Model), *headway.Model.__annotations__} - internal
    yield "headway.Model", (name for name in members if not name.startswith("_"))
    yield "headway.testing.check_model", inspect.signature(check_model).parameters
    for name, thing in vars(contract).items():
        if dataclasses.is_dataclass(thing) and name not in headway.__all__:
            yield f"contract.{name}", (field.name for field in dataclasses.fields(thing))
    for flow in (deployed.run_study, deployed.refresh_inputs):
        yield f"flow {flow.fn.__name__}", inspect.signature(flow.fn).parameters


def _commands() -> Iterator[tuple[str, Iterable[str]]]:
    commands: dict[str, Any] = get_command(app).commands
    yield "commands", commands
    for name, command in commands.items():
        words = (word for parameter in command.params for word in parameter.opts)
        yield f"command {name}", (word for word in words if word.startswith("-"))


def _settings() -> Iterator[tuple[str, Iterable[str]]]:
    yield "study", (key for key in _keys(Study) if not key.startswith(("inputs.", "sweep.")))
    yield "input", (*_keys(Input), *_keys(Layout), *_keys(PublishedTable))
    yield "source sql options", _keys(Selection)
    yield "manifest", _keys(Manifest)
    for name in SOURCES:
        source = get_source(name)
        yield f"source {name} options", _keys(source.options)
        yield f"source {name} tables", source.readers


def _models() -> Iterator[tuple[str, Iterable[str]]]:
    for model in map(get_model, MODELS):
        yield f"model {model.name} parameters", _keys(model.Parameters)
        yield f"model {model.name} results", (metric.name for metric in model.metrics)
        for role, tables in (("input", model.inputs), ("output", model.outputs)):
            for table in tables:
                yield f"model {model.name} {role} {table.name}", table.dtypes


def _keys(schema: type[BaseModel]) -> Iterator[str]:
    """Each key, the keys inside it, and the words that it may be set to."""
    for key, field in schema.model_fields.items():
        yield key
        yield from (f"{key}={word}" for word in _words(field.annotation))
        for nested in models_in(field.annotation):
            yield from (f"{key}.{inner}" for inner in _keys(nested))


def _words(annotation: Any) -> Iterator[Any]:
    for argument in get_args(annotation):
        yield from [argument] if get_origin(annotation) is Literal else _words(argument)


if __name__ == "__main__":
    RECORD.touch()
    by_owner = defaultdict(list)
    for owner, name in sorted(recorded() | current()):
        by_owner[owner].append(name)
    text = "".join(f"{owner}: {' '.join(names)}\n" for owner, names in by_owner.items())
    RECORD.write_text(text, encoding="utf-8")
