"""Open the files that commands write, such as those that `--ack` and `--reject` name."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING

from graybox.errors import GrayboxError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


@contextmanager
def opened_for_output(name: str) -> Iterator[IO[bytes]]:
    """`-` is standard output. A file changes only if all goes well, so a gateway never picks up half a reply."""
    if name == "-":
        yield sys.stdout.buffer
        return
    path = Path(name)
    # A link, such as /dev/stdout, or a pipe must be written to and never replaced.
    is_special = path.is_symlink() or (path.exists() and not path.is_file())
    draft = path if is_special else path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with io.BufferedWriter(_NamedFile(draft, path)) as file:
            yield file
        if not is_special:
            with _naming(path):
                draft.replace(path)
    finally:
        if not is_special:
            with suppress(OSError):
                draft.unlink()


class _NamedFile(io.FileIO):
    """Its errors name the user's file. Those of other files that are open at the time are not blamed on it."""

    def __init__(self, path: Path, shown_as: Path) -> None:
        self._shown_as = shown_as
        with _naming(shown_as):
            super().__init__(path, "w")

    def write(self, content: "ReadableBuffer", /) -> int:
        with _naming(self._shown_as):
            return super().write(content)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise GrayboxError(f"Cannot write {path}: {error.strerror}.") from error
