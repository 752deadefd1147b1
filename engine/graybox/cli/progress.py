"""Show how far a long file has been read, on a terminal only."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, BinaryIO, cast

from graybox.findings import printable

_LONG_FILE = 2_000_000


@contextmanager
def with_progress(file: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    size = os.fstat(file.fileno()).st_size if sys.stderr.isatty() else 0
    if size < _LONG_FILE:
        yield file
        return
    from rich import progress  # only a long run can spare the time that this takes
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TimeRemainingColumn(),
    )
    # Output to the same terminal must pass through the bar's console, or the two would overwrite each other.
    console = Console(stderr=True, soft_wrap=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        yield bar.wrap_file(cast("BinaryIO", file), size, description=printable(name))
