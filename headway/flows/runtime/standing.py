"""`headway up` leaves a note in the user's cache, by which that user's runs find it."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import psutil

from headway.cache.digests import digest_headway
from headway.cache.folders import cache_folder, write_atomically
from headway.engine.execution.clusters import StandingCluster
from headway.observer import Observer

NOTE = "up.json"


@dataclass(frozen=True)
class Standing:
    """A Prefect server and a Dask cluster that outlast runs."""

    api: str
    cluster: StandingCluster


@contextmanager
def advertising(standing: Standing) -> Iterator[None]:
    """The note holds the cluster's key, and only its owner can read it."""
    this = psutil.Process()
    note = {
        **asdict(standing),
        "pid": this.pid,
        "began": this.create_time(),
        "headway": _installation(),
    }
    write_atomically(_note(), json.dumps(note).encode())
    try:
        yield
    finally:
        _note().unlink(missing_ok=True)


def find_standing(observer: Observer) -> Standing | None:
    """Return what `headway up` keeps running, if it still does and is this same Headway."""
    with suppress(OSError, ValueError, KeyError, TypeError, psutil.Error):
        note = json.loads(_note().read_bytes())
        process = psutil.Process(note["pid"])
        is_same = abs(process.create_time() - note["began"]) < 2  # An id may be used again.
        if process.status() == psutil.STATUS_ZOMBIE or not is_same:
            return None
        if note["headway"] == _installation():
            return Standing(note["api"], StandingCluster(**note["cluster"]))
        observer.say("`headway up` is running another installation of Headway, and is not used.")
    return None


def _note() -> Path:
    return cache_folder() / NOTE


def _installation() -> list[str]:
    return [sys.prefix, digest_headway()]
