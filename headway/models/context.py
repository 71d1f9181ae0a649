"""What a solve knows about its surroundings: its clock, its log and where to leave a plan."""

import io
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Self, TextIO

from headway.schemas.study import SolverSettings


@dataclass
class Context:
    """One solve's budget. The clock starts when the context is made.

    A solve should return by itself before `remaining_seconds` reaches zero. If it does not, its
    process is ended, and the last value passed to `offer` stands as its answer.
    """

    solver: SolverSettings = field(default_factory=SolverSettings)
    log: TextIO = field(default_factory=io.StringIO)
    offer: Callable[[Any], None] = lambda plan: None
    prepared: Any = None
    build_seconds: float = 0.0
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed_seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining_seconds(self) -> float:
        return max(0.0, self.solver.time_limit - self.elapsed_seconds)

    def share(self, share: float) -> Self:
        """The same clock and log, with a share of the time that is left."""
        limit = self.elapsed_seconds + share * self.remaining_seconds
        return replace(self, solver=self.solver.model_copy(update={"time_limit": limit}))

    def say(self, line: str) -> None:
        """Write a line to the point's log."""
        print(f"[{self.elapsed_seconds:8.2f} s] {line}", file=self.log, flush=True)

    @contextmanager
    def building(self) -> Iterator[None]:
        """Count the enclosed time as `build_seconds` rather than `solve_seconds`."""
        began, before = time.monotonic(), self.build_seconds
        try:
            yield
        finally:
            self.build_seconds = before + time.monotonic() - began
