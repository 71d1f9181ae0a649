"""A suite is run on a frame here, and nowhere else, through the library's public interface."""

import gc
import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd
from great_expectations import ExpectationSuite, get_context
from great_expectations.expectations.expectation import Expectation

_POSITION = "headway_position"  # The library returns results in an order of its own.
_OF_NAMED_COLUMNS = ("expect_column_", "expect_compound_", "expect_table_row_count")


@dataclass(frozen=True)
class Verdict:
    """What one expectation found."""

    passed: bool
    result: Mapping[str, Any]
    """The library's own figures, such as `observed_value` or `unexpected_count`."""
    rows: list[Any]
    """The index of each row that failed it. An expectation of a whole column or table has none."""
    error: str | None
    """Why it could not be evaluated, if it could not."""


def run_suite(
    name: str, frame: pd.DataFrame, expectations: Sequence[Expectation]
) -> tuple[list[Verdict], dict[str, Any]]:
    """Return a verdict for each expectation, and the library's native result as JSON values."""
    native, results = _validate(name, frame, expectations, "BASIC")
    # Listing every failing row is slow, so it is asked only of the expectations that failed.
    failed = [
        at
        for at, each in enumerate(results)
        if not each["success"] and "unexpected_count" in each["result"]
    ]
    again = [expectations[at] for at in failed]
    listed = dict(zip(failed, _validate(name, frame, again, "COMPLETE")[1], strict=True))
    verdicts = [
        Verdict(
            passed=bool(each["success"]),
            result=each["result"],
            rows=listed[at]["result"].get("unexpected_index_list", []) if at in listed else [],
            error=_error(each["exception_info"]),
        )
        for at, each in enumerate(results)
    ]
    return verdicts, native


def release_frames() -> None:
    """Free the frames that were validated. This takes a while, so it is for large ones.

    The library keeps its newest context, and its objects refer to each other.
    """
    get_context(mode="ephemeral")
    gc.collect()


def columns_for(expectations: Sequence[Expectation], columns: Iterable[str]) -> list[str]:
    """Return the columns that the expectations may read. The library hashes all that it gets."""
    columns = list(columns)
    if not all(each.expectation_type.startswith(_OF_NAMED_COLUMNS) for each in expectations):
        return columns
    arguments = [each.configuration.to_json_dict()["kwargs"] for each in expectations]
    text = json.dumps(arguments, ensure_ascii=False)
    named = [name for name in columns if json.dumps(name, ensure_ascii=False)[1:-1] in text]
    return named or columns[:1]


def _validate(
    name: str,
    frame: pd.DataFrame,
    expectations: Sequence[Expectation],
    result_format: Literal["BASIC", "COMPLETE"],
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    if not expectations:
        return {}, []
    # Each validation has a context of its own, since a shared one mixes up two threads' frames.
    context = get_context(mode="ephemeral")
    with suppress(ImportError, AttributeError):  # This is not public, and only hides the bars.
        from great_expectations.data_context.types.base import ProgressBarsConfig

        context.variables.progress_bars = ProgressBarsConfig(globally=False)
    source = context.data_sources.add_pandas("headway")
    whole = source.add_dataframe_asset(name).add_batch_definition_whole_dataframe("whole")
    numbered = [
        each.copy(update={"meta": {**(each.meta or {}), _POSITION: at}})
        for at, each in enumerate(expectations)
    ]
    batch = whole.get_batch({"dataframe": frame[columns_for(expectations, frame.columns)]})
    found: Any = batch.validate(ExpectationSuite(name, numbered), result_format=result_format)
    native: dict[str, Any] = found.to_json_dict()
    native["results"].sort(key=lambda each: each["expectation_config"]["meta"].pop(_POSITION))
    return native, native["results"]


def _error(info: Mapping[str, Any] | None) -> str | None:
    """The library gives either one account of an exception, or one for each metric that raised."""
    accounts = [info] if not info or "raised_exception" in info else list(info.values())
    raised = (each["exception_message"] for each in accounts if each and each["raised_exception"])
    return next(raised, None)
