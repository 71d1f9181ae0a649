"""With nothing configured, a run starts only what it needs, and outlasts what goes wrong there."""

import json
import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from headway.cache.folders import cache_folder
from headway.flows.runtime.proxies import bypassing_proxies_on_loopback
from tests.services import free_port, wait_for

pytestmark = pytest.mark.xdist_group("own servers")

# This is the command, which also lists the processes that it starts and the libraries it imports.
WATCHED = """
import atexit, json, sys
from headway.cli import main
started = []
sys.addaudithook(lambda event, args: event == "subprocess.Popen" and started.append(args[1]))
heavy = {"prefect", "distributed", "great_expectations"}
atexit.register(lambda: print(json.dumps([started, sorted(heavy & set(sys.modules))])))
main()
"""


def watched(alone, study, *options):
    *said, seen = alone.printed(study, *options, program=("-c", WATCHED)).splitlines()
    started, imported = json.loads(seen)
    modules = [each[3].rpartition(".")[2] for each in started if each[0] == sys.executable]
    return "\n".join(said), sorted(modules), imported


def stored(query, cache=None):
    (file,) = (cache or cache_folder()).glob("prefect/*/prefect.db")
    with closing(sqlite3.connect(file)) as database:
        return [row[0] for row in database.execute(query)]


def states(study, cache=None):
    own = f"select id from flow_run where name like '{study}-%'"
    return stored(f"select state_type from task_run where flow_run_id in ({own})", cache)


def test_a_run_starts_no_more_than_it_has_work_for(alone):
    study = alone.toy("frugal", sweep={"number": [1, 2]})
    said, started, _ = watched(alone, study, "--workers", "2", "--set", "seconds=3")
    assert started == ["embedded_server", "solver_child", "solver_child"]
    assert states("frugal") == ["COMPLETED"] * 7

    said, started, imported = watched(alone, study, "--workers", "2", "--set", "seconds=3")
    assert "Nothing changed since frugal v0001" in said
    assert (started, imported) == ([], [])

    said, started, imported = watched(alone, study, "--workers", "8", "--set", "sweep.number=[3]")
    assert "Published frugal v0002" in said
    assert started == ["embedded_server", "solver_child"]
    assert "great_expectations" not in imported


def test_a_server_killed_in_mid_sweep_stops_nothing_and_its_event_goes_next_time(alone):
    study = alone.toy("orphan", parameters={"seconds": 1}, sweep={"number": [1, 2, 3]})
    with alone.started(study, "--workers", "1") as process:
        wait_for(lambda: alone.starts("solve-1"))
        children = psutil.Process(process.pid).children()
        (server,) = (each for each in children if "embedded_server" in " ".join(each.cmdline()))
        server.kill()
        said = process.communicate(timeout=120)[0]
    assert process.returncode == 0, said
    assert "Published orphan v0001: 3 optimal" in said
    assert said.count("Warning:") == said.count("The run goes on without it.") == 1
    assert "Traceback" not in said

    outbox = Path(alone.store, "orphan", ".outbox")
    (waiting,) = outbox.glob("[!.]*")
    assert json.loads(waiting.read_text())["event"] == "headway.version.published"
    assert "Warning" not in alone.printed(study, "--set", "seconds=0")
    assert not any(outbox.glob("[!.]*"))


def test_awkward_surroundings_do_not_stop_a_run(alone):
    """There is a damaged database, a cache named like a glob, and a proxy that is not there."""
    cache = alone.folder / "cache [2026]"
    alone.printed(alone.toy("before"))
    shutil.copytree(cache_folder("prefect"), cache / "prefect")
    (database,) = cache.glob("prefect/*/prefect.db")
    database.write_bytes(b"damaged" * 1000)
    proxy = f"socks5://127.0.0.1:{free_port()}"
    settings = {"HEADWAY_CACHE_DIR": str(cache), "ALL_PROXY": proxy, "no_proxy": "", "NO_PROXY": ""}
    said = alone.printed(alone.toy("awkward"), "--offline", env=settings)
    assert "Published awkward v0001: 1 optimal" in said
    assert "Warning" not in said
    assert states("awkward", cache) == ["COMPLETED"] * 7


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_run_fits_under_a_limit_on_address_space(alone):
    limited = (
        "import os, resource, sys; limit = 1_500_000 * 1024;"
        "resource.setrlimit(resource.RLIMIT_AS, (limit, limit));"
        "os.execv(sys.executable, [sys.executable, '-m', 'headway', *sys.argv[1:]])"
    )
    (alone.folder / "prices.csv").write_text("price\n1500000\n")
    said = alone.printed(alone.toy("limited", sweep={"number": [1, 2]}), program=("-c", limited))
    assert "Published limited v0001: 2 optimal" in said


@pytest.fixture
def without_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.mark.usefixtures("without_proxies")
def test_the_systems_proxy_stays_in_force_and_the_environment_is_put_back(monkeypatch):
    before = dict(os.environ)
    with bypassing_proxies_on_loopback():
        assert os.environ == before
    system = {"https": "http://127.0.0.1:3128"}  # macOS and Windows give this from their settings.
    monkeypatch.setattr("headway.flows.runtime.proxies.getproxies", lambda: dict(system))
    with bypassing_proxies_on_loopback():
        with bypassing_proxies_on_loopback():
            pass
        assert os.environ == {**before, "https_proxy": system["https"], "no_proxy": "127.0.0.1"}
    assert os.environ == before
