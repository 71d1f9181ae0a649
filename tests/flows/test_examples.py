"""Every packaged example runs, verifies and opens."""

import pytest

from headway.tasks.store import Store
from headway.tasks.study_file import example_names
from headway.tasks.versions.verify import verify_version
from tests.browser import opened
from tests.services import with_services


@with_services
@pytest.mark.parametrize("name", example_names())
def test_an_example_publishes_checked_plans_and_a_working_report(pipeline, name):
    run = pipeline.run(name)
    assert "error" not in run.statuses
    verification = verify_version(Store(pipeline.store).version(run.study))
    assert (verification.problems, verification.plans > 0) == ([], True)
    with opened(run.report, width=375) as page:
        assert page.locator(".card").count() > 0
        assert page.locator("#plan .chart .main-svg").count() > 0
