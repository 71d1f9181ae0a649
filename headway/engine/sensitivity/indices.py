"""A factor's importance to a metric is its total-effect index.

That is the share of the metric's variance that would be left if every other factor were held
still. It counts curves and interactions, so it is zero only for a factor that never matters.

T. Homma and A. Saltelli (1996), "Importance measures in global sensitivity analysis of nonlinear
models", Reliability Engineering & System Safety 52(1), 1-17.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from headway.engine.sensitivity.factors import Codes, Factor, combined_codes
from headway.engine.sensitivity.rules import Mask

Values = NDArray[np.float64]

# Fitting takes cubic time. The kernel is tuned on the first number of points, and then given the
# second, beyond which the indices hardly move.
TUNING_POINTS = 256
FITTED_POINTS = 1000
# The fitted function is evaluated along one line for each factor through each of these points.
PROBES = 1024
STEPS_ALONG_A_LINE = 4
# A factor with more unordered levels than this is ranked by its levels' means, in one column.
MOST_INDICATORS = 8


class Grid:
    """On a grid the indices are exact: points that differ in one factor alone form a line."""

    def __init__(self, factors: Sequence[Factor]) -> None:
        self._lines = [
            combined_codes([other.codes for other in factors if other is not factor])
            for factor in factors
        ]

    def indices(self, values: Values) -> tuple[list[float], float]:
        """Return each factor's index, and the share of the variance that was accounted for.

        A point without a value is NaN. So is a factor of which no line has two values.
        """
        known = np.isfinite(values)
        centred = values[known] - values[known].mean()
        found = []
        for lines in (each[known] for each in self._lines):
            sizes = np.bincount(lines)
            means = np.bincount(lines, centred)[lines] / sizes[lines]
            share = np.square(centred - means).sum() / np.square(centred).sum()
            found.append(float(share) if sizes.max() > 1 else np.nan)
        return found, 1.0


class Surrogate:
    """A sample has no such lines, so they are drawn on a Gaussian process that is fitted to it.

    Each factor has a length scale of its own, which grows without bound if the factor is idle.
    The lines keep out of the region that `is_infeasible` marks, where there is nothing to fit.
    """

    def __init__(
        self, factors: Sequence[Factor], is_infeasible: Callable[[list[Codes]], Mask]
    ) -> None:
        from scipy.stats import qmc  # This is slow to import.

        self._factors = factors
        count = len(factors)
        fractions = qmc.Sobol(2 * count, rng=0).random(PROBES).T

        def drawn(at: int, fraction: Values) -> Codes:
            ordered = np.sort(factors[at].codes)
            return np.asarray(ordered[(fraction % 1 * len(ordered)).astype(int)])

        # Block 0 holds the probes. Each later one holds them with one factor drawn afresh.
        start = [drawn(at, fractions[at]) for at in range(count)]
        blocks = [start] + [
            [*start[:at], drawn(at, fractions[count + at] + step), *start[at + 1 :]]
            for at in range(count)
            for step in np.arange(STEPS_ALONG_A_LINE) / STEPS_ALONG_A_LINE
        ]
        self._probes = [np.concatenate(column) for column in zip(*blocks, strict=True)]
        self._is_open = ~is_infeasible(self._probes).reshape(-1, PROBES)

    def indices(self, values: Values) -> tuple[list[float], float]:
        """Return each factor's index, and the share of the variance that the fit predicts."""
        known = np.flatnonzero(np.isfinite(values))
        rows = np.random.default_rng(0).permutation(known)[:FITTED_POINTS]
        scaled = (values - values[rows].mean()) / (values[rows].std() or 1)
        columns = [_coordinates(factor, scaled, known) for factor in self._factors]

        def placed(codes: list[Codes]) -> Values:
            return np.hstack([table[each] for table, each in zip(columns, codes, strict=True)])

        process, explained = _fit(placed([f.codes[rows] for f in self._factors]), scaled[rows])
        probes = placed(self._probes).reshape(*self._is_open.shape, -1)
        fitted = np.array([process.predict(block) for block in probes])
        if self._is_open[0].sum() < 2 or not (variance := fitted[0, self._is_open[0]].var()):
            return [np.nan] * len(columns), 0.0
        # Jansen's estimator: half the mean square of the change along a line.
        shape = (len(columns), STEPS_ALONG_A_LINE, PROBES)
        counted = (self._is_open[1:] & self._is_open[0]).reshape(shape)
        squares = (np.square(fitted[1:] - fitted[0]).reshape(shape) * counted).sum(axis=1)
        steps = counted.sum(axis=1)
        means = (squares / steps.clip(1)).sum(axis=1) / (steps > 0).sum(axis=1).clip(1)
        return np.minimum(1, means / 2 / variance).tolist(), explained


def _coordinates(factor: Factor, values: Values, known: Codes) -> Values:
    """Return a row of coordinates, each from 0 to 1, for each of a factor's levels.

    Numbers go by rank, which spreads a log range and an unlimited value as evenly as any other.
    """
    count = len(factor.levels)
    ranks = np.arange(count)
    if not factor.is_ordered and count > MOST_INDICATORS:
        codes = factor.codes[known]
        means = np.bincount(codes, values[known], count) / np.bincount(codes, None, count).clip(1)
        ranks = means.argsort().argsort()
    elif not factor.is_ordered and count > 2:
        return np.eye(count)
    return np.asarray(ranks[:, None] / (count - 1))


def _fit(places: Values, values: Values) -> tuple[Any, float]:
    """Return the process, and the R² with which it predicts each point from all the others.

    C. E. Rasmussen and C. K. I. Williams (2006), Gaussian Processes for Machine Learning, MIT
    Press, give those predictions in closed form.
    """
    from scipy.linalg import cho_solve
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    # From longer length scales, the search can settle on calling a factor's effect noise.
    shape = kernels.Matern(np.full(places.shape[1], 0.4), (0.02, 1e3), nu=2.5)
    kernel = kernels.ConstantKernel(1, (0.01, 1e3)) * shape + kernels.WhiteKernel(0.05, (1e-5, 2))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # An idle factor reaches its bound.
        process = GaussianProcessRegressor(kernel).fit(
            places[:TUNING_POINTS], values[:TUNING_POINTS]
        )
    if len(values) > TUNING_POINTS:
        process = GaussianProcessRegressor(process.kernel_, optimizer=None).fit(places, values)
    precisions = cho_solve((process.L_, True), np.eye(len(values))).diagonal()
    return process, max(0.0, 1 - float(np.square(process.alpha_ / precisions).mean()))
