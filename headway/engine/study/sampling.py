"""A study's `sample` becomes a list of values to solve."""

import math
from types import NoneType
from typing import Any, get_args

from headway.schemas.errors import StudyError
from headway.schemas.ranges import Sample, Span
from headway.schemas.strict import Strict, models_in

# A drawn number is rounded to about this many digits of its range. It can then be read and typed
# again, and its point has the same id on a machine whose arithmetic differs in the last digit.
DIGITS = 4


def draw(sample: Sample, parameters: type[Strict], where: str) -> list[dict[str, Any]]:
    """Return the values of each sampled point. The order of the ranges makes no difference."""
    from scipy.stats import qmc  # This is slow to import.

    keys = sorted(sample.ranges)
    if sample.method == "sobol":
        # The sequence is drawn to a power of two, so that a shorter one is the start of a longer.
        sequence = qmc.Sobol(len(keys), rng=sample.seed)
        fractions = sequence.random_base2((sample.points - 1).bit_length())[: sample.points]
    else:
        fractions = qmc.LatinHypercube(len(keys), rng=sample.seed).random(sample.points)
    columns = {}
    for key, column in zip(keys, fractions.T.tolist(), strict=True):
        values = sample.ranges[key]
        if isinstance(values, list):
            columns[key] = [values[int(fraction * len(values))] for fraction in column]
        elif values.integer or _takes_only_integers(parameters, key):
            if math.ceil(values.low) > math.floor(values.high):
                raise StudyError(f"{where}: sample.ranges.{key} holds no whole number.")
            columns[key] = [_whole_number(values, fraction) for fraction in column]
        else:
            columns[key] = [_number(values, fraction) for fraction in column]
    return [{key: columns[key][at] for key in sample.ranges} for at in range(sample.points)]


def _between(low: float, high: float, fraction: float, log: bool) -> float:
    return low * math.pow(high / low, fraction) if log else low + fraction * (high - low)


def _whole_number(span: Span, fraction: float) -> int:
    """Each whole number stands for the interval up to the next, so the ends get their share."""
    low, high = math.ceil(span.low), math.floor(span.high)
    return min(high, math.floor(_between(low, high + 1, fraction, span.log)))


def _number(span: Span, fraction: float) -> float:
    value = _between(span.low, span.high, fraction, span.log)
    width = min(span.high - span.low, value if span.log else math.inf)
    rounded = round(value, DIGITS - 1 - math.floor(math.log10(width)))
    return min(span.high, max(span.low, rounded))


def _takes_only_integers(parameters: type[Strict], key: str) -> bool:
    annotation: Any = parameters
    for part in key.split("."):
        owner = next(models_in(annotation), None)
        if owner is None or part not in owner.model_fields:
            return False
        annotation = owner.model_fields[part].annotation
    return _kinds(annotation) == {int}


def _kinds(annotation: Any) -> set[Any]:
    """Return the types that an annotation allows, apart from None, and without their limits."""
    if hasattr(annotation, "__metadata__"):
        return _kinds(annotation.__origin__)
    members = get_args(annotation)
    return {kind for each in members for kind in _kinds(each)} - {NoneType} or {annotation}
