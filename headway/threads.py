"""Work that mostly waits on a disk or a network is shared among threads, if they can be had."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

Item = TypeVar("Item")
Value = TypeVar("Value")


def each_in_threads(call: Callable[[Item], Value], items: Sequence[Item], most: int) -> list[Value]:
    """Call a function for every item, keeping their order, in at most so many threads.

    The caller's thread is one of them. So the work is done even under a limit on memory or on
    processes that allows no other, where the standard library's pool would fail.
    """
    values: dict[int, Value] = {}
    errors: list[BaseException] = []
    places = iter(range(len(items)))

    def work() -> None:
        try:
            while not errors and (place := next(places, None)) is not None:
                values[place] = call(items[place])
        except BaseException as error:
            errors.append(error)

    helpers = []
    with suppress(RuntimeError):
        for _ in range(min(most, len(items)) - 1):
            (helper := threading.Thread(target=work, daemon=True)).start()
            helpers.append(helper)
    work()
    for helper in helpers:
        helper.join()
    if errors:
        raise errors[0]
    return [values[place] for place in range(len(items))]
