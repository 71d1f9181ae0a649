"""These decorators compile a loop with numba, and keep the result in Headway's cache.

numba's own cache notices a change only in a kernel's own file, so a kernel would go on running the
old code of an edited callee. Here each module's kernels are kept in a folder that is named by a
digest of that module and of all that it imports, so that no edit or rename can leave one stale.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from headway.cache.folders import kernel_folder
from headway.cache.source import trace_imports
from headway.models import clock

Function = TypeVar("Function", bound=Callable[..., Any])

_numba_settings = threading.Lock()


def kernel(**options: object) -> Callable[[Function], Function]:
    """Compile a function when it is first called. `options` are those of `numba.njit`."""

    def decorate(function: Function) -> Function:
        compile_lazily: Any = numba.njit
        with _numba_settings:
            # numba reads this setting once for each function, as it is decorated.
            settings: Any = numba.config
            before, settings.CACHE_DIR = settings.CACHE_DIR, _folder_for(function.__module__)
            try:
                return cast(Function, compile_lazily(cache=True, nogil=True, **options)(function))
            finally:
                settings.CACHE_DIR = before

    return decorate


def _uncounted() -> dict[str, bool]:
    """The option that turns off reference counting is private. Without it, kernels are slower."""
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        if hasattr(CPUTargetOptions, "_nrt"):
            return {"_nrt": False}
    return {}


# These two are for kernels that allocate nothing. Counting references to the arrays in their
# arguments would cost more than their work, and for the smallest so would passing the arguments.
inner_kernel = kernel(error_model="numpy", **_uncounted())
inlined_kernel = kernel(error_model="numpy", forceinline=True, **_uncounted())


@cache
def _folder_for(module: str) -> str:
    digest = trace_imports([module], with_packages=False).digest
    return str(kernel_folder(f"{digest[:16]}-numba-{numba.__version__}"))


class _PauseTheClock(event.Listener):
    def on_start(self, event: event.Event) -> None:
        clock.pause()

    def on_end(self, event: event.Event) -> None:
        clock.resume()


event.register("numba:compile", _PauseTheClock())
