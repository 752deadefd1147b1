"""One attempt at leased work, and what follows if it fails.

A worker makes its attempts in a child process, since nothing less can stop a plugin's function that hangs. The child
tells its parent what it holds and that it is getting on, and the parent renews the lease or kills the child.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from copy import copy
from typing import Any, NamedTuple, TypeVar

from django.conf import settings

from graybox_guides.background.faults import cause_of, log_failure
from graybox_guides.background.leases import LeaseLostError, Work, leased, postpone
from graybox_guides.background.models import Leased

_Item = TypeVar("_Item")

_SECONDS_BETWEEN_REPORTS = 0.25


class Held(NamedTuple):
    work: Leased
    give_up: Callable[[Any, str], None]


_held: list[Held] = []
"""The innermost last: long work gives way to short work, and keeps its lease meanwhile."""
_listeners: list[Callable[[list[Held]], None]] = []


def report_progress_to(listener: Callable[[list[Held]], None]) -> None:
    """It is called with all that this process holds, whenever that changes or gets on."""
    _listeners.append(listener)


def attempt(work: Work, do: Callable[[], None], give_up: Callable[[Work, str], None]) -> None:
    """`give_up` ends the work for good. It is given what went wrong, as a sentence without its subject.

    It has to be a module's own function, since the parent process calls it when `do` hangs.
    """
    with suppress(LeaseLostError):
        if work.attempts > settings.GRAYBOX_JOB_ATTEMPTS:
            give_up(work, _out_of_attempts("the worker stopped"))
            return
        _held.append(Held(copy(work), give_up))  # a copy, without all that the attempt will attach to it
        try:
            _report()
            do()
        except Exception as error:  # noqa: BLE001 - whatever it is, it must not stop other work
            if not leased(work).exists():  # work that was cancelled meanwhile has lost its files, which is no failure
                return
            log_failure(work, error)
            if work.attempts >= settings.GRAYBOX_JOB_ATTEMPTS:
                give_up(work, _out_of_attempts(cause_of(error)))
            else:
                postpone(work)
        finally:
            _held.pop()
            _report()


def with_progress(items: Iterable[_Item]) -> Iterator[_Item]:
    """Each item that is taken starts the time limit again, so only work that is stuck runs into it."""
    report_at = 0.0
    for item in items:
        if (now := time.monotonic()) > report_at:
            report_at = now + _SECONDS_BETWEEN_REPORTS
            _report()
        yield item


def _report() -> None:
    for listener in _listeners:
        listener(_held)


def _out_of_attempts(cause: str) -> str:
    return f"failed on each of {settings.GRAYBOX_JOB_ATTEMPTS} attempts. The last time: {cause}."
