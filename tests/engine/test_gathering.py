"""Plans that have outgrown memory are stacked just as those that have not."""

import pickle
from types import SimpleNamespace

import pandas as pd
import pytest

from headway.engine.gathering import spool, stacking
from headway.engine.outcomes import Outcome
from headway.report.contents.cells import kind_of

DAY = pd.Timestamp("2026-07-01")
PLANS = {
    "a": pd.DataFrame({"size": [], "load": [], "at": []}),
    "b": pd.DataFrame({"size": [3, 4], "load": [1, 2], "at": DAY, "note": None}),
    "c": pd.DataFrame({"size": ["auto"], "load": [2.5], "at": DAY, "note": "late"}),
    "d": pd.DataFrame({"size": [5, 6], "load": 0, "at": [DAY, DAY.replace(hour=9)], "extra": 7}),
}


def stacked(outcomes):
    points = [SimpleNamespace(point_id=key, tables=each.tables) for key, each in outcomes.items()]
    return stacking.stack_plans(points, {}, spool.Spool())["plan"]


@pytest.fixture
def outcomes():
    return {key: Outcome("optimal", tables={"plan": each}, log=key) for key, each in PLANS.items()}


def test_a_table_stacked_in_parts_on_disk_is_the_same(outcomes, monkeypatch, tmp_path):
    stacked(outcomes).write(tmp_path / "whole")
    monkeypatch.setattr(spool, "MEMORY_BYTES", 0)
    monkeypatch.setattr(stacking, "PART_BYTES", 0)
    disk = spool.Spool()
    table = stacked({key: disk.lighten(each) for key, each in outcomes.items()})
    table.write(tmp_path / "parts")

    whole = pd.read_parquet(tmp_path / "whole")
    assert whole["size"].tolist() == ["3", "4", "auto", "5", "6"]
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "parts"), whole)
    pd.testing.assert_frame_equal(
        table.rows_of("dab"), whole.iloc[[3, 4, 0, 1]].reset_index(drop=True)
    )
    assert [table.count_rows(key) for key in PLANS] == [0, 2, 1, 2]
    assert kind_of(table.sample["at"]) == "datetime"


def test_a_plan_on_disk_keeps_its_log_and_can_go_to_another_process(outcomes, monkeypatch):
    monkeypatch.setattr(spool, "MEMORY_BYTES", 0)
    light = spool.Spool().lighten(outcomes["c"])
    assert (light.log, spool.log_of(light)) == ("", "c")
    assert pickle.loads(pickle.dumps(light.tables))["plan"].equals(PLANS["c"])
