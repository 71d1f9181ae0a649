"""The results are analysed for importances and for rules, as far as their points can tell."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from headway.engine.sensitivity.factors import Codes, Factor, varied_keys, with_cases_joined
from headway.engine.sensitivity.indices import Grid, Surrogate, Values
from headway.engine.sensitivity.rules import Mask, Rule, find_rules
from headway.engine.sensitivity.wording import rule_in_words
from headway.engine.study.job import Job
from headway.models.common.labels import in_sentence
from headway.models.contract import Metric
from headway.schemas.errors import counted
from headway.schemas.manifest import SensitivityRecord

TABLE = "sensitivity"
# A grid with fewer plans than this is read more easily from its results.
LEAST_GRID_PLANS = 8
# With 16 points for each factor, fits to the Ishigami function often missed one of its effects.
LEAST_PLANS_PER_FACTOR = 20
# A fit that predicts less than this share of a metric's variance says too little about it.
LEAST_EXPLAINED = 0.7
# A fitted importance under this is within the fit's own error, and is given as none.
LEAST_FITTED_IMPORTANCE = 0.005
# A metric whose values agree to this share of their size differs only by a solver's rounding.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Sensitivity:
    record: SensitivityRecord | None = None
    """This is None where the study varies nothing."""
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """This holds the importances under the name that they are published by, if there are any."""


def analyse(
    job: Job, results: pd.DataFrame, metrics: Sequence[Metric], taken: Collection[str]
) -> Sensitivity:
    """`taken` are the names of the model's own tables, which keep them."""
    if not (keys := varied_keys(job.study, results)):
        return Sensitivity()
    is_sample = job.study.sample is not None
    planned = results["objective"].notna().to_numpy()
    infeasible = (results["status"] == "infeasible").to_numpy()
    rules = find_rules(keys, infeasible, planned, is_sample)
    record = SensitivityRecord(method="surrogate" if is_sample else "exact")
    _describe_rules(record, rules, keys, infeasible, planned, job)

    factors = with_cases_joined(job.study, keys)
    least = LEAST_PLANS_PER_FACTOR * len(factors) if is_sample else LEAST_GRID_PLANS
    if len(factors) < 2:  # One factor accounts for all that changes.
        return Sensitivity(record)
    if planned.sum() < least:
        record.notes.append(
            f"There are too few points to tell which parameters matter: {planned.sum():,} with a "
            f"plan, where {len(factors)} parameters need at least {least}."
        )
        return Sensitivity(record)

    with threadpool_limits(1):  # The matrices are small, and threads would only wait on each other.
        method = Surrogate(factors, _Region(keys, factors, rules)) if is_sample else Grid(factors)
        table = _importances(record, method, factors, least, _columns(job, results, metrics))
    if unproven := int((results["status"] == "feasible").sum()):
        record.notes.append(
            f"With {counted(unproven, 'plan')} not proven optimal, a small importance may be no "
            "more than the luck of the search."
        )
    if table.empty:
        return Sensitivity(record)
    record.table = f"headway_{TABLE}" if TABLE in taken else TABLE
    return Sensitivity(record, {record.table: table})


def _describe_rules(
    record: SensitivityRecord,
    rules: list[Rule],
    keys: list[Factor],
    infeasible: Mask,
    planned: Mask,
    job: Job,
) -> None:
    covered = [rule.covers({key.name: key.codes for key in keys}) & infeasible for rule in rules]
    record.rules = [
        rule_in_words(rule, int(points.sum()), job.model.Parameters)
        for rule, points in zip(rules, covered, strict=True)
    ]
    if planned.any() and (left := int(np.all([infeasible, *(~each for each in covered)], 0).sum())):
        points = counted(left, "other infeasible point" if rules else "infeasible point")
        record.notes.append(f"No short rule describes the {points}.")


def _columns(
    job: Job, results: pd.DataFrame, metrics: Sequence[Metric]
) -> Iterator[tuple[Metric, Values]]:
    """Yield each metric that varies. The objective counts if all points agree on what it is."""
    meanings = {job.model.objective_for(point.parameters) for point in job.points}
    objectives = [replace(each, name="objective") for each in meanings]
    for metric in (*(objectives if len(objectives) == 1 else ()), *metrics):
        values = results[metric.name].to_numpy(float)
        known = values[np.isfinite(values)]
        if len(known) and np.ptp(known) > ROUNDING * max(np.abs(known).max(), 1e-3):
            yield metric, values


def _importances(
    record: SensitivityRecord,
    method: Grid | Surrogate,
    factors: list[Factor],
    least: int,
    columns: Iterator[tuple[Metric, Values]],
) -> pd.DataFrame:
    floor = LEAST_FITTED_IMPORTANCE if isinstance(method, Surrogate) else 0
    rows, untold = [], []
    for metric, values in columns:
        indices, explained = (
            method.indices(values) if np.isfinite(values).sum() >= least else ([], 0)
        )
        if explained < LEAST_EXPLAINED:
            untold.append(in_sentence(metric.label))
            continue
        ranked = sorted(
            zip(factors, indices, strict=True), key=lambda pair: -np.nan_to_num(pair[1])
        )
        rows += [
            (
                metric.name,
                factor.name,
                0.0 if index < floor else round(index, 4),
                round(explained, 3),
            )
            for factor, index in ranked
        ]
    if untold:
        record.notes.append(f"There are too few points to tell what drives {', '.join(untold)}.")
    elif not rows:
        record.notes.append("No result changes from one plan to another.")
    return pd.DataFrame(rows, columns=["metric", "parameter", "importance", "explained"])


@dataclass(frozen=True)
class _Region:
    """This says which made-up points the rules call infeasible, given their factors' codes."""

    keys: list[Factor]
    factors: list[Factor]
    rules: list[Rule]

    def __call__(self, codes: list[Codes]) -> Mask:
        by_key: dict[str, Codes] = {}
        for factor, own in zip(self.factors, codes, strict=True):
            examples = np.unique(factor.codes, return_index=True)[1]  # A point at each level.
            by_key |= {k.name: k.codes[examples[own]] for k in self.keys if k.name in factor.keys}
        nowhere = np.zeros(len(codes[0]), dtype=bool)
        return np.asarray(np.any([nowhere, *(rule.covers(by_key) for rule in self.rules)], axis=0))
