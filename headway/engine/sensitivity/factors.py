"""A factor is something that a study varies, with its value at each point."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from headway.engine.study.grid import swept_keys
from headway.schemas.ranges import Span
from headway.schemas.study import Study

Codes = NDArray[np.intp]


@dataclass(frozen=True)
class Factor:
    keys: tuple[str, ...]
    """This is one swept key, or the several that a study's cases vary together."""
    levels: list[Any]
    """These are its distinct values: numbers in rising order, and others as they first appear."""
    codes: Codes
    """This is each point's position in `levels`."""
    is_ordered: bool = False
    is_continuous: bool = False
    """Whether it was drawn from an interval, so that it could as well lie between two levels."""

    @property
    def name(self) -> str:
        return "+".join(self.keys)


def varied_keys(study: Study, results: pd.DataFrame) -> list[Factor]:
    """Return a factor for each swept or sampled key that has more than one value."""
    factors = []
    for key in swept_keys(study):
        cells = results[key]
        is_ordered = cells.dtype.kind in "iuf" and bool(cells.notna().all())
        codes, levels = pd.factorize(cells, sort=is_ordered, use_na_sentinel=False)
        is_drawn = study.sample is not None and isinstance(study.sample.ranges.get(key), Span)
        is_continuous = is_drawn and is_ordered and not (cells % 1 == 0).all()
        factors.append(Factor((key,), levels.tolist(), codes, is_ordered, is_continuous))
    return [factor for factor in factors if len(factor.levels) > 1]


def with_cases_joined(study: Study, factors: list[Factor]) -> list[Factor]:
    """Keys that change only together cannot be told apart, so the cases are one factor."""
    cased = [each for each in factors if any(each.name in case for case in study.cases)]
    if len(cased) < 2:
        return factors
    codes = combined_codes([each.codes for each in cased])
    joined = Factor(tuple(each.name for each in cased), list(range(codes.max() + 1)), codes)
    return [joined, *(each for each in factors if each.name not in joined.keys)]


def combined_codes(columns: list[Codes]) -> Codes:
    """Number the distinct combinations of some factors' levels from 0."""
    codes = np.zeros_like(columns[0])
    for column in columns:
        codes = pd.factorize(codes * (column.max() + 1) + column)[0]
    return codes
