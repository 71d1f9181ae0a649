"""In a folder, a version is written aside and then renamed into place."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from headway.store.commits.numbers import RELEASED, claim_path, highest_claimed, highest_published
from headway.store.versions import LATEST, Store, version_name
from headway.threads import each_in_threads

FLUSHERS = 16  # A disk commits the files that wait at one time together.


class LocalCommit:
    """One run's turn to publish."""

    def __init__(self, store: Store, study: str) -> None:
        self._store, self._study = store, study
        self._folder = Path(store.path(study))
        self._number = max(highest_published(store, study), highest_claimed(store, study)) + 1
        self.draft = self._folder / ".draft"
        self.name = version_name(self._number)

    def finish(self) -> None:
        # Flushed first, so that a power cut cannot leave a named version with empty files.
        each_in_threads(_flush, [*self.draft.rglob("*"), self.draft], FLUSHERS)
        self._claim(self._number)
        self.draft.rename(self._folder / self.name)
        _flush(self._folder)

    def point_latest_at(self, name: str) -> None:
        if name != self.name:  # The pointer may be the only trace of a removed version.
            self._claim(self._number - 1)
        replace_durably(self._folder / LATEST, name.encode())

    def _claim(self, number: int) -> None:
        claim = Path(claim_path(self._store, self._study, number))
        claim.parent.mkdir(exist_ok=True)
        replace_durably(claim, RELEASED)


@contextmanager
def local_commit(store: Store, study: str) -> Iterator[LocalCommit]:
    folder = Path(store.path(study))
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"):  # The system frees it if this process is killed.
        commit = LocalCommit(store, study)
        shutil.rmtree(commit.draft, ignore_errors=True)  # A killed run may have left its draft.
        try:
            yield commit
        finally:
            shutil.rmtree(commit.draft, ignore_errors=True)


def replace_durably(path: Path, content: bytes) -> None:
    """Write a small file, whole or not at all. The caller holds a lock on its folder."""
    aside = path.with_name(f".{path.name}")
    aside.write_bytes(content)
    _flush(aside)
    aside.replace(path)
    _flush(path.parent)


def _flush(path: Path) -> None:
    if os.name != "posix":
        return
    handle = os.open(path, os.O_RDONLY)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
