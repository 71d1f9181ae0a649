"""A service is a server that lives in a child process for the length of a run."""

import os
import tempfile
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import Self

from headway.engine.execution.child_process import (
    collect_garbage_rarely,
    end_child,
    end_family,
    start_module,
    take_standard_input,
    take_standard_output,
)
from headway.schemas.errors import HeadwayError

START_SECONDS = 300


class Service:
    """Starts at once, and is waited for only when its address is needed."""

    def __init__(
        self, label: str, module: str, *arguments: str, environment: Mapping[str, str] | None = None
    ) -> None:
        self._label = label
        self._log = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        self._child = start_module(module, *arguments, log=self._log, environment=environment)
        self._address: Future[str] = Future()
        threading.Thread(target=self._listen, daemon=True).start()

    def address(self) -> str:
        try:
            address = self._address.result(START_SECONDS)
        except TimeoutError:
            address = ""
        if not address:
            raise HeadwayError(f"the {self._label} did not start. {self.log_ending()}")
        return address

    def is_running(self) -> bool:
        return self._child.poll() is None

    def log_ending(self) -> str:
        self._log.seek(0)
        return f"Its log ends:\n{self._log.read().decode(errors='replace')[-2000:]}"

    def stop(self) -> None:
        end_child(self._child)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.stop()
        self._log.close()

    def _listen(self) -> None:
        assert self._child.stdout is not None
        with self._child.stdout as pipe:
            self._address.set_result(pipe.readline().decode().strip())


def become_service() -> Callable[[str], None]:
    """Make this child end with its parent, and return the function that announces its address."""
    pipe, lifeline = take_standard_output(), take_standard_input()
    collect_garbage_rarely()

    def end_with_parent() -> None:
        os.read(lifeline.fileno(), 1)
        end_family(os.getpid())

    def announce(address: str) -> None:
        pipe.write(f"{address}\n".encode())
        pipe.flush()

    threading.Thread(target=end_with_parent, daemon=True).start()
    return announce
