"""One point's rules are gathered here, and timetables are tested against them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from headway.models.common.arrays import Flags, Floats, Integers
from headway.models.common.times_of_day import DAY_MINUTES
from headway.models.contract import Infeasible
from headway.models.timetable.features.instance import Instance, pinned_flights
from headway.models.timetable.network import Network, Timetable, most_on_ground
from headway.models.timetable.parameters import RuleParameters
from headway.models.timetable.rules.counts import Counts, find_counts

ADDED = -1
# In matching flights to today's, each of these outweighs any amount of what follows it. Last come
# the squares of the periods moved, and then the changes of fleet.
PINNED, OUT_OF_REACH, CHANGED = 1e13, 1e10, 1e7


@dataclass(frozen=True)
class Rules:
    network: Network
    today: Timetable  # It has no flights if there is no timetable today.
    allowed: Flags  # by segment, period and fleet
    is_pinned: Flags  # by today's flight
    reach: Flags  # by today's flight and period: where it may move to
    limits_moves: bool
    cost_per_change: float
    counts: Counts
    most_on_ground: Floats  # by airport; infinite where there is no limit

    @property
    def pinned_slots(self) -> Flags:
        slots = np.zeros_like(self.network.may_depart)
        slots[self.today.segment[self.is_pinned], self.today.period[self.is_pinned]] = True
        return slots

    def match(self, timetable: Timetable) -> Integers:
        """Return which of today's flights each flight is, or ADDED, with the fewest changed."""
        today, periods = self.today, self.network.periods
        matched = np.full(len(timetable), ADDED)
        for segment in np.unique(today.segment):
            before, after = (np.flatnonzero(each.segment == segment) for each in (today, timetable))
            apart = np.abs(today.period[before, None] - timetable.period[after])
            moved = np.minimum(apart, periods - apart)
            refleeted = today.fleet[before, None] != timetable.fleet[after]
            is_changed = (moved > 0) | refleeted
            costs = (
                PINNED * (self.is_pinned[before, None] & is_changed)
                + OUT_OF_REACH * ~self.reach[before][:, timetable.period[after]]
                + CHANGED * is_changed
                + moved**2
                + refleeted / 2
            )
            rows, columns = linear_sum_assignment(costs)
            matched[after[columns]] = before[rows]
        return matched

    def flights_changed(self, timetable: Timetable) -> int:
        """Count the flights that are new, or have another time or fleet than today."""
        before, after = self.today.flights(), timetable.flights()
        pairs = zip(self.match(timetable).tolist(), after, strict=True)
        return sum(was == ADDED or before[was] != flight for was, flight in pairs)

    def change_cost(self, timetable: Timetable) -> float:
        return self.cost_per_change and self.cost_per_change * self.flights_changed(timetable)

    def breaches(self, timetable: Timetable) -> Iterator[str]:
        """Yield each rule that the timetable breaks, as a phrase."""
        network, flights = self.network, timetable.flights()
        for segment, period, fleet in flights:
            if not network.may_fly[segment, fleet]:
                yield f"{network.fleets[fleet]} may not fly {network.segment_name(segment)}"
            elif not self.allowed[segment, period, fleet]:
                yield f"a flight on {network.segment_name(segment)} moves more than it may"
        today = self.today.flights()
        if not {today[flight] for flight in np.flatnonzero(self.is_pinned)} <= set(flights):
            yield "pinned flights stay as they are"
        if self.limits_moves and not self.reach[self.match(timetable), timetable.period].all():
            yield "no flight moves more than max_move_minutes"
        used = self.counts.matrix @ network.operated(timetable).ravel().astype(np.int64)
        yield from (self.counts.names[row] for row in np.flatnonzero(used > self.counts.most))
        for airport in np.flatnonzero(most_on_ground(network, timetable) > self.most_on_ground):
            most = self.most_on_ground[airport]
            yield f"at most {most:.0f} aircraft on the ground at {network.airports[airport]}"

    def allow(self, timetable: Timetable) -> bool:
        return next(self.breaches(timetable), None) is None


def find_rules(instance: Instance, parameters: RuleParameters) -> Rules:
    network, move = instance.network, parameters.max_move_minutes
    today = Timetable.of([]) if instance.today is None else instance.today
    is_pinned, periods = pinned_flights(instance, parameters), np.arange(network.periods)
    apart = np.abs(instance.schedule[["minute"]].to_numpy(int) - periods * network.period_minutes)
    is_near = np.minimum(apart, DAY_MINUTES - apart) <= (DAY_MINUTES if move is None else move)
    reach = (is_near & ~is_pinned[:, None]) | (periods == today.period[:, None])

    slots = network.may_depart
    if move is not None:
        in_reach = np.zeros_like(slots)
        np.logical_or.at(in_reach, today.segment, reach)
        slots = slots & in_reach
    allowed = slots[:, :, None] & network.may_fly[:, None, :]
    for flight in np.flatnonzero(is_pinned):
        segment, period, fleet = today.segment[flight], today.period[flight], today.fleet[flight]
        if not (network.may_fly[segment, fleet] and network.available[fleet]):
            raise Infeasible(
                f"Flight {instance.schedule['flight_id'].iloc[flight]} is pinned, but no aircraft "
                f"of {network.fleets[fleet]} may fly {network.segment_name(segment)}."
            )
        allowed[segment, period] = np.arange(len(network.fleets)) == fleet

    on_ground = np.full(len(network.airports), np.inf)
    if parameters.keep_peaks:
        on_ground[:] = most_on_ground(network, today)
    for airport, code in enumerate(network.airports):
        on_ground[airport] = parameters.max_on_ground.get(code, on_ground[airport])
    return Rules(
        network=network,
        today=today,
        allowed=allowed,
        is_pinned=is_pinned,
        reach=reach,
        limits_moves=move is not None,
        cost_per_change=parameters.cost_per_change,
        counts=find_counts(instance, parameters, slots),
        most_on_ground=on_ground,
    )
