"""A rule of infeasibility is put in a planner's words, which claim no more than was solved."""

import math
from typing import Any

from headway.engine.sensitivity.rules import Condition, Rule
from headway.models.common.labels import Term, in_sentence, name_value, name_values, parameter_term
from headway.schemas.strict import Strict


def rule_in_words(rule: Rule, points: int, parameters: type[Strict]) -> str:
    """Return words such as "Infeasible when max ride is under 12.4 minutes", with evidence."""
    terms = [parameter_term(parameters, each.factor.name) for each in rule.conditions]
    clauses = " and ".join(map(_clause, rule.conditions, terms))
    evidence = f"All {points:,} such points are" if points > 1 else "The one such point is"
    text = f"Infeasible when {clauses}. {evidence} proven to have no plan"
    first, *others = rule.conditions
    if others or first.nearest_plan is None:
        return f"{text}."
    edge, plan = (
        _value(terms[0], first.factor.levels[at]) for at in (first.code, first.nearest_plan)
    )
    nearest = f", the nearest at {edge}" if first.factor.is_continuous else ""
    return f"{text}{nearest}, and there is a plan at {plan}."


def _clause(condition: Condition, term: Term) -> str:
    factor, label = condition.factor, in_sentence(term.label)
    level = factor.levels[condition.code]
    if condition.nearest_plan is None:
        named = name_values(term, factor.levels)[level]
        shown = _value(term, level) if isinstance(level, int | float) else named
        return f"{label} is {'not ' if condition.test == '!=' else ''}{shown}"
    is_low = condition.test == "<="
    if factor.is_continuous:
        limit = _roundest(level, factor.levels[condition.nearest_plan])
        return f"{label} is {'under' if is_low else 'over'} {_value(term, limit)}"
    if condition.code in (0, len(factor.levels) - 1):  # No value beyond this one was solved.
        return f"{label} is {_value(term, level)}"
    return f"{label} is {'at most' if is_low else 'at least'} {_value(term, level)}"


def _value(term: Term, value: Any) -> str:
    has_unit = term.unit not in ("", "fraction") and not isinstance(value, bool)
    text = name_value(term, value)
    return f"{text} {term.unit}" if has_unit and math.isfinite(value) else text


def _roundest(infeasible: float, planned: float) -> float:
    """Return the number with the fewest digits between two values, which may be the second."""
    low, high = sorted((infeasible, planned))
    coarsest = -math.floor(math.log10(high - low)) - 1
    middles = (round((low + high) / 2, digits) for digits in range(coarsest, coarsest + 3))
    return next((each for each in middles if low <= each <= high and each != infeasible), planned)
