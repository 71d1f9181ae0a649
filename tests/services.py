"""Real servers on loopback, started once and shared by the tests that run whole studies."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import fsspec
import httpx
import psutil
import pytest
import yaml

import headway
from headway.engine.execution.child_process import end_family
from tests.shared_data import ROOT
from tests.toy import model as toy

# Tests that share servers stay in one pytest-xdist process, so that each server starts once.
with_services = pytest.mark.xdist_group("services")


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def program(name):
    if not (path := shutil.which(name)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


@contextmanager
def python(*arguments, cwd=None, env=None, **pipes):
    """A child Python that is ended, with all that it started, when the block is left."""
    environment = {**os.environ, "PYTHONPATH": str(ROOT), **(env or {})}
    command = [sys.executable, *map(str, arguments)]
    # A shell's background job ignores Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, cwd=cwd, env=environment, text=True, **pipes) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                end_family(process.pid)


def all_ended(processes):
    def ended(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    port, home = free_port(), tmp_path_factory.mktemp("server")
    settings = {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "2",
    }
    command = f"-m prefect server start --no-ui --host 127.0.0.1 --port {port}".split()
    with python(*command, env=settings, stdout=subprocess.DEVNULL):
        wait_for(lambda: listens(port))
        yield f"http://127.0.0.1:{port}/api"


@pytest.fixture(scope="session")
def scheduler(tmp_path_factory):
    """A scheduler and two workers, each with a working folder and a cache of its own."""
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(*command):
        home = tmp_path_factory.mktemp(command[0])
        settings = {"HEADWAY_CACHE_DIR": str(home / "cache")}
        settings["DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES"] = "1"
        return python(
            "-m", "dask", *command, *local, cwd=home, env=settings, stderr=subprocess.DEVNULL
        )

    worker = ("worker", address, "--nthreads", "1")
    with start("scheduler", "--port", port), start(*worker), start(*worker):
        from distributed import Client

        with Client(address, timeout=180, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=180)
        yield address


@pytest.fixture(scope="session")
def s3_server():
    port = free_port()
    with python("-m", "moto.server", "-H", "127.0.0.1", "-p", port, stderr=subprocess.DEVNULL):
        wait_for(lambda: listens(port))
        yield f"http://127.0.0.1:{port}"


@pytest.fixture
def bucket(s3_server, monkeypatch):
    """The URL of an empty store on the S3 server."""
    monkeypatch.setenv("AWS_ENDPOINT_URL", s3_server)
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", "testing")
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "testing")
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    name = uuid.uuid4().hex
    fsspec.filesystem("s3").mkdir(name)
    return f"s3://{name}/store"


@dataclass
class Pipeline:
    """Runs studies on the shared servers, into one store."""

    folder: Path
    store: str
    api: str
    scheduler: str

    def toy(self, name="toy", **sections):
        """Write a study of the toy model, whose solves are noted in this folder."""
        if not (self.folder / "prices.csv").exists():
            (self.folder / "prices.csv").write_text("price\n1\n2\n")
        sections["parameters"] = {"journal": str(self.folder), **sections.get("parameters", {})}
        study = {"name": name, "model": toy.NAME, "inputs": {"prices": "prices.csv"}, **sections}
        (self.folder / f"{name}.yaml").write_text(yaml.safe_dump(study))
        return self.folder / f"{name}.yaml"

    def connected(self):
        from prefect.settings import PREFECT_API_URL, temporary_settings

        return temporary_settings({PREFECT_API_URL: self.api})

    def run(self, study, **options):
        with self.connected():
            return headway.run(
                study, **{"store": self.store, "scheduler": self.scheduler, **options}
            )

    @contextmanager
    def started(self, study, *options, env=None, program=("-m", "headway")):
        """`headway run` in a process of its own, with its output and errors in one pipe."""
        command = (*program, "run", study, "--store", self.store, *options)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with python(*command, env={"PREFECT_API_URL": self.api, **(env or {})}, **pipes) as process:
            yield process

    def printed(self, study, *options, status=0, **how):
        with self.started(study, *options, **how) as process:
            output = process.communicate(timeout=180)[0]
        assert process.returncode == status, output
        return output

    def solvers(self, *numbers):
        """The ids of the processes that solved the toy model for these numbers."""
        notes = ((self.folder / f"solve-{number}").read_text() for number in numbers)
        return {int(pid) for note in notes for pid in note.split()}

    def load(self, study="toy", version="latest"):
        return headway.load(self.store, study, version)

    def starts(self, name):
        path = self.folder / name
        return len(path.read_text().split()) if path.exists() else 0

    def post(self, path, body):
        def answer():
            response = httpx.post(f"{self.api}/{path}", json=body, timeout=60)
            return response.status_code != 503 and response  # which SQLite gives when busy

        return wait_for(answer).raise_for_status().json()

    def read(self, collection, **filters):
        return self.post(f"{collection}/filter", filters)

    def events(self, resource):
        wanted = {"resource": {"id": [resource]}, "order": "ASC"}
        return self.post("events/filter", {"filter": wanted})["events"]


@pytest.fixture
def pipeline(tmp_path, prefect_server, scheduler, monkeypatch):
    monkeypatch.setenv("PREFECT_API_URL", prefect_server)
    return Pipeline(tmp_path, str(tmp_path / "store"), prefect_server, scheduler)


@pytest.fixture
def alone(tmp_path):
    """A study's folder and store, for runs that have no server set and start what they need."""
    return Pipeline(tmp_path, str(tmp_path / "store"), "", "")
