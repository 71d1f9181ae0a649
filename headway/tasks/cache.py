"""The cache: work that can be done again, kept so that it need not be."""

import hashlib
import os
import pickle
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from headway.schemas.errors import StoreError

_CHECKSUM_BYTES = 32


def cache_folder(part: str = "") -> Path:
    """A folder of this user's cache, made if need be."""
    root = Path(os.environ.get("HEADWAY_CACHE_DIR") or user_cache_path("headway")).absolute()
    try:
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        (root / part).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(root, error) from error
    return root / part


def write_atomically(path: Path, content: bytes) -> None:
    """Replace `path`, so that a reader sees the old content or the new and never a part."""
    handle, name = tempfile.mkstemp(dir=path.parent, suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


class ResultCache:
    """Values under the digest of all that they depend on. A damaged entry counts as missing."""

    def __init__(self) -> None:
        self.folder = cache_folder("results")

    def get(self, key: str) -> Any:
        """The value, or None."""
        with suppress(OSError, pickle.UnpicklingError, ImportError, AttributeError):
            entry = (self.folder / key).read_bytes()
            checksum, content = entry[:_CHECKSUM_BYTES], entry[_CHECKSUM_BYTES:]
            if _checksum(key, content) == checksum:
                return pickle.loads(content)
        return None

    def put(self, key: str, value: Any) -> None:
        content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        try:
            write_atomically(self.folder / key, _checksum(key, content) + content)
        except OSError as error:
            raise unwritable(self.folder, error) from error


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def unwritable(folder: Path, error: OSError) -> StoreError:
    return StoreError(
        f"cannot write to the cache at {folder}: {error.strerror or error}. Make room there, or "
        "set HEADWAY_CACHE_DIR to another folder."
    )
