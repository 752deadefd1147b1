"""Run a function in a child process, so that a document that hangs or crashes its reader cannot harm the caller.

The child is a plain subprocess: multiprocessing refuses to start one from a Celery worker, and imports the caller's
main module again. The two speak in pickles, over the child's standard input and output.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar, cast

from graybox.errors import GrayboxError
from graybox.importing import limits
from graybox.importing.errors import DocumentError
from graybox.importing.limits import Progress, no_progress

T = TypeVar("T")

# The caller's path comes first, so that the child finds the same modules.
_CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from graybox.importing.isolation import _serve; _serve()"
)
_ADVICE = "Save or print it again, or split it, and import that."


def run_isolated(function: Callable[..., T], *arguments: object, progress: Progress | None = None) -> T:
    """The result of `function(*arguments, progress)`, within the limits on time and memory.

    The function must be importable by name. A GrayboxError that it raises is raised here. Any other failure becomes a
    DocumentError, with the child's traceback as a note.
    """
    seconds = limits.MAX_SECONDS
    expired = threading.Event()
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _CHILD], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        assert child.stdin
        assert child.stdout

        def expire() -> None:
            expired.set()
            child.kill()

        timer = threading.Timer(seconds, expire)
        timer.start()
        try:
            with suppress(BrokenPipeError), child.stdin:
                pickle.dump(sys.path, child.stdin)
                pickle.dump((function, arguments, seconds, limits.MAX_MEMORY_BYTES), child.stdin)
            kind, value = _outcome(child.stdout, progress or no_progress)
        finally:
            timer.cancel()
            child.kill()
    if kind == "result":
        return cast(T, value)
    if kind == "error":
        raise value
    if expired.is_set():
        raise DocumentError(f"Reading the document took more than {seconds:g} seconds. {_ADVICE}")
    error = DocumentError(f"The reader failed on this document, which may be damaged. {_ADVICE}")
    error.add_note(value)
    raise error


def _outcome(messages: IO[bytes], progress: Progress) -> tuple[str, Any]:
    while True:
        try:
            kind, value = pickle.load(messages)
        except (EOFError, pickle.UnpicklingError):
            return "crash", "The process ended without an answer."
        if kind != "progress":
            return kind, value
        progress(*value)


def _serve() -> None:
    messages = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the messages

    def send(kind: str, value: object) -> None:
        messages.write(pickle.dumps((kind, value)))
        messages.flush()

    try:
        function, arguments, seconds, memory = pickle.load(sys.stdin.buffer)
        _limit_resources(seconds, memory)
        send("result", function(*arguments, lambda done, total: send("progress", (done, total))))
    except GrayboxError as error:
        send("error", error)
    except MemoryError:
        megabytes = limits.MAX_MEMORY_BYTES // limits.MEGABYTE
        send("error", DocumentError(f"Reading the document needs more than {megabytes:,} MB of memory. {_ADVICE}"))
    except Exception:  # noqa: BLE001 - reported to the caller
        send("crash", traceback.format_exc())


def _limit_resources(seconds: float, memory: int) -> None:
    """The limit on processor time ends a child whose caller was killed."""
    if sys.platform != "win32":
        import resource

        for kind, most in ((resource.RLIMIT_CPU, int(seconds) + 5), (resource.RLIMIT_DATA, memory)):
            with suppress(ValueError, OSError):  # the system's own limit is lower already
                resource.setrlimit(kind, (most, most))
