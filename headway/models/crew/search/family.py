"""One fleet family's pairings are bounded, dived for, improved, and proven if they are few."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyomo.environ as pyo

from headway.models.common.arrays import Flags, Floats
from headway.models.context import Context
from headway.models.contract import Infeasible
from headway.models.crew.formulation import build_model, define_base_shares
from headway.models.crew.network import Network
from headway.models.crew.pairings import (
    Legs,
    costs,
    flown_flights,
    is_flown,
    is_previous,
    renumbered,
    without_double_cover,
)
from headway.models.crew.parameters import Share
from headway.models.crew.search.diving import DIVE_TOLERANCE, dive, greedy_cover
from headway.models.crew.search.generation import (
    covering_pairings,
    generate,
    least_duals,
    master_of,
    proven_duals,
)
from headway.models.crew.search.pricing.pricer import Pricer
from headway.models.crew.search.quotas import ROUNDING_HOURS, Quotas
from headway.models.crew.search.windows import LP_SHARE, Guide, roll, standing
from headway.models.solver import optimise
from headway.models.solvers.infeasibility import explain_infeasibility

ROOT_TOLERANCE = 2e-4
TIE_BREAK_HOURS = 0.02  # Many deadheads cost no pay, but no planner wants them.
MOST_TO_LIST = 20_000
WINDOW_FLIGHTS = (600, 200)
LEAST_GAIN = 2e-4  # A round of windows is followed by another if it saves this share of the cost.
GOLDEN_SHIFT = 0.382  # With this share of a stride, no two passes cut in the same places.
# Each step may take its share of the time that is left, so that a plan is always reached.
ROOT_SHARE, BOUND_SHARE, LAST_STEP_SHARE = 0.4, 0.3, 0.9


class Search:
    """Holds the best pairings and bound so far, for the wanted flights that can be covered."""

    def __init__(self, schedule: Network, wanted: Flags) -> None:
        self.positions = schedule.around(wanted, schedule.terms.max_away)
        self.network = schedule.over(schedule.flights[self.positions])
        self.pricer = Pricer(self.network)
        wanted = wanted[self.positions]
        previous = self.pricer.previous
        previous = previous[(wanted[previous >> 1] & is_flown(previous)).any(axis=1)]
        others = covering_pairings(self.pricer, wanted)
        self.master = master_of(self.network, np.concatenate((previous, others)))
        self.legs = without_double_cover(np.concatenate((previous, greedy_cover(others))))
        self.duals: Floats = least_duals(self.network) * self.master.needed
        self.bound = float(self.duals.sum())
        self.overcharge = float(self.network.seat_charges @ self.master.needed)
        """The cost and the bound charge the crews that fly for their seats, which is this much."""

    def divide(self, shares: Mapping[str, Share], origins: np.ndarray) -> None:
        """Hold the bases to shares of the flying. `origins` are the whole schedule's airports."""
        flights = origins[self.positions], self.network.block_hours, self.master.needed
        quotas = Quotas.of(shares, *flights)
        self.master = master_of(self.network, self.master.legs, quotas=quotas)

    @property
    def pairings(self) -> Legs:
        """The best pairings, with their flights numbered as in the whole schedule."""
        return renumbered(self.legs, self.positions)

    @property
    def columns(self) -> Legs:
        """The best pairings and the master's, in this family's own numbering."""
        return np.concatenate((self.legs, self.master.legs))

    @property
    def flights(self) -> int:
        return int(self.master.needed.sum())

    @property
    def cost(self) -> float:
        return float(costs(self.network, self.legs).sum())

    @property
    def missed_quotas(self) -> list[str]:
        quotas = self.master.quotas
        excesses = zip(quotas.names, quotas.excesses(self.legs), strict=True)
        return [f"{name} by {hours:,.1f} hours" for name, hours in excesses if hours]

    def run(self, context: Context) -> Iterator[None]:
        """Search within the context's time, and yield whenever there is more to show."""
        if not len(self.legs):
            return
        root, quotas = self.master, self.master.quotas
        is_bound_hurried = self._raise_bound(context)

        sparing = self.network.charging_legs(TIE_BREAK_HOURS)
        master = master_of(sparing, root.legs, root.duals + TIE_BREAK_HOURS, quotas)
        master.prices, pricer = root.prices.copy(), Pricer(sparing)
        generate(master, pricer, context.share(LP_SHARE), DIVE_TOLERANCE)
        guide = Guide(quotas, master.duals.copy(), master.prices.copy())
        self._consider(dive(master, pricer, context.share(LAST_STEP_SHARE)))
        context.say(f"Dive {self.cost:.2f}")
        yield

        offset = 0.0
        while self._is_open(context):
            if is_bound_hurried and not self.missed_quotas:
                # A plan is in hand, and its gap may be mostly the bound's, which no window mends.
                root.add(self.legs)
                is_bound_hurried = self._raise_bound(context)
                yield
            excess, cost = standing(self.network, quotas, self.legs)
            offset = (offset + GOLDEN_SHIFT) % 1
            for size in WINDOW_FLIGHTS:
                if self._is_open(context):
                    self._consider(roll(sparing, self.legs, guide, size, offset, context))
                    context.say(f"Windows of {size} flights {self.cost:.2f}")
                    yield
            if standing(self.network, quotas, self.legs) >= (excess, (1 - LEAST_GAIN) * cost):
                break
        if self._is_open(context):
            self._close_gap(context)
            yield

    def _raise_bound(self, context: Context) -> bool:
        """Go on with the root LP and prove a bound from it. Say whether time cut the LP short."""
        root, allowed = self.master, context.share(ROOT_SHARE)
        rounds = generate(root, self.pricer, allowed, ROOT_TOLERANCE)
        is_hurried = not allowed.remaining_seconds
        self.duals = proven_duals(root, self.pricer, context.share(BOUND_SHARE))
        self.bound = max(self.bound, root.dual_value(self.duals))
        context.say(f"LP {root.value:.2f} after {rounds} rounds; bound {self.bound:.2f}")
        return is_hurried

    def _consider(self, legs: Legs) -> None:
        excess, cost = standing(self.network, self.master.quotas, self.legs)
        if standing(self.network, self.master.quotas, legs) <= (excess, cost + ROUNDING_HOURS):
            self.legs = legs

    def _is_open(self, context: Context) -> bool:
        allowed = context.solver.gap * (self.cost - self.overcharge) + ROUNDING_HOURS
        is_short = bool(self.missed_quotas) or self.cost - self.bound > allowed
        return context.remaining_seconds > 1 and is_short

    def _close_gap(self, context: Context) -> None:
        """Solve exactly, if few pairings have a reduced cost low enough to be in a better plan."""
        master, has_plan = self.master, not self.missed_quotas
        room = self.cost - master.dual_value(self.duals) if has_plan else np.inf
        rivals = self.pricer.all_below(
            self.duals, master.needed, room, MOST_TO_LIST, master.surcharges
        )
        if rivals is None:
            return
        legs = np.concatenate((self.legs, rivals[is_flown(rivals).any(axis=1)]))
        model = integer_program([(self, legs)])
        for column, used in model.use_pairing.items():
            used.set_value(int(column < len(self.legs)))
        solution = optimise(model, context.share(LAST_STEP_SHARE), warm_start=has_plan)
        if solution.status == "infeasible" and not has_plan:
            cause = explain_infeasibility(model, context)
            raise Infeasible(f"No legal pairings keep base_shares. {cause}")
        if solution.found:
            chosen = legs[[bool(used.value) for used in model.use_pairing.values()]]
            # A previous pairing comes first, since it is kept only if it loses no flight.
            order = np.argsort(~is_previous(self.network, chosen), kind="stable")
            self._consider(without_double_cover(chosen[order]))
        if not self.missed_quotas:
            self.bound = min(self.cost, max(self.bound, solution.bound or 0.0))
        context.say(f"Among {len(legs):,} pairings {self.cost:.2f}; bound {self.bound:.2f}")


def integer_program(families: Sequence[tuple[Search, Legs]]) -> pyo.ConcreteModel:
    """Return the model that chooses among some pairings for each family."""
    flown: list[list[int]] = []
    hours, caps = [], {}
    for number, (search, legs) in enumerate(families):
        quotas = search.master.quotas
        for name, usage, cap in zip(quotas.names, quotas.usage(legs).T, quotas.hours, strict=True):
            caps[number, name] = dict(enumerate(usage.tolist(), len(flown))), float(cap)
        flown += [search.positions[flown_flights(row)].tolist() for row in legs]
        hours += costs(search.network, legs).tolist()
    model = build_model(flown, hours)
    define_base_shares(model, caps)
    return model
