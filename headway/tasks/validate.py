"""The validate stage: hold each table against its contract with Great Expectations."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from headway.schemas.errors import InputError
from headway.schemas.tables import Table
from headway.tasks.datasets import Dataset


def validate_inputs(datasets: Mapping[str, Dataset]) -> dict[str, Dataset]:
    """The datasets with their `validation` filled in, or an `InputError`."""
    return {
        name: replace(
            dataset,
            validation=validate_frame(
                pd.read_parquet(dataset.partitions[0]), dataset.contract, dataset.origin
            ),
        )
        for name, dataset in datasets.items()
    }


def validate_frame(frame: pd.DataFrame, contract: Table, origin: str) -> dict[str, Any]:
    # Imported here: it takes seconds, and reports usage unless told not to.
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    from headway.schemas.suites import checks_for, rule_column

    if frame.empty and contract.required:
        raise InputError(f"{origin}: the table has no rows.")
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    verdicts = {rule_column(rule): rule.holds(frame) for rule in contract.rules}
    batch = (
        context.data_sources.add_pandas("inputs")
        .add_dataframe_asset(contract.name)
        .add_batch_definition_whole_dataframe("partition")
        .get_batch({"dataframe": frame.assign(**verdicts)})
    )
    found = []
    for check in checks_for(contract):
        result = batch.validate(check.expectation, result_format="COMPLETE")
        columns = ", ".join(check.columns)
        if not result.success:
            row = result.result["unexpected_index_list"][0]
            raise InputError(f"{origin}, row {row}: '{columns}' must {check.requirement}.")
        found.append(
            {
                "expectation": check.expectation.expectation_type,
                "columns": list(check.columns),
                "requirement": check.requirement,
                "failed_rows": 0,
            }
        )
    return {"rows": len(frame), "checks": found}
