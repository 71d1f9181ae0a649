"""A version is added here to an object store, which has no rename and no lock.

A run claims the next number by creating `.claims/vNNNN` only if it is absent, uploads into that
version, and writes the manifest last. While it works it keeps rewriting its claim. The next run
waits until that claim is released, or has stood still for so long that its run must be dead; it
then takes the number after, and deletes what the dead run left.
"""

import os
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from headway.schemas.errors import StoreError
from headway.store.commits.exclusive import create_exclusively
from headway.store.commits.numbers import RELEASED, claim_path, highest_claimed, highest_published
from headway.store.versions import LATEST, MANIFEST, Store, version_name


class RemoteCommit:
    """One run's turn to publish."""

    def __init__(self, store: Store, study: str, number: int, draft: Path) -> None:
        self._store, self._study, self._number = store, study, number
        self.draft = draft
        self.name = version_name(number)

    def upload(self) -> None:
        """Everything but the manifest, without which readers do not see the version."""
        paths = [p for p in self.draft.rglob("*") if p.is_file() and p != self.draft / MANIFEST]
        names = [self._target(path.relative_to(self.draft).as_posix()) for path in paths]
        self._store.files.put([str(path) for path in paths], names)

    def finish(self) -> None:
        self.upload()
        if self._store.files.exists(claim_path(self._store, self._study, self._number + 1)):
            raise StoreError("this run stalled while publishing and lost its turn. Run it again.")
        self._store.files.pipe_file(self._target(MANIFEST), (self.draft / MANIFEST).read_bytes())

    def point_latest_at(self, name: str) -> None:
        if name != self.name:  # The pointer may be the only trace of a removed version.
            claim = claim_path(self._store, self._study, self._number - 1)
            create_exclusively(self._store, claim, RELEASED)
        self._store.files.pipe_file(self._store.path(self._study, LATEST), name.encode())

    def _target(self, file: str) -> str:
        return self._store.path(self._study, self.name, file)


@contextmanager
def remote_commit(store: Store, study: str) -> Iterator[RemoteCommit]:
    patience = float(os.environ.get("HEADWAY_LEASE_SECONDS", "60"))
    number = _take_turn(store, study, patience)
    claim = claim_path(store, study, number)
    try:
        with _renewing(store, claim, patience / 6), tempfile.TemporaryDirectory() as scratch:
            _remove_unfinished(store, study, number)
            yield RemoteCommit(store, study, number, Path(scratch) / "draft")
    finally:
        with suppress(Exception):  # If the store is out of reach, the claim lapses by itself.
            _remove_unfinished(store, study, number)
            if store.files.exists(store.path(study, version_name(number), MANIFEST)):
                store.files.pipe_file(claim, RELEASED)
            else:
                store.files.rm_file(claim)


def _take_turn(store: Store, study: str, patience: float) -> int:
    seen, since = None, time.monotonic()
    while True:
        # The claims are listed last, so that they include that of any folder which is seen here.
        published = highest_published(store, study)
        claimed = highest_claimed(store, study)
        try:
            state = store.files.cat_file(claim_path(store, study, claimed)) if claimed else RELEASED
        except FileNotFoundError:
            continue
        if state != seen:  # This is timed on this machine's clock alone.
            seen, since = state, time.monotonic()
        if state == RELEASED or time.monotonic() - since > patience:
            number = max(claimed, published) + 1
            if create_exclusively(store, claim_path(store, study, number), _token()):
                return number
        time.sleep(0.5)


@contextmanager
def _renewing(store: Store, claim: str, every_seconds: float) -> Iterator[None]:
    done = threading.Event()

    def renew() -> None:
        while not done.wait(every_seconds):
            with suppress(Exception):  # The next renewal may get through.
                store.files.pipe_file(claim, _token())

    thread = threading.Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _remove_unfinished(store: Store, study: str, up_to: int) -> None:
    """Delete the uploads since the newest whole version that never got a manifest."""
    published = _newest_number(store, study)
    for number in store.numbers_in(store.path(study)):
        if published < number <= up_to:
            store.remove_folder(store.path(study, version_name(number)))


def _newest_number(store: Store, study: str) -> int:
    newest = store.newest(study)
    return int(newest.name[1:]) if newest else 0


def _token() -> bytes:
    return uuid.uuid4().hex.encode()
