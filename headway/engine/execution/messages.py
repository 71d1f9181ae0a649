"""These are the messages between a worker and its solver process.

Values travel pickled, and a worker passes them on unopened, so that it never imports a model.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from headway.schemas.study import SolverSettings


@dataclass(frozen=True)
class Parcel:
    """A value that many calls share. Its content is left out if the process holds it already."""

    key: str
    content: bytes | None


@dataclass(frozen=True)
class Request:
    """The process should load the model's `code`, then call `function(*shared, *arguments)`."""

    code: bytes
    function: bytes
    shared: Sequence[Parcel]
    arguments: Sequence[bytes]
    solver: SolverSettings
    directory: str | None = None
    """The working directory for the call, if the process is on the run's own machine."""


@dataclass(frozen=True)
class Preload:
    """The process should load this model now, and say nothing. Requests for it will follow."""

    code: bytes


@dataclass(frozen=True)
class Started:
    """All is imported and unpickled, and the call's time begins."""


@dataclass(frozen=True)
class Compiling:
    """The process has begun or finished compiling a kernel, which is not counted as solving."""

    is_under_way: bool


@dataclass(frozen=True)
class Offered:
    """The call has a value that will stand if it overruns."""

    value: bytes


@dataclass(frozen=True)
class Returned:
    value: bytes
    build_seconds: float


@dataclass(frozen=True)
class Raised:
    error: BaseException
    build_seconds: float


@dataclass(frozen=True)
class Died:
    """The pipe from the process has closed."""


Reply = Started | Compiling | Offered | Returned | Raised | Died
