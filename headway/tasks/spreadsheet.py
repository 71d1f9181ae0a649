"""Tables for spreadsheets, in which text must never run as a formula."""

from pathlib import Path

import pandas as pd


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would evaluate gets a leading apostrophe."""
    guarded = {
        name: table[name].str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
        for name in table.columns
        if pd.api.types.infer_dtype(table[name]) == "string"
    }
    table.assign(**guarded).to_csv(path, index=False, lineterminator="\n")
