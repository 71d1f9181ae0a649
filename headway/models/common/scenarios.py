"""A sweep's points, grouped by the problem that they pose and named by the choices in it."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeVar

from headway.models.common.labels import in_sentence, name_values, parameter_term
from headway.models.contract import SolvedPoint

Point = TypeVar("Point", bound=SolvedPoint[Any, Any])


def poses_scenario(key: str, scenario_parameters: Collection[str]) -> bool:
    """Whether a swept key changes the problem, as an input does, rather than offers a choice."""
    return key.partition(".")[0] in ("inputs", *scenario_parameters)


def by_scenario(
    points: Sequence[Point], scenario_parameters: Collection[str]
) -> dict[str, list[Point]]:
    """By a label, which is empty if the sweep poses one problem."""
    groups = defaultdict(list)
    for point in points:
        groups[describe(_swept(point, scenario_parameters, of_scenario=True))].append(point)
    return dict(groups)


def choices_of(point: SolvedPoint[Any, Any], scenario_parameters: Collection[str]) -> str:
    """What sets a point apart from the others in its scenario."""
    return in_words(point, _swept(point, scenario_parameters, of_scenario=False))


def in_words(
    point: SolvedPoint[Any, Any],
    keys: Collection[str] | None = None,
    among: Sequence[SolvedPoint[Any, Any]] = (),
) -> str:
    """Return a point's swept values for a sentence, as in "max headway 10 minutes, weekday Mon".

    `keys` keeps only some of them. A mapping is named by where it differs from those `among`.
    """
    phrases = []
    for key, value in point.swept.items():
        if keys is None or key in keys:
            term = parameter_term(type(point.parameters), key)
            others = [each.swept[key] for each in among] if isinstance(value, str) else []
            words = name_values(term, [value, *others])[value]
            has_unit = term.unit not in ("", "fraction") and words[-1].isdigit()
            unit = re.sub(r"^(\w+)s\b", r"\1", term.unit) if words == "1" else term.unit
            phrases.append(f"{in_sentence(term.label)} {words}{f' {unit}' * has_unit}")
    return ", ".join(phrases)


def changes_from(first: SolvedPoint[Any, Any], second: SolvedPoint[Any, Any]) -> str:
    return describe(
        {key: value for key, value in second.swept.items() if value != first.swept[key]}
    )


def show(value: Any) -> str:
    """A value for reading: numbers to four significant figures, or whole where they are large."""
    if isinstance(value, bool):
        return str(value).lower()
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 999.95 else f"{value:.4g}"
    return str(value)


def describe(values: Mapping[str, Any]) -> str:
    """Swept values in words. A number keeps all its digits, so that two never look the same."""
    return ", ".join(
        f"{key} {value:.12g}" if isinstance(value, float) else f"{key} {show(value) or 'default'}"
        for key, value in values.items()
    )


def _swept(
    point: SolvedPoint[Any, Any], scenario_parameters: Collection[str], *, of_scenario: bool
) -> dict[str, Any]:
    return {
        key: value
        for key, value in point.swept.items()
        if poses_scenario(key, scenario_parameters) == of_scenario
    }
