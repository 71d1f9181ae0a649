import os

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.services"]

settings.register_profile(
    "headway", deadline=None, derandomize=True, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("headway")


@pytest.fixture(scope="session", autouse=True)
def isolated_from_the_users_settings(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("PREFECT_", "HEADWAY_"))]:
            patch.delenv(name)
        patch.setenv("HEADWAY_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
        patch.setenv("DO_NOT_TRACK", "1")
        yield
