"""Batch systems limit a job's address space, most of which libraries reserve and never use."""

import ctypes
import os
import sys
import threading
from contextlib import suppress

_M_ARENA_MAX = -8  # This is glibc's number for the setting.
_STACK_BYTES = 2 * 1024**2
# Child processes inherit these. Left alone, glibc reserves 64 MB for each thread, Arrow a
# gigabyte, and OpenBLAS a buffer for each core.
_SPARING = {
    "MALLOC_ARENA_MAX": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "OPENBLAS_NUM_THREADS": "1",
}


def spare_address_space() -> None:
    """Under `ulimit -v`, reserve little. This must be called before the libraries are imported."""
    if sys.platform != "linux":
        return
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
        return
    for name, value in _SPARING.items():
        os.environ.setdefault(name, value)
    threading.stack_size(_STACK_BYTES)
    with suppress(AttributeError):  # Only glibc has arenas.
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
