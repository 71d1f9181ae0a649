"""The infeasible points are described by a few short rules, which no point with a plan breaks.

This is sequential covering: take the rule that covers the most infeasible points that are still
unexplained, and repeat. A set of points is held as the bits of an integer, so that two conditions
are joined by one `&`.
"""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from headway.engine.sensitivity.factors import Codes, Factor

Mask = NDArray[np.bool_]

MOST_RULES = 5
MOST_CONDITIONS = 3
# A further condition is harder to read, so it must make a rule cover this much more.
CONDITION_COST = 1.25
# The search tries this many thresholds or levels of a factor, and then makes a threshold exact.
THRESHOLDS = 24
# This many of the rules that still cover a plan are given another condition.
BEAM = 200
# In a sample, a rule is kept if one as good would turn up by chance less often than this.
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Condition:
    factor: Factor
    test: Literal["<=", ">=", "==", "!="]
    code: int
    """This is the position, among the factor's levels, of the value that is compared with."""
    nearest_plan: int | None = None
    """For a threshold, this is the nearest level beyond it at which the rule would cover a plan."""

    def holds(self, codes: Codes) -> Mask:
        tests = {"<=": np.less_equal, ">=": np.greater_equal, "==": np.equal, "!=": np.not_equal}
        return np.asarray(tests[self.test](codes, self.code))


@dataclass(frozen=True)
class Rule:
    conditions: tuple[Condition, ...]

    def covers(self, codes: Mapping[str, Codes]) -> Mask:
        """Say which points meet every condition, given each factor's codes under its name."""
        met = [each.holds(codes[each.factor.name]) for each in self.conditions]
        return np.asarray(np.all(met, axis=0))


def find_rules(
    factors: Sequence[Factor], infeasible: Mask, planned: Mask, is_sample: bool
) -> list[Rule]:
    """A point that ended with neither a plan nor a proof counts for neither side."""
    if not infeasible.any() or not planned.any():
        return []
    codes = {factor.name: factor.codes for factor in factors}
    conditions = [each for factor in factors for each in _conditions(factor, infeasible, planned)]
    sets = [_bits(each.holds(each.factor.codes)) for each in conditions]
    rules: list[Rule] = []
    unexplained = infeasible.copy()
    while unexplained.any() and len(rules) < MOST_RULES:
        chosen = _best(sets, _bits(unexplained), _bits(planned))
        if not chosen:
            break
        rule = _made_exact([conditions[at] for at in sorted(chosen)], infeasible, planned)
        covered = rule.covers(codes) & unexplained
        if is_sample and _may_be_chance(rule, covered, unexplained, planned, len(factors)):
            break
        rules.append(rule)
        unexplained &= ~covered
    return rules


def _conditions(factor: Factor, infeasible: Mask, planned: Mask) -> Iterator[Condition]:
    count = len(factor.levels)
    if not factor.is_ordered:
        failures = np.bincount(factor.codes[infeasible], minlength=count)
        worst_first = np.argsort(-failures, kind="stable").tolist()
        yield from (Condition(factor, "==", code) for code in worst_first[:THRESHOLDS])
        if count > 2:
            yield from (Condition(factor, "!=", code) for code in worst_first[-THRESHOLDS:])
        return
    cuts = set(np.linspace(0, count - 2, THRESHOLDS).round().astype(int).tolist())
    cuts |= {int(factor.codes[planned].min()) - 1, int(factor.codes[planned].max())}
    for cut in sorted(cut for cut in cuts if 0 <= cut < count - 1):
        yield from (Condition(factor, "<=", cut), Condition(factor, ">=", cut + 1))


def _bits(mask: Mask) -> int:
    return int.from_bytes(np.packbits(mask).tobytes())


def _best(sets: list[int], unexplained: int, planned: int) -> tuple[int, ...]:
    """Return the positions of the best rule's conditions, by a beam search."""
    best: tuple[int, ...] = ()
    most = 0.0
    beam: list[tuple[int, ...]] = [()]
    for length in range(MOST_CONDITIONS):
        unfinished = {}
        for start in beam:
            wanted, forbidden = unexplained, planned
            for at in start:
                wanted, forbidden = wanted & sets[at], forbidden & sets[at]
            for at, members in enumerate(sets):
                worth = (wanted & members).bit_count() / CONDITION_COST**length
                if worth <= most:
                    continue
                if plans := (forbidden & members).bit_count():
                    unfinished[tuple(sorted({*start, at}))] = worth * worth / (worth + plans)
                else:
                    best, most = (*start, at), worth
        beam = heapq.nlargest(BEAM, unfinished, key=unfinished.__getitem__)
    return best


def _made_exact(conditions: list[Condition], infeasible: Mask, planned: Mask) -> Rule:
    """Move each threshold to the last infeasible point before the nearest plan."""
    for condition in list(conditions):
        others = [each for each in conditions if each is not condition]
        within = np.all([planned | infeasible, *(c.holds(c.factor.codes) for c in others)], axis=0)
        if not (within & planned).any():
            conditions = others
        elif condition.factor.is_ordered:
            sign = 1 if condition.test == "<=" else -1
            codes = sign * condition.factor.codes
            plan = int(codes[within & planned].min())
            edge = int(codes[within & infeasible & (codes < plan)].max())
            exact = replace(condition, code=sign * edge, nearest_plan=sign * plan)
            conditions = [exact if each is condition else each for each in conditions]
    return Rule(tuple(conditions))


def _may_be_chance(
    rule: Rule, covered: Mask, unexplained: Mask, planned: Mask, factors: int
) -> bool:
    """Weigh the chance that so many points are all infeasible against the rules that were tried.

    Neighbouring thresholds cover nearly the same points, so a factor counts as about ten tries.
    """
    infeasible, plans = int(unexplained.sum()), int(planned.sum())
    shares = ((infeasible - at) / (infeasible + plans - at) for at in range(covered.sum()))
    return bool(math.prod(shares) * (10 * factors) ** len(rule.conditions) > SIGNIFICANCE)
