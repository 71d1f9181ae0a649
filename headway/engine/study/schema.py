"""The study file is described as a JSON Schema, with each model's inputs and parameters."""

import re
from collections.abc import Mapping
from typing import Any

from headway.models.interface import Model
from headway.models.registry import get_model, named_models
from headway.schemas.study import Study


def study_schema(own: Mapping[str, Model] | None = None) -> dict[str, Any]:
    """Cover every model that has a name, and `own`, which are listed as studies call them."""
    models = {name: get_model(name) for name in named_models()} | dict(own or {})
    schema = Study.model_json_schema()
    definitions = schema["$defs"]
    definitions["Input"] = {"anyOf": [{"type": "string"}, definitions["Input"]]}
    # A study that extends another may leave these to it.
    needs = {"if": {"required": ["extends"]}, "else": {"required": schema.pop("required")}}
    definitions["Sample"].pop("required")
    whole = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "allOf": [needs, *(_for_model(name, each, definitions) for name, each in models.items())],
    }
    return _taking_placeholders(whole)


def _taking_placeholders(schema: dict[str, Any]) -> dict[str, Any]:
    """Let a placeholder stand wherever a number, a truth value or one of some words is wanted."""

    def widened(part: Any) -> Any:
        if isinstance(part, list):
            return [widened(each) for each in part]
        if not isinstance(part, dict):
            return part
        if part.get("type") in ("number", "integer", "boolean") or isinstance(
            part.get("enum"), list
        ):
            told = {key: part[key] for key in ("title", "description", "default") if key in part}
            return {**told, "anyOf": [part, {"type": "string", "pattern": r"\$\{"}]}
        return {key: each if key == "default" else widened(each) for key, each in part.items()}

    return dict(widened(schema))


def _for_model(name: str, model: Model, definitions: dict[str, Any]) -> dict[str, Any]:
    scope = re.sub(r"\W", "_", name)
    parameters = model.Parameters.model_json_schema(ref_template=f"#/$defs/{scope}.{{model}}")
    nested = parameters.pop("$defs", {})
    definitions.update({f"{scope}.{key}": each for key, each in nested.items()})
    parameters.pop("required", None)  # A required parameter may be given in the sweep instead.
    ranges = [{"$ref": f"#/$defs/{name}"} for name in ("Range", "DateRange")]
    sweep = {
        key: {
            "description": field.get("description", ""),
            "anyOf": [{"type": "array", "items": field}, *ranges],
        }
        for key, field in parameters["properties"].items()
    }
    inputs = {key: {"description": each.description} for key, each in model.input_tables.items()}
    sections = {
        "inputs": {"properties": inputs, "additionalProperties": False},
        "parameters": parameters,
        "sweep": {
            "properties": sweep,
            "patternProperties": {r"\.": {}},
            "additionalProperties": False,
        },
    }
    is_this_model = {"properties": {"model": {"const": name}}, "required": ["model"]}
    return {"if": is_this_model, "then": {"properties": sections}}
