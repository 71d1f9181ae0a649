"""A study's own expectations are held against an input as a whole, however it is partitioned."""

import re
import warnings
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

import pandas as pd
from great_expectations import expectations as gxe
from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

from headway.data.datasets import Dataset
from headway.data.reading.partitions import read_partition
from headway.data.reading.rows import show
from headway.data.validation.batches import Verdict, columns_for, run_suite
from headway.data.validation.findings import OwnFindings, by_file, fault_in
from headway.schemas.errors import StudyError, suggestion

_COLUMN_KEYS = ("column", "column_A", "column_B", "column_list")
_SHOWN_CHARACTERS = 120  # An expectation's arguments may list thousands of values.


def hold_to_own_expectations(dataset: Dataset) -> OwnFindings:
    """Raise a `StudyError` for an expectation that is wrong in itself, whatever its severity."""
    name, given = dataset.contract.name, dataset.fetched.spec.inline_expectations
    expectations = [_expectation(each, dataset) for each in given]
    columns = columns_for(expectations, dataset.contract.dtypes)
    frame = pd.concat([read_partition(partition, columns) for partition in dataset.partitions])
    verdicts, native = run_suite(f"{name}-study", frame, expectations)

    told: dict[str, list[str]] = {"critical": [], "warning": [], "info": []}
    for settings, expectation, verdict in zip(given, expectations, verdicts, strict=True):
        if verdict.error:
            raise StudyError(
                f"input '{name}': {_in_words(settings)} cannot be evaluated: {verdict.error}"
            )
        if not verdict.passed:
            told[expectation.severity.value] += _account(settings, verdict, frame, dataset)
    return OwnFindings(native, told["critical"], told["warning"])


def _expectation(settings: Mapping[str, Any], dataset: Dataset) -> Expectation:
    kind, where = settings["type"], f"input '{dataset.contract.name}'"
    known = set(_types_under(Expectation))
    if kind not in known:
        raise StudyError(f"{where}: there is no expectation '{kind}'. {suggestion(kind, known)}")
    columns = dataset.contract.dtypes
    if kind != gxe.ExpectColumnToExist.expectation_type:
        for name in set(_columns(settings)) - columns.keys():
            raise StudyError(
                f"{where}: {kind} names the column '{name}'. An expectation sees the model's "
                f"columns, under the model's names. {suggestion(name, columns)}"
            )
    copy = deepcopy(dict(settings))
    if columns.get(str(copy["kwargs"].get("column")), "").startswith("datetime"):
        for limit in copy["kwargs"].keys() & {"min_value", "max_value"}:
            if re.fullmatch(r"\d{4}-\d\d-\d\d", str(copy["kwargs"][limit])):
                copy["kwargs"][limit] += "T00:00:00"  # pandas does not compare times with a date.
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # Older suites are still welcome.
            return ExpectationConfiguration(**copy).to_domain_obj()
    except Exception as error:  # The library raises its own errors, Pydantic's and Python's.
        cause = " ".join(str(error.__cause__ or error).split())
        raise StudyError(f"{where}: {_in_words(settings)} is not valid: {cause}") from None


def _types_under(base: type) -> Iterator[str]:
    subclasses: list[type] = base.__subclasses__()
    for each in subclasses:
        yield from filter(None, [getattr(each, "expectation_type", ""), *_types_under(each)])


def _account(
    settings: Mapping[str, Any], verdict: Verdict, frame: pd.DataFrame, dataset: Dataset
) -> Iterator[str]:
    words, columns = _in_words(settings), _columns(settings)
    if verdict.rows and columns:
        fault = fault_in(frame.loc[verdict.rows], columns, f"meet {words}")
        yield from by_file([fault], dataset)
        return
    subject = f"'{', '.join(columns)}'" if columns else "the table"
    observed = verdict.result.get("observed_value")
    found = "" if observed is None else f" The observed value is {show(observed)}."
    yield f"{dataset.origin}: {subject} does not meet {words}.{found}"


def _columns(settings: Mapping[str, Any]) -> list[str]:
    """Return the columns whose values an expectation tests."""
    if settings["type"].startswith("expect_table_"):
        return []
    named = [settings["kwargs"][key] for key in _COLUMN_KEYS if key in settings["kwargs"]]
    return [str(name) for each in named for name in (each if isinstance(each, list) else [each])]


def _in_words(settings: Mapping[str, Any]) -> str:
    passed_over = () if settings["type"].startswith("expect_table_") else _COLUMN_KEYS
    arguments = ", ".join(
        f"{key}={value}" for key, value in settings["kwargs"].items() if key not in passed_over
    )
    if len(arguments) > _SHOWN_CHARACTERS:
        arguments = f"{arguments[:_SHOWN_CHARACTERS]}..."
    described = f' "{settings["description"]}"' if settings.get("description") else ""
    return f"{settings['type']}({arguments}){described}"
