"""Samples, importances and the rules of infeasibility."""

import math

import numpy as np
import pandas as pd
import pytest

from headway import StudyError
from headway.engine.study.examples import copy_example
from headway.engine.study.job import open_job
from tests.engine.analytic import AROUND_THE_CIRCLE, ISHIGAMI, Ishigami, Loop, importances, solved
from tests.manual import blocks
from tests.shared_data import ROOT

RANGES = {
    "ride_minutes": {"low": 10, "high": 25},
    "peak": {"low": 50, "high": 500},
    "bus": ["large", "small"],
    "spares": {"low": 0, "high": 3},
}


def drawn(overrides=None, sections=None, **sample):
    study = {"name": "test", "model": f"{Loop.__module__}:Loop", **(sections or {})}
    job = open_job(study | {"sample": {"points": 100, "ranges": RANGES, **sample}}, overrides)
    return pd.DataFrame([each.swept for each in job.points], [each.point_id for each in job.points])


def test_a_latin_hypercube_fills_intervals_log_ranges_whole_numbers_and_lists_evenly():
    points = drawn(ranges=RANGES | {"peak": {"low": 1, "high": 10_000, "log": True}})
    assert np.histogram(points["ride_minutes"], 5, (10, 25))[0].tolist() == [20] * 5
    assert np.histogram(np.log10(points["peak"]), 4, (0, 4))[0].tolist() == [25] * 4
    assert points["spares"].value_counts().to_dict() == dict.fromkeys(range(4), 25)
    assert points["bus"].value_counts().to_dict() == {"large": 50, "small": 50}
    assert (points["ride_minutes"] == points["ride_minutes"].round(2)).all()
    whole = drawn(ranges={"peak": {"low": 0.5, "high": 3.5, "integer": True}})
    assert sorted(whole["peak"]) == [1, 2, 3]


def test_a_sample_is_seeded_and_a_larger_sobol_sample_keeps_its_points():
    assert list(drawn().index) == list(drawn(ranges=dict(reversed(RANGES.items()))).index)
    assert not set(drawn().index) & set(drawn(seed=1).index)
    larger = drawn({"sample.points": 150}, method="sobol")
    assert (len(larger), list(larger.index[:100])) == (150, list(drawn(method="sobol").index))


def test_a_sample_is_crossed_with_the_sweep_and_gives_way_to_set():
    assert len(drawn(sections={"sweep": {"luck": [1, 2, 3]}}, points=7)) == 21
    points = drawn({"bus": "small", "sweep.peak": [1, 2], "sample.ranges.luck": [5]}, points=7)
    assert (len(points), list(points)) == (14, ["peak", "ride_minutes", "spares", "luck"])
    assert len(drawn({"peak": 1}, ranges={"peak": RANGES["peak"]})) == 1


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ({"ranges": {"peak": {"low": 5, "high": 5}}}, "high should be above low"),
        ({"ranges": {"peak": {"low": 0, "high": 5, "log": True}}}, "above 0 on a log scale"),
        ({"ranges": {"spares": {"low": 1.2, "high": 1.8}}}, "holds no whole number"),
        ({"ranges": {"peak": {"start": 1, "stop": 5}}}, "sample.ranges.peak: 'low' is required"),
        ({"ranges": {"peak": 5}}, "should be a list"),
        ({"ranges": {"peek": [5]}}, "Did you mean 'peak'"),
        ({"method": "random"}, "'latin-hypercube' or 'sobol'"),
        ({"points": 10**6}, "200000"),
        ({"sections": {"sweep": {"peak": [1]}}}, "both sampled and swept"),
    ],
)
def test_a_wrong_sample_is_explained(sample, message):
    with pytest.raises(StudyError, match=message):
        drawn(**sample)


def test_the_manuals_sample_opens(tmp_path):
    copy_example("shuttle", tmp_path)
    (tmp_path / "sampled.yaml").write_text(blocks(ROOT / "docs" / "experiments.md", "yaml")[0])
    assert len(open_job(tmp_path / "sampled.yaml").points) == 128


@pytest.mark.parametrize("method", ["sobol", "latin-hypercube"])
def test_a_sample_finds_ishigamis_known_importances(method):
    _, found = solved(
        Ishigami, sample={"method": method, "points": 300, "ranges": AROUND_THE_CIRCLE}
    )
    assert importances(found) == pytest.approx(ISHIGAMI, abs=0.04)
    assert (list(importances(found)), importances(found)["idle"]) == (list(ISHIGAMI), 0)


def test_a_grid_finds_them_too():
    middles = [math.pi * (2 * step - 11) / 12 for step in range(12)]
    _, found = solved(Ishigami, sweep={"x1": middles, "x2": middles, "x3": middles, "idle": [0, 1]})
    assert importances(found) == pytest.approx(ISHIGAMI, abs=0.03)
    assert importances(found)["idle"] == 0


def test_keys_that_cases_vary_together_are_one_parameter():
    cases = [{"peak": 100, "bus": "small"}, {"peak": 150, "bus": "large"}]
    _, found = solved(Loop, cases=cases, sweep={"ride_minutes": [15, 30], "spares": [0, 1]})
    # The cost moves by 20 with the ride and by 10 with the peak, so their variances are as 4 to 1.
    assert importances(found) == {"ride_minutes": 0.8, "peak+bus": 0.2, "spares": 0}


def test_too_few_points_are_said_to_be_so():
    for sections in (
        {"sample": {"points": 30, "ranges": RANGES}},
        {"sweep": {"peak": [1, 2], "spares": [0, 1]}},
    ):
        _, found = solved(Loop, **sections)
        assert not found.study_tables
        assert (
            "too few points to tell which parameters matter" in found.sensitivity.record.notes[-1]
        )


def test_noise_gets_neither_importances_nor_rules():
    ranges = {"luck": {"low": 0, "high": 1}, "peak": RANGES["peak"]}
    _, found = solved(Loop, sample={"points": 150, "ranges": ranges})
    assert (found.study_tables, found.sensitivity.record.rules) == ({}, [])
    assert found.sensitivity.record.notes == [
        f"No short rule describes the {found.statuses['infeasible']} infeasible points.",
        "There are too few points to tell what drives cost.",
    ]


def test_a_sample_finds_where_plans_stop_existing():
    _, found = solved(Loop, sample={"points": 200, "ranges": RANGES})
    assert [rule.partition(". ")[0] for rule in found.sensitivity.record.rules] == [
        "Infeasible when peak is over 300 and bus is small",
        "Infeasible when the ride limit is under 12.4 minutes",
    ]
    assert found.sensitivity.record.notes == []
    assert [key for key, share in importances(found).items() if share] == ["peak", "ride_minutes"]


def test_a_grids_rule_claims_only_what_was_solved():
    _, found = solved(Loop, sweep={"ride_minutes": [20, 10, 12, 15, 30]})
    assert found.sensitivity.record.rules == [
        "Infeasible when the ride limit is at most 12 minutes. All 2 such points are proven to "
        "have no plan, and there is a plan at 15 minutes."
    ]
    _, found = solved(Loop, sweep={"ride_minutes": [1, 2], "peak": [1, 2]})
    assert found.sensitivity.record.rules == []


class WithItsOwnTable(Loop):
    def follow_up(self, points, workers):
        return {"sensitivity": pd.DataFrame({"mine": [1]})}


def test_a_models_own_table_keeps_its_name():
    _, found = solved(WithItsOwnTable, sweep={"peak": [1, 2, 3], "spares": [0, 1, 2]})
    assert list(found.study_tables["sensitivity"]) == ["mine"]
    assert found.study_tables["headway_sensitivity"]["importance"].tolist() == [1, 0]
