"""Placeholders in a study's texts."""

from datetime import UTC, date, datetime

import pytest

from headway import StudyError
from headway.engine.study.job import open_job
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
