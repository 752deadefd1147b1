"""Tell of an error without its message, which may hold a customer's data."""

import logging
import os
import traceback

logger = logging.getLogger("graybox.jobs")


def cause_of(error: Exception) -> str:
    return os.strerror(error.errno) if isinstance(error, OSError) and error.errno else type(error).__name__


def log_failure(what: object, error: Exception) -> None:
    logger.error("Failed at %s: %s\n%s", what, cause_of(error), "".join(traceback.format_tb(error.__traceback__)))
