"""A passing fault is one of a network, a server or a shared disk that another try may not meet."""

import errno
from collections.abc import Iterator

_ERRNOS = {errno.EAGAIN, errno.EBUSY, errno.ESTALE, errno.EHOSTUNREACH, errno.ENETUNREACH}
# The libraries of object stores have classes of their own for these, which share no base.
_CLASS_ENDINGS = ("ConnectionError", "ConnectionClosedError", "TimeoutError", "DisconnectedError")


def is_passing(error: BaseException) -> bool:
    """Say whether such a fault lies behind an error. One whose server set a wait is left alone."""
    causes = list(_causes(error))
    return any(map(_passes, causes)) and not any(getattr(c, "retry_after", 0) for c in causes)


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


def _passes(error: BaseException) -> bool:
    response = getattr(error, "response", None)
    details = response.get("ResponseMetadata", {}) if isinstance(response, dict) else {}
    return (
        isinstance(error, ConnectionError | TimeoutError)
        or type(error).__name__.endswith(_CLASS_ENDINGS)
        or (isinstance(error, OSError) and error.errno in _ERRNOS)
        or details.get("HTTPStatusCode") in (429, 500, 502, 503, 504)
    )
