"""An executor runs a model's calls, either on a cluster or in this process."""

import io
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, cast

from headway.models.context import Context
from headway.models.contract import Infeasible, Item, NoSolution, Shared, Value
from headway.observer import Observer
from headway.schemas.study import SolverSettings


@dataclass(frozen=True)
class Call:
    """The arguments of one call. Those in `shared` are sent once, however many calls hold them."""

    shared: tuple[object, ...]
    item: object


@dataclass(frozen=True)
class Attempt(Generic[Value]):
    """How a call ended. After an overrun, `value` is the last one that the call offered."""

    value: Value | None = None
    failure: BaseException | None = None
    overran: bool = False
    seconds: float = 0.0
    build_seconds: float = 0.0
    log: str = ""

    def result(self) -> Value:
        """Return the call's value, or raise what it raised."""
        if self.failure is not None:
            raise self.failure
        return cast(Value, self.value)


class Executor(ABC):
    """This is what a model knows as its `Workers`."""

    contained: tuple[type[Exception], ...]
    """These exceptions end only the points that they belong to. Any other ends the run."""

    def __init__(self, solver: SolverSettings, observer: Observer | None = None) -> None:
        self.solver = solver
        self.observer = observer or Observer()

    @abstractmethod
    def slots(self) -> int:
        """Return how many calls can run at once."""

    @abstractmethod
    def run(
        self,
        function: Callable[..., object],
        calls: Sequence[Call],
        label: str,
        review: Callable[..., Value] | None = None,
    ) -> Iterator[tuple[int, Attempt[Value]]]:
        """Yield each call's position and attempt exactly once, as the calls finish.

        A call is `function(*shared, item, context)`. If there is a review, the attempt's value is
        `review(*shared, item, value, context)`, whose time is not counted against the call.
        The label says what the calls are, as in "solve".
        """

    def map(
        self,
        function: Callable[[Shared, Item, Context], Value],
        shared: Shared,
        items: Sequence[Item],
        label: str,
    ) -> list[Value]:
        values: dict[int, Value] = {}
        attempts: Iterator[tuple[int, Attempt[Value]]]
        attempts = self.run(function, [Call((shared,), item) for item in items], label)
        with self.observer.bar(label, len(items)) as advance:
            for index, attempt in attempts:
                values[index] = attempt.result()
                advance(1)
        return [values[index] for index in range(len(items))]


class InlineExecutor(Executor):
    """Calls run here, one after another. Nothing ends one that overruns, and a bug is raised."""

    contained = (Infeasible, NoSolution)

    def slots(self) -> int:
        return 1

    def run(
        self,
        function: Callable[..., object],
        calls: Sequence[Call],
        label: str,
        review: Callable[..., Value] | None = None,
    ) -> Iterator[tuple[int, Attempt[Value]]]:
        for index, call in enumerate(calls):
            context = Context(self.solver, log=(log := io.StringIO()))
            value, failure = None, None
            try:
                value = function(*call.shared, call.item, context)
            except self.contained as error:
                failure = error
            times = (context.elapsed_seconds, context.build_seconds)
            if review and failure is None:
                value = review(*call.shared, call.item, value, Context(self.solver, log=log))
            yield index, Attempt(cast(Value, value), failure, False, *times, log.getvalue())
