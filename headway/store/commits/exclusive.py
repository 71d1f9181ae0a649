"""Of several processes that create one small file at once, exactly one succeeds."""

import time
from pathlib import Path

from filelock import FileLock

from headway.store.commits.local import replace_durably
from headway.store.versions import Store

# S3 answers so to a write that overlaps another's. The winner's file may not be there yet, or may
# have been removed again, so the only way to know is to try once more.
LOST_RACE = (409, 412)
WAIT_SECONDS = (0.1, 0.2, 0.5, 1, 2)


def create_exclusively(store: Store, path: str, content: bytes) -> bool:
    """Create a file, whole, and return True; or return False if there is one already."""
    if store.is_local:
        target = Path(path)
        target.parent.mkdir(exist_ok=True)
        with FileLock(target.parent / ".lock"):
            if target.exists():
                return False
            replace_durably(target, content)
            return True
    for seconds in WAIT_SECONDS:
        try:
            return _create_remotely(store, path, content)
        except OSError as error:
            if _status(error) not in LOST_RACE:
                raise
        time.sleep(seconds)
    return _create_remotely(store, path, content)


def _create_remotely(store: Store, path: str, content: bytes) -> bool:
    try:
        store.files.pipe_file(path, content, mode="create")
    except OSError as error:
        if isinstance(error, FileExistsError) or store.files.exists(path):
            return False
        raise
    return True


def _status(error: OSError) -> int | None:
    """Return the HTTP status that lies behind an error of s3fs."""
    response = getattr(error.__cause__, "response", None) or {}
    status: int | None = response.get("ResponseMetadata", {}).get("HTTPStatusCode")
    return status
