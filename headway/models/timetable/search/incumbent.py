"""The incumbent is the best timetable so far, and is always priced exactly."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from headway.models.timetable.network import Timetable
from headway.models.timetable.passengers import Priced, Problem
from headway.models.timetable.rules.rules import Rules

CENT = 0.01


@dataclass
class Incumbent:
    problem: Problem
    rules: Rules
    on_better: Callable[[Priced], None] = lambda priced: None
    _best: Priced | None = None

    @property
    def best(self) -> Priced:
        assert self._best is not None
        return self._best

    def consider(self, timetable: Timetable) -> Priced:
        """Price a feasible timetable, and keep it if it is the best."""
        if self._best and set(timetable.flights()) == set(self._best.timetable.flights()):
            return self._best
        priced = replace(
            self.problem.price(timetable), change_cost=self.rules.change_cost(timetable)
        )
        if self._best is None or priced.objective > self._best.objective + CENT:
            self._best = priced
            self.on_better(priced)
        return priced

    def on_timetable(self, timetable: Timetable) -> None:
        """Consider a timetable, as a callback that returns nothing."""
        self.consider(timetable)
