"""Give each way of stopping its own exit status, since click and Python would exit with 1, which means "invalid"."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NoReturn, TextIO

import click

from graybox.errors import GrayboxError
from graybox.findings import printable

NOT_CARRIED_OUT = 2
CRASHED = 70
"""EX_SOFTWARE of sysexits.h."""

# As a shell reports a signal: 128 and its number.
_BY_SIGNAL = 128
_INTERRUPTED = 130
_PIPE_CLOSED = 141


@contextmanager
def exit_statuses() -> Iterator[None]:
    try:
        with _signals_as_exits():
            try:
                yield
            except (SystemExit, click.exceptions.Exit):
                sys.stdout.flush()  # a full disk may show only now
                raise
            sys.stdout.flush()
    except GrayboxError as error:
        _exit(NOT_CARRIED_OUT, "Error: " + "\n".join(map(printable, str(error).split("\n"))))
    except KeyboardInterrupt:
        _exit(_INTERRUPTED, "\nInterrupted.")
    except BrokenPipeError:
        _exit(_PIPE_CLOSED)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error
        _exit(NOT_CARRIED_OUT, printable(f"Error: The command could not finish, and its output is not whole: {cause}."))


@contextmanager
def _signals_as_exits() -> Iterator[None]:
    """So that open files are cleaned up. A signal that is ignored, as under nohup, stays so."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    with ExitStack() as restore:
        for name in ("SIGTERM", "SIGHUP") if is_main_thread else ():
            if (number := getattr(signal, name, None)) and signal.getsignal(number) is signal.SIG_DFL:
                signal.signal(number, _on_signal)
                restore.callback(signal.signal, number, signal.SIG_DFL)
        yield


def _on_signal(number: int, _: object) -> NoReturn:
    _discard(sys.stdout)  # a reader that has stalled must not hold up the exit
    _exit(_BY_SIGNAL + number)


def _exit(status: int, message: str = "") -> NoReturn:
    if message:
        with suppress(OSError):
            click.echo(message, err=True)
    sys.exit(status)


def drop_unwritable_output() -> None:
    """Or Python would try it again as it exits, print a complaint and change the status to 120."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            _discard(stream)


def _discard(stream: TextIO) -> None:
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
