import json
import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from headway.cli import main

# Tests run side by side, and threaded matrix products crawl when they share their cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Tests have caches of their own, but share compiled kernels, which take minutes to make.
os.environ.setdefault("NUMBA_CACHE_DIR", f"{tempfile.gettempdir()}/headway-test-kernels")

pytest_plugins = ["tests.services", "tests.databases"]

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


@pytest.fixture(autouse=True)
def forgetting_secrets(monkeypatch):
    """A secret that one test looks up would otherwise be hidden in the next one's messages."""
    monkeypatch.setattr("headway.schemas.text.secrets._names_by_value", {})


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs `headway` in this process, and gives what it printed."""
    monkeypatch.setattr("gc.freeze", lambda: None)

    def run(line, status=0):
        words = line.split() if isinstance(line, str) else line
        monkeypatch.setattr("sys.argv", ["headway", *words])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == status, err
        return json.loads(out) if "--json" in words else out + err

    return run
