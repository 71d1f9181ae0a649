"""The models that Headway knows. Each is imported when it is first asked for."""

import re
from importlib import import_module

from headway.models.contract import AnyModel
from headway.schemas.errors import StudyError, suggestion

MODELS = {
    "shuttle": "headway.models.shuttle",
    "crew": "headway.models.crew",
    "bus": "headway.models.bus",
    "timetable": "headway.models.timetable",
    "slots": "headway.models.slots",
    "network": "headway.models.network",
    "transit": "headway.models.transit",
}


def get_model(name: str) -> AnyModel:
    """A packaged model by its name, or a user's own as `package.module:ATTRIBUTE`."""
    if name in MODELS:
        module, attribute = MODELS[name], "MODEL"
    elif re.fullmatch(r"\w[\w.]*:\w+", name):
        module, attribute = name.split(":")
    else:
        raise StudyError(f"unknown model '{name}'. {suggestion(name, MODELS)}")
    try:
        model: AnyModel = getattr(import_module(module), attribute)
    except (ImportError, AttributeError) as error:
        raise StudyError(f"the model '{name}' cannot be imported: {error}") from error
    return model
