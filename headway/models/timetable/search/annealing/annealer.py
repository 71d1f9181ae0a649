"""The annealer retimes flights and values others, with a price on each flight's seats."""

from dataclasses import replace

import numpy as np

from headway.models.common.arrays import Flags, Floats
from headway.models.timetable.network import Timetable
from headway.models.timetable.passengers import Problem
from headway.models.timetable.rules.rules import Rules
from headway.models.timetable.search.annealing import arrays, limits, moves, revenue

MOVES_PER_FLIGHT = 5  # between one update of the prices and the next
SHORT_SHIFT_MINUTES = 45  # the mean; other moves go anywhere in the day
SHORT_SHIFT_SHARE = 0.8
TRIAL_PRICES = np.r_[0, np.geomspace(0.02, 1, 23)]  # fractions of the highest fare on a segment


class Annealer:
    def __init__(
        self,
        problem: Problem,
        rules: Rules,
        market: arrays.Market,
        timetable: Timetable,
        prices: Floats,
    ) -> None:
        self._problem, self._market, self._start = problem, market, timetable
        self._sales = arrays.sales_arrays(problem, timetable, prices)
        self._journal = arrays.empty_journal(self._sales)
        self._aircraft = arrays.aircraft_arrays(problem, timetable)
        self._limits = limits.limit_arrays(rules, timetable)
        sizes = market.passengers.sum(axis=1)
        self._mean_fare = float(np.average(market.fares.mean(axis=1), weights=sizes))
        for flight in range(len(timetable)):
            revenue.set_listed(market, self._sales, flight, True)
        for _ in range(3):  # cut-offs and sums settle each other
            revenue.rebook(market, self._sales)

    @property
    def timetable(self) -> Timetable:
        return replace(self._start, period=self._sales.period[:-1].copy())

    @property
    def prices(self) -> Floats:
        return self._sales.price[:-1]

    def sweep(self, temperature: float, price_step: float, random: np.random.Generator) -> None:
        """Try some moves of each flight, then let the prices follow the loads."""
        network, count = self._problem.network, MOVES_PER_FLIGHT * len(self._start)
        short = random.geometric(min(1, network.period_minutes / SHORT_SHIFT_MINUTES), count)
        anywhere = random.integers(1, network.periods, count)
        sizes = np.where(random.random(count) < SHORT_SHIFT_SHARE, short, anywhere)
        moves.try_moves(
            self._market,
            self._sales,
            self._aircraft,
            self._limits,
            random.integers(len(self._start), size=count),
            sizes * (2 * random.integers(2, size=count) - 1),
            random.exponential(temperature, count),
            self._journal,
        )
        self._follow_loads(price_step)

    def _follow_loads(self, step: float) -> None:
        """Take a subgradient step, which keeps the prices near the passenger LP's duals.

        A flight booked to twice its seats rises in price by `step` times the mean fare.
        """
        loads = np.zeros(len(self._start))
        revenue.count_loads(self._market, self._sales, loads)
        excess = np.minimum(loads / self._aircraft.seats - 1, 1)
        self.prices[:] = np.maximum(0, self.prices + step * self._mean_fare * excess)
        revenue.rebook(self._market, self._sales)

    def value(self, slots: Flags) -> tuple[Floats, Floats]:
        """Return the profit that a flight in each slot adds, were all other flights to stay as they
        are, and the price of its seats. Both are by segment, period and fleet.

        By duality, its revenue is the least over prices of its net revenue plus its seats' worth.
        """
        network, market = self._problem.network, self._market
        present = np.full(slots.shape, arrays.NONE)
        present[self._start.segment, self._sales.period[:-1]] = np.arange(len(self._start))
        segment, period = np.nonzero(slots)
        fares = np.r_[market.fares.max(axis=1), 0][market.market_of]
        highest_fare = np.maximum(fares.max(axis=1), fares.max(axis=0)[:-1])
        prices = np.outer(highest_fare[segment], TRIAL_PRICES)
        worth = np.zeros_like(prices)
        candidates = np.c_[segment, period, present[slots]].copy()
        revenue.worth_at_prices(market, self._sales, candidates, prices, worth)

        earned = worth[:, :, None] + prices[:, :, None] * network.seats
        values, seat_prices = np.zeros((2, *slots.shape, len(network.fleets)))
        values[slots] = earned.min(axis=1) - self._problem.costs[segment]
        seat_prices[slots] = np.take_along_axis(prices, earned.argmin(axis=1), axis=1)
        return values, seat_prices
