"""In a user's own table, from a file or a DataFrame, a wrong row stops the run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd

from headway.data.reading.airports import Airports
from headway.data.reading.cells import Cells
from headway.data.reading.contracts import complete
from headway.data.reading.conversion import NEEDS_A_TIME, convert
from headway.data.reading.formats.records import read_frame
from headway.data.reading.headers import Wanted
from headway.data.reading.layout import Layout
from headway.data.reading.rows import Rows
from headway.data.reading.schedules.flight_times import is_flights
from headway.data.reading.schedules.layouts import read_flights
from headway.schemas.errors import counted
from headway.schemas.tables import Table


def read_own_table(
    read: Callable[[Wanted], Cells],
    contract: Table,
    layout: Layout,
    airports: Airports,
    is_alone: bool = True,
) -> Rows:
    """Return the rows in the contract's shape. `is_alone` if they are the whole of their input."""
    if is_flights(contract):
        rows = read_flights(read, contract, layout, airports, is_alone)
    else:
        wanted = Wanted(contract.columns, layout)
        rows = complete(_noting_midnights(convert(read(wanted), wanted)), contract, airports, None)
    rows.insist()
    return rows


def read_own_frame(
    frame: pd.DataFrame, origin: str, contract: Table, layout: Layout, airports: Airports
) -> Rows:
    """A frame holds a time of day as a model gets it, in minutes, unless it is a schedule."""
    if not is_flights(contract) and layout.times is None:
        layout = layout.model_copy(update={"times": "minutes"})
    return read_own_table(partial(read_frame, frame, origin=origin), contract, layout, airports)


def _noting_midnights(rows: Rows) -> Rows:
    """Outside a schedule, a bare date may well mean the start of its day."""
    notes = (
        f"'{fault.column}' has no time of day in {counted(len(fault.values), 'row')}, such as row "
        f"{fault.values.index[0]}, and is taken as midnight."
        for fault in rows.faults
        if fault.requirement == NEEDS_A_TIME
    )
    faults = tuple(fault for fault in rows.faults if fault.requirement != NEEDS_A_TIME)
    return replace(rows, faults=faults, notes=(*rows.notes, *notes))
