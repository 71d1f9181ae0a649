"""Child processes run this same Headway and never outlive their parent."""

import gc
import os
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import IO

import psutil


def start_module(
    module: str, *arguments: str, log: IO[bytes], environment: Mapping[str, str] | None = None
) -> subprocess.Popen[bytes]:
    """Run `python -m module`, which must end when its standard input does.

    The pipe closes however the parent dies, even by SIGKILL. The child has a session of its own,
    so Ctrl-C reaches only the parent, which then stops things in order.
    """
    search_path = os.pathsep.join(entry or os.curdir for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        env={**os.environ, "PYTHONPATH": search_path, **(environment or {})},
        start_new_session=True,
    )


def take_standard_output() -> IO[bytes]:
    """Return a child's pipe to its parent, and send whatever libraries print to the log."""
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return pipe


def take_standard_input() -> IO[bytes]:
    """Return a child's pipe from its parent, and leave libraries an empty input in its place.

    On Windows, importing numpy hangs while another thread waits on a piped standard input
    (numpy issue 24290), and a child always has a thread that waits on this pipe.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    empty = os.open(os.devnull, os.O_RDONLY)
    os.dup2(empty, 0)
    os.close(empty)
    return pipe


def collect_garbage_rarely() -> None:
    """Raise the collector's threshold. At Python's default it takes a third of start-up."""
    gc.set_threshold(100_000)


def end_family(pid: int) -> None:
    """Kill a process and its descendants, the descendants first if it is this one."""
    with suppress(psutil.NoSuchProcess):
        head = psutil.Process(pid)
        descendants = head.children(recursive=True)
        for process in [*descendants, head] if pid == os.getpid() else [head, *descendants]:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def end_child(child: subprocess.Popen[bytes]) -> None:
    if child.poll() is None:
        end_family(child.pid)
    child.wait()
    assert child.stdin is not None
    with suppress(OSError):
        child.stdin.close()
