"""Log where an error happened, but never its message, which may quote a customer's data."""

import logging
import os
import traceback
from collections.abc import Mapping
from copy import copy


def whereabouts(error: BaseException) -> str:
    """The type and the stack of the error, and of each that led to it."""
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in chain:
        chain.append(link)
        link = link.__cause__ or link.__context__
    return "Caused by ".join(f"{_name(each)}\n{''.join(traceback.format_tb(each.__traceback__))}" for each in chain)


def _name(error: BaseException) -> str:
    code = getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None)
    if isinstance(error, OSError) and isinstance(error.errno, int):
        code = os.strerror(error.errno)
    return f"{type(error).__module__}.{type(error).__qualname__}" + (f" ({code})" if code else "")


class DiscreetFormatter(logging.Formatter):
    """For the records of Django, waitress and Celery, which would each print an error's message."""

    def format(self, record: logging.LogRecord) -> str:
        error = record.exc_info[1] if record.exc_info else None
        record = copy(record)
        if isinstance(record.args, Mapping):
            record.args = {**record.args, "exc": _name(error) if error else "an error"}  # Celery's name for it
        elif record.args:
            record.args = tuple(_name(each) if isinstance(each, BaseException) else each for each in record.args)
        if error is not None:
            if said := str(error):
                record.msg, record.args = record.getMessage().replace(said, _name(error)), None
            record.exc_info, record.exc_text = None, whereabouts(error).rstrip()
        return super().format(record)
