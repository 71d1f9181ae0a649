"""`--as-of FIRST..LAST` publishes a version a day."""

import json

import pytest

import headway
from headway.flows.backfill import parse_days

pytestmark = pytest.mark.xdist_group("own servers")


def test_a_backfill_shares_its_servers_and_resumes(alone):
    study = alone.toy("days", inputs={"prices": "${as_of}.csv"}, parameters={"number": 1})
    for day in (1, 2, 4):
        (alone.folder / f"2026-07-0{day}.csv").write_text(f"price\n{day}\n")
    days = ("--as-of", "2026-07-01..2026-07-04", "--workers", "1")
    said = alone.printed(study, *days, status=2)
    assert "2026-07-02: Published days v0002" in said
    assert "Error: for 2026-07-03: input 'prices'" in said
    assert (alone.starts("solve-1"), len(alone.solvers(1))) == (2, 1)

    (alone.folder / "2026-07-03.csv").write_text("price\n2\n")  # It is just as the day before.
    lines = alone.printed(study, *days, "--json").splitlines()
    runs = [json.loads(line) for line in lines if line.startswith("{")]
    assert [(run["as_of"][-1], run["version"][-1], run["published"]) for run in runs] == [
        ("1", "1", False),
        ("2", "2", False),
        ("3", "3", True),
        ("4", "4", True),
    ]
    assert headway.history(alone.store, "days")["objective"].tolist() == [1, 2, 2, 4]

    (alone.folder / "2026-07-02.csv").write_text("price\n9\n")
    said = alone.printed(study, *days)
    assert (said.count("Published"), said.count("Nothing changed")) == (1, 3)
    assert "2026-07-02: Published days v0005" in said
    assert alone.load("days", "approved").version == "v0004"


@pytest.mark.parametrize(
    "text", ["2026-07-02..2026-07-01", "2026-07-01..", "1026-07-01..2026-07-01"]
)
def test_a_range_that_is_none_is_refused(text):
    with pytest.raises(headway.StudyError, match="as_of is"):
        parse_days(text)
