"""A fault that the user can mend is logged once, as its message, and not as tracebacks."""

import logging

from headway.schemas.errors import HeadwayError

_LOGGERS = ("prefect.task_runs", "prefect.flow_runs", "prefect.engine")


def log_errors_plainly() -> None:
    """From now on, Prefect's own records of a `HeadwayError` are made plain. Others are kept."""
    for name in _LOGGERS:
        logging.getLogger(name).addFilter(_plainly)


def _plainly(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    if not isinstance(error, HeadwayError):
        return True
    record.msg, record.args, record.exc_info, record.exc_text = str(error), (), None, None
    is_new = not getattr(error, "is_logged", False)
    vars(error)["is_logged"] = True
    return is_new
