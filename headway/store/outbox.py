"""Messages about a study wait in its folder until they are delivered.

They are in the store rather than the cache, since the next run may be on another machine.
"""

import time
import uuid
from collections.abc import Iterator
from contextlib import suppress

from headway.store.commits.exclusive import create_exclusively
from headway.store.versions import Store

OUTBOX = ".outbox"


class Outbox:
    """The messages for one recipient, whose name must be fit for a file's."""

    def __init__(self, store: Store, study: str, recipient: str) -> None:
        self._store, self._study, self._prefix = store, study, f"{recipient}-"

    def add(self, content: bytes) -> None:
        name = f"{self._prefix}{time.time_ns()}-{uuid.uuid4().hex[:8]}"
        with self._store.failing_clearly("write to"):
            create_exclusively(self._store, self._path(name), content)

    def waiting(self) -> Iterator[tuple[str, bytes]]:
        """Yield each message's name and content, oldest first."""
        for name in self._store.names_in(self._path()):
            if name.startswith(self._prefix):
                with suppress(FileNotFoundError):  # Another run has just delivered it.
                    yield name, self._store.files.cat_file(self._path(name))

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError):
            self._store.files.rm_file(self._path(name))

    def _path(self, *name: str) -> str:
        return self._store.path(self._study, OUTBOX, *name)
