"""BTS On-Time downloads to validated Parquet, against a plain `pandas.read_csv` of the same zip.

A month is the 602,919 flights of May 2006, widened to the 109 columns of BTS's download (the
columns that the copy lacks are filled from a real download of 2023) and zipped. The twelve months
are those rows again in twelve Mays, so that each has as many flights and no clocks change. Headway
fetches, reads and validates with an empty cache; it keeps 19 of the columns, and parses one block
while it unpacks the next, on a second thread. Each run is a process of its own. Its time is from
after the imports, and the whole process's is given beside it. Memory is that process's peak. One
month and the baselines are the fastest of five runs, taken in turn. Single runs of the same code differ
by up to a half on this machine.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import DATA
from benchmarks.release import RELEASE, unpack_release
from benchmarks.rows import Row

YEARS = range(2007, 2019)
MONTHS = Path(tempfile.gettempdir(), "headway-ontime")  # written once, and kept for the next run
MARK = 7777  # stands for the year in the month that is written once
NATIVE_NAMES = {
    "Reporting_Airline": "UNIQUECARRIER",
    "IATA_CODE_Reporting_Airline": "UNIQUECARRIER",
    "Tail_Number": "TAILNUM",
    "Flight_Number_Reporting_Airline": "FLIGHTNUM",
}


@dataclass(frozen=True)
class Run:
    rows: int
    seconds: float
    gigabytes: float
    whole_seconds: float

    def __str__(self) -> str:
        whole = f"{self.whole_seconds:.1f} s with imports"
        return f"{self.seconds:.1f} s ({whole}), {self.gigabytes:.2f} GB"


def benchmark() -> Iterator[Row]:
    if not all((MONTHS / f"{year}.zip").exists() for year in YEARS):
        write_months(MONTHS)
    first = MONTHS / f"{YEARS[0]}.zip"
    with tempfile.TemporaryDirectory() as folder:
        release = unpack_release(Path(folder))
        readers = (("headway", None), ("pandas", None), ("headway", release))
        turns = [[run_reader(name, first, cwd=cwd) for name, cwd in readers] for _ in range(5)]
    fastest = (min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True))
    month, baseline, released = fastest
    year = run_reader("headway", MONTHS)
    megabytes = first.stat().st_size / 1e6
    yield Row(
        instance=f"One month: {baseline.rows:,} rows, {megabytes:.0f} MB zipped",
        result=f"{month.rows:,} flights; {baseline.rows - month.rows:,} rows set aside",
        cost=str(month),
        baseline=f"`read_csv`: {baseline}. Headway takes {month.seconds / baseline.seconds:.2f} "
        f"times as long, or {month.whole_seconds / baseline.whole_seconds:.2f} with imports",
        target="no slower than `read_csv`",
        met=month.seconds <= baseline.seconds,
    )
    yield Row(
        instance="The same month",
        cost=str(month),
        baseline=f"commit {RELEASE}: {released}; ratio {month.seconds / released.seconds:.2f}",
        target="no slower than that release",
        met=month.seconds <= released.seconds,
    )
    slower, larger = year.seconds / month.seconds, year.gigabytes / month.gigabytes
    yield Row(
        instance=f"{len(YEARS)} months",
        result=f"{year.rows:,} flights",
        cost=str(year),
        baseline=f"{slower:.1f} times one month's time, and {larger:.2f} times its memory",
        target="at most 13 times the time, and under 1.5 times the memory",
        met=slower <= 13 and larger < 1.5,
    )


def write_months(folder: Path) -> None:
    import numpy as np
    import pandas as pd
    import pyarrow as pa
    import pyarrow.csv

    real = pd.read_parquet(DATA / "bts/ontime_2006_05.parquet")
    sample = pd.read_csv(DATA / "bts/ontime_2023_08_sample.csv.gz", dtype=str).iloc[:, :109]
    wide = sample.take(np.arange(len(real)) % len(sample)).reset_index(drop=True)
    by_capitals = {name.upper(): name for name in real}
    for name in wide:
        if (source := by_capitals.get(NATIVE_NAMES.get(name, name.upper()))) is not None:
            wide[name] = real[source]
    wide["Year"] = f"Y{MARK}"
    wide["FlightDate"] = f"Y{MARK}-05-" + real["DAYOFMONTH"].astype(str).str.zfill(2)
    wide[""] = None  # the download's lines end in a comma
    text = pa.BufferOutputStream()
    pyarrow.csv.write_csv(pa.Table.from_pandas(wide), text)
    content = text.getvalue().to_pybytes()
    folder.mkdir(exist_ok=True)
    for year in YEARS:
        draft = folder / ".draft"
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(f"{year}_5.csv", content.replace(b"Y%d" % MARK, b"%d" % year))
        draft.replace(folder / f"{year}.zip")


def run_reader(reader: str, path: Path, module: str = __name__, cwd: Path | None = None) -> Run:
    with tempfile.TemporaryDirectory() as cache:
        began = time.monotonic()
        output = subprocess.check_output(
            [sys.executable, "-m", module, reader, str(path)],
            env={**os.environ, "HEADWAY_CACHE_DIR": cache},
            cwd=cwd,
        )
        return Run(**json.loads(output), whole_seconds=time.monotonic() - began)


def _with_pandas(path: Path) -> tuple[int, float]:
    import warnings

    import pandas as pd

    warnings.simplefilter("ignore", pd.errors.DtypeWarning)
    began = time.monotonic()
    return len(pd.read_csv(path)), time.monotonic() - began


def _with_headway(path: Path) -> tuple[int, float]:
    import headway.data.validation.suites  # noqa: F401
    from headway.data.fetch import fetch_inputs
    from headway.data.read import read_inputs
    from headway.data.validation.validate import validate_inputs
    from headway.observer import Observer
    from headway.schemas.aviation import FLIGHTS
    from headway.schemas.inputs import Input

    began = time.monotonic()
    specs = {"flights": Input(source="bts-ontime", path=str(path))}
    fetched = fetch_inputs(specs, Path(), offline=True, observer=Observer())
    flights = validate_inputs(read_inputs(fetched, {"flights": FLIGHTS}))["flights"]
    return flights.rows, time.monotonic() - began


def peak_gigabytes() -> float:
    """From Linux's own record: `getrusage` would give the parent's peak, if that is higher."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024e-9


if __name__ == "__main__":
    reader = _with_pandas if sys.argv[1] == "pandas" else _with_headway
    rows, seconds = reader(Path(sys.argv[2]))
    print(json.dumps({"rows": rows, "seconds": seconds, "gigabytes": peak_gigabytes()}))
