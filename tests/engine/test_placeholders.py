"""Placeholders in a study's texts."""

from datetime import UTC, date, datetime

import pytest

from headway import StudyError
from headway.engine.study.job import open_job
from headway.schemas.text.secrets import reveal
from headway.schemas.text.yaml_text import load_yaml
from tests.engine.test_study_file import STUDY


def described(text, as_of="2024-03-31"):
    return open_job(STUDY | {"description": text}, as_of=as_of).study.description


@pytest.mark.parametrize(
    ("text", "filled"),
    [
        ("${as_of}", "2024-03-31"),
        ("from ${as_of-1w} to ${ as_of + 1d }", "from 2024-03-24 to 2024-04-01"),
        ("${as_of-1m}", "2024-02-29"),
        ("${as_of-1m+1y}", "2025-02-28"),
        ("${as_of-3m:%Y-%m}", "2023-12"),
        ("${as_of:%Y}/${as_of:%m}", "2024/03"),
        ("$${as_of} is ${as_of}", "${as_of} is 2024-03-31"),
        (
            "US${5}, ${HOME}, ${as_often}, $${x} and ${",
            "US${5}, ${HOME}, ${as_often}, $${x} and ${",
        ),
    ],
)
def test_the_day_is_filled_in_and_other_text_is_left_alone(text, filled):
    assert described(text) == filled


def test_the_day_reaches_inputs_parameters_and_overrides():
    overrides = {"inputs.demand": "demand-${as_of-1d}.csv", "seed": "${as_of:%m}"}
    job = open_job(STUDY, overrides, as_of=date(2026, 7, 1))
    assert job.as_of == date(2026, 7, 1)
    assert job.study.inputs["demand"].path == "demand-2026-06-30.csv"
    assert job.points[0].parameters.seed == 7


def test_the_day_is_today_unless_it_is_given():
    before = datetime.now(UTC).date()
    assert before <= date.fromisoformat(described("${as_of}", None)) <= datetime.now(UTC).date()


@pytest.mark.parametrize(
    "text", ["${as_of-1}", "${as_of-1h}", "${as_of.year}", "${as_of:%H}", "${as_of-9999y}"]
)
def test_a_day_that_is_written_wrongly_is_named(text):
    with pytest.raises(StudyError) as raised:
        described(text)
    assert text in str(raised.value)


def test_variables_are_filled_in_once_with_their_defaults(monkeypatch):
    for name, value in {"LIMIT": "7.5", "EMPTY": "", "TRICKY": "${as_of}"}.items():
        monkeypatch.setenv(name, value)
    assert (
        open_job(STUDY | {"solver": {"time_limit": "${env:LIMIT:-1}"}}).study.solver.time_limit
        == 7.5
    )
    assert described("${env:EMPTY:-a b}|${env:EMPTY}|${env:ABSENT:-${as_of}}") == "a b||2024-03-31"
    assert described("${env:TRICKY}|$${env:X}|$${secret:X}") == "${as_of}|${env:X}|${secret:X}"


def test_every_missing_variable_is_named_unless_set_replaces_it():
    inputs = STUDY["inputs"] | {"demand": "${env:DEMAND}"}
    study = STUDY | {"inputs": inputs, "parameters": {"hub": "${env:HUB}"}}
    with pytest.raises(StudyError, match=r"(?s)'inputs\.demand' needs .* DEMAND.*variable HUB"):
        open_job(study, {"inputs.demand.synthetic": True})
    assert open_job(study, {"inputs.demand": "a.csv", "hub": "R"}).points


def test_a_secret_stays_unfilled_so_its_value_changes_no_point(monkeypatch):
    urls = ["https://127.0.0.1/${secret:TOKEN}/a.csv", "${secret:TOKEN}"]
    ids = []
    for value in ("first-value", "a.csv"):
        monkeypatch.setenv("TOKEN", value)
        reveal("${secret:TOKEN}")
        job = open_job(STUDY | {"sweep": {"inputs.demand": urls}})
        assert [point.inputs["demand"].url for point in job.points] == urls
        ids.append([point.point_id for point in job.points])
    assert ids[0] == ids[1]


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"parameters": {"hub": "${secret:HUB}"}}, "only in the URL"),
        ({"solver": {"options": {"key": "${secret:KEY}"}}}, "only in the URL"),
        ({"inputs": {"demand": "data/${secret:KEY}.csv"}}, "only in the URL"),
        ({"export": "sqlite:///${secret:KEY:-hunter2}"}, r"NAME}, and has no default\.$"),
        ({"description": "${env:}"}, "a variable is written"),
        ({"inputs": {"demand": {"query": "select '${as_of}'"}}}, "would become part of the SQL"),
    ],
)
def test_a_placeholder_in_the_wrong_place_is_refused(sections, message):
    with pytest.raises(StudyError, match=message):
        open_job(STUDY | sections)


def test_a_placeholder_that_yaml_needs_quoted_gets_advice():
    with pytest.raises(StudyError, match="put quotes around a placeholder"):
        load_yaml("a: 1\nbind: {day: ${as_of}}", "study")
