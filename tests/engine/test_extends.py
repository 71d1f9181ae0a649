"""Studies that extend others, ranges of days, and the study's own keys in `--set`."""

import jsonschema
import pytest
import yaml

import headway
from headway import StudyError
from headway.engine.study.examples import copy_example
from headway.engine.study.job import open_job
from headway.engine.study.schema import study_schema
from tests.engine.test_study_file import STUDY

EXPECTATION = {"type": "expect_table_row_count_to_be_between", "kwargs": {"min_value": 1}}
QUERY = {"source": "sql", "url": "sqlite:///ops.db", "table": "demand"}


@pytest.fixture
def write(tmp_path):
    def written(file, **values):
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).write_text(yaml.safe_dump(values))
        return tmp_path / file

    return written


def test_a_study_lays_its_values_over_its_bases(write):
    sweep = {"demand_sd": [0, 1], "max_routes": [2, 3], "seed": [1, 2], "hours": ["0-8", "8-9"]}
    base = STUDY | {"sweep": sweep, "solver": {"gap": 0.1}, "export": "${env:ONLY_IN_PRODUCTION}"}
    write("base.yaml", **base, gates=[{"statuses": ["optimal"]}])
    write("quick.yaml", solver={"time_limit": 5})
    own = {"parameters": {"demand_sd": 2}, "sweep": {"max_routes": [4], "seed": None}}
    file = write(
        "dev.yaml", extends=["base.yaml", "quick.yaml"], name="dev", export=None, gates=[], **own
    )
    study = open_job(file).study
    assert (study.name, study.export, study.gates) == ("dev", None, [])
    assert study.parameters == {"hub": "R", "demand_sd": 2}
    assert study.sweep == {"hours": ["0-8", "8-9"], "max_routes": [4]}
    assert (study.solver.gap, study.solver.time_limit) == (0.1, 5)
    jsonschema.validate(yaml.safe_load(file.read_text()) | {"sweep": {}}, study_schema())


def test_paths_are_relative_to_the_file_that_gives_them(write, tmp_path, monkeypatch):
    monkeypatch.setenv("DATA", "/data")
    copy_example("model", tmp_path / "common")
    write("common/suite.yaml", expectations=[EXPECTATION])
    inputs = {"sites": {"path": "sites.csv", "expectations": "suite.yaml"}, "customers": QUERY}
    sweep = {"inputs.lanes": ["a/*.csv", "${env:DATA}/b.csv", "https://127.0.0.1/c.csv"]}
    write("common/more.yaml", extends=".", inputs=inputs, sweep=sweep, export="sqlite:///plans.db")
    job = open_job(write("teams/dev/study.yaml", extends="../../common/more.yaml"))
    sites, customers = (job.points[0].inputs[name] for name in ("sites", "customers"))
    assert job.study.model == "../../common/facility.py:Facility"
    assert (sites.path, sites.inline_expectations) == ("../../common/sites.csv", [EXPECTATION])
    assert customers.url == "sqlite:///../../common/ops.db"
    assert job.study.export == "sqlite:///../../common/plans.db"
    assert job.study.sweep["inputs.lanes"] == [
        "../../common/a/*.csv",
        "/data/b.csv",
        "https://127.0.0.1/c.csv",
    ]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("mine.csv", {"path": "mine.csv"}),
        ({"url": "sqlite:///dev.db"}, QUERY | {"url": "sqlite:///dev.db"}),
        (
            {"table": None, "query": "select 1"},
            {"source": "sql", "url": QUERY["url"], "query": "select 1"},
        ),
    ],
)
def test_an_input_is_replaced_or_adjusted_and_keeps_its_expectations(write, given, expected):
    inputs = STUDY["inputs"] | {"demand": QUERY | {"expectations": [EXPECTATION]}}
    write("base.yaml", **STUDY | {"inputs": inputs})
    job = open_job(write("dev.yaml", extends="base.yaml", inputs={"demand": given}))
    assert job.study.inputs["demand"].recorded() == expected | {"expectations": [EXPECTATION]}


def test_a_cycle_and_a_missing_base_are_refused(write):
    write("b.yaml", extends="a.yaml")
    with pytest.raises(StudyError, match=r"a\.yaml extends .*b\.yaml extends .*a\.yaml"):
        open_job(write("a.yaml", extends="b.yaml"))
    with pytest.raises(StudyError, match=r"c\.yaml: it extends .*gone\.yaml, but there is no"):
        open_job(write("c.yaml", extends="gone.yaml"))
    with pytest.raises(StudyError, match="should be the path of a study file"):
        open_job(write("d.yaml", extends={"a": 1}))


def days(**given):
    job = open_job(STUDY | {"sweep": {"inputs.demand.day": given}}, as_of="2024-03-01")
    return [point.swept["inputs.demand.day"] for point in job.points]


def test_a_sweep_takes_a_range_of_days():
    assert days(start="${as_of-2d}", stop="${as_of}") == ["2024-02-28", "2024-02-29", "2024-03-01"]
    assert days(start="2024-01-01", stop="2024-01-20", step="2w") == ["2024-01-01", "2024-01-15"]
    assert days(start="2024-01-01", stop="2024-01-04", step=3) == ["2024-01-01", "2024-01-04"]
    assert days(start="2024-01-31", stop="2024-04-01", step="1m")[1:] == [
        "2024-02-29",
        "2024-03-31",
    ]
    for wrong, message in [({"step": "0d"}, "as in 1d"), ({"stop": "2023-01-01"}, "before start")]:
        with pytest.raises(StudyError, match=message):
            days(**{"start": "2024-01-01", "stop": "2024-01-02"} | wrong)


class Named(headway.Model):
    inputs = {}

    class Parameters(headway.Parameters):
        name: str = ""

    def build(self, tables, parameters):
        raise NotImplementedError


def test_set_renames_a_study_unless_its_model_has_such_a_parameter():
    assert (
        open_job(STUDY, {"name": "what-if-${as_of:%Y}"}, as_of="2026-01-01").study.name
        == "what-if-2026"
    )
    job = open_job({"name": "kept", "model": f"{__name__}:Named"}, {"name": "set"})
    assert (job.study.name, job.points[0].parameters.name) == ("kept", "set")
