"""This is the inside of a `SolverProcess`: it runs each call and sends back how the call ended."""

import os
import pickle
import queue
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from typing import IO

from headway.engine.execution.child_process import (
    collect_garbage_rarely,
    end_family,
    take_standard_input,
    take_standard_output,
)
from headway.engine.execution.messages import (
    Compiling,
    Offered,
    Preload,
    Raised,
    Reply,
    Request,
    Returned,
    Started,
)
from headway.models import clock
from headway.models.context import Context
from headway.models.contract import Infeasible, NoSolution
from headway.models.loading.code import ModelCode
from headway.models.loading.mistakes import describe_error
from headway.schemas.errors import HeadwayError


class Server:
    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe = pipe
        self._writing = threading.Lock()  # A solver's callbacks offer plans from other threads.
        self._code = b""
        self._shared: dict[str, object] = {}

    def serve(self, request: Request) -> None:
        context = Context(request.solver, log=sys.stderr, offer=self._offer)
        ending: Reply
        try:
            if request.directory:
                os.chdir(request.directory)
            self._load(request.code)
            arguments = self._open(request)
            function = pickle.loads(request.function)
            self._reply(Started())
            context.started = clock.now()
            with clock.listening(lambda paused: self._reply(Compiling(paused))):
                value = function(*arguments, context)
            ending = Returned(pickle.dumps(value), context.build_seconds)
        except Exception as error:
            ending = Raised(_portable(error), context.build_seconds)
        sys.stderr.flush()
        self._reply(ending)

    def preload(self, code: bytes) -> None:
        with suppress(Exception):  # The first request will meet the same fault, and report it.
            self._load(code)

    def _load(self, pickled: bytes) -> None:
        """The model's modules must be importable before anything that names them is unpickled."""
        if pickled != self._code:
            self._code = b""
            code: ModelCode = pickle.loads(pickled)
            code.load()
            if "pyomo" in code.libraries:  # A model may import it late, but no point pays for that.
                import_module("headway.models.solver")
            self._code = pickled

    def _open(self, request: Request) -> list[object]:
        self._shared = {
            each.key: self._shared[each.key] if each.content is None else pickle.loads(each.content)
            for each in request.shared
        }
        shared = [self._shared[parcel.key] for parcel in request.shared]
        return [*shared, *map(pickle.loads, request.arguments)]

    def _offer(self, value: object) -> None:
        self._reply(Offered(pickle.dumps(value)))

    def _reply(self, reply: Reply) -> None:
        with self._writing:
            self._pipe.write(pickle.dumps(reply))
            self._pipe.flush()


def _portable(error: Exception) -> Exception:
    """A model's own class of exception would not unpickle in a worker, which imports no model."""
    if isinstance(error, HeadwayError) and type(error).__module__ == HeadwayError.__module__:
        return error
    for known in (Infeasible, NoSolution, HeadwayError):
        if isinstance(error, known):
            return known(str(error))
    traceback.print_exception(error)
    return ChildProcessError(describe_error(error))


def _listen(pipe: IO[bytes], requests: queue.SimpleQueue[Request | Preload]) -> None:
    """This runs beside the solve, so that the worker's death is noticed in the middle of one."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            requests.put(pickle.load(pipe))
    end_family(os.getpid())


def main(idle_seconds: float) -> None:
    collect_garbage_rarely()
    server = Server(take_standard_output())
    requests: queue.SimpleQueue[Request | Preload] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(take_standard_input(), requests), daemon=True).start()
    with suppress(queue.Empty):
        while True:
            request = requests.get(timeout=idle_seconds)
            if isinstance(request, Preload):
                server.preload(request.code)
            else:
                server.serve(request)
    end_family(os.getpid())


if __name__ == "__main__":
    main(float(sys.argv[1]))
