"""The cache keeps downloads, tables, outcomes and compiled kernels, so that none is made twice."""

import hashlib
import os
import pickle
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar, cast

from platformdirs import user_cache_path

from headway.schemas.errors import StoreError

Value = TypeVar("Value")

_CHECKSUM_BYTES = 32
_TAG = ".headway-cache"
_ABANDONED_SECONDS = 600


def cache_folder(part: str = "") -> Path:
    """Return a folder of this user's cache, and make it if it is missing.

    Where the usual place cannot be written, as in a container with a read-only home, the cache is
    kept among the temporary files. A place that HEADWAY_CACHE_DIR names is never replaced.
    """
    chosen = os.environ.get("HEADWAY_CACHE_DIR")
    root = Path(chosen or user_cache_path("headway")).absolute()
    return _made(root if chosen or _is_writable(root) else _temporary_root(), part)


def kernel_folder(digest: str) -> Path:
    """Return a writable folder for the kernels that are compiled from source with this digest."""
    with suppress(StoreError):
        shared = os.environ.get("NUMBA_CACHE_DIR")
        folder = Path(shared, digest) if shared else cache_folder(f"kernels/{digest}")
        if _is_writable(folder):
            return folder
    return _made(_temporary_root(), f"kernels/{digest}")


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _temporary_root() -> Path:
    """The cache holds pickles, so a folder that someone else could have filled is not used."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows has a folder for each user.
    root = Path(tempfile.gettempdir(), f"headway-cache-{user}")
    if _is_writable(root) and not root.is_symlink():
        status = root.stat()
        if user is None or (status.st_uid == user and not status.st_mode & 0o022):
            return root
    raise unwritable(root, OSError("it is not this user's alone, or is read-only"))


def _made(root: Path, part: str) -> Path:
    try:
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not (root / part).exists():
            top = root / Path(part).parts[0]
            is_new = not top.exists()
            (root / part).mkdir(parents=True, exist_ok=True)
            if is_new:
                (top / _TAG).touch()
    except OSError as error:
        raise unwritable(root, error) from error
    return root / part


def cache_sizes() -> dict[str, int]:
    """Return the number of bytes in each part of the cache."""
    return {
        part.name: sum(path.stat().st_size for path in part.rglob("*") if path.is_file())
        for part in _parts()
    }


def clear_cache() -> None:
    """Empty every part but the embedded Prefect server's history, which may be in use."""
    for part in _parts():
        if part.name != "prefect":
            shutil.rmtree(part)


def write_atomically(path: Path, content: bytes, scratch: Path | None = None) -> None:
    """Replace `path`, so that a reader sees the old content or the new and never a part.

    It is first written in `scratch`, or else beside its place.
    """
    handle, name = tempfile.mkstemp(dir=scratch or path.parent, suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


class ResultCache(Generic[Value]):
    """Values under the digest of all that they depend on. A damaged entry counts as missing."""

    def __init__(self) -> None:
        self.folder = cache_folder("results")
        # A killed run may have left half-written entries behind. They have a folder of their own,
        # since looking for them among all the others would be slow.
        self._scratch = cache_folder("partial")
        for partial in self._scratch.glob("*.partial"):
            with suppress(OSError):
                if time.time() - partial.stat().st_mtime > _ABANDONED_SECONDS:
                    partial.unlink()

    def get(self, key: str) -> Value | None:
        """Return the value under a key, or None if there is none."""
        with suppress(OSError, pickle.UnpicklingError, ImportError, AttributeError):
            entry = (self.folder / key).read_bytes()
            checksum, content = entry[:_CHECKSUM_BYTES], entry[_CHECKSUM_BYTES:]
            if _checksum(key, content) == checksum:
                return cast(Value, pickle.loads(content))
        return None

    def put(self, key: str, value: Value) -> None:
        content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        try:
            write_atomically(self.folder / key, _checksum(key, content) + content, self._scratch)
        except OSError as error:
            raise unwritable(self.folder, error) from error

    def discard(self, key: str) -> None:
        with suppress(OSError):
            (self.folder / key).unlink()


def _parts() -> list[Path]:
    # Only folders that Headway made, since HEADWAY_CACHE_DIR may name one that holds other things.
    return sorted(tag.parent for tag in cache_folder().glob(f"*/{_TAG}"))


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def unwritable(folder: Path, error: OSError) -> StoreError:
    return StoreError(
        f"cannot write to the cache at {folder}: {error.strerror or error}. Make room there, or "
        "set HEADWAY_CACHE_DIR to another folder."
    )
