"""How a study names an input."""

from typing import Any

from pydantic import ConfigDict, model_validator

from headway.schemas.strict import Strict


class Input(Strict):
    """A file, a URL or a named source. Further keys are options of the source that reads it."""

    model_config = ConfigDict(extra="allow")

    source: str | None = None
    """The name of a reader for a public format. Without it, the file is a plain table."""
    path: str | None = None
    """A file, relative to the study file."""
    synthetic: bool = False
    """Whether the data is made up. The manifest and the report then say so."""

    @model_validator(mode="before")
    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.model_extra or {})

    def recorded(self) -> dict[str, Any]:
        """This input as it may be shown and stored."""
        return self.model_dump(mode="json", exclude_defaults=True)
