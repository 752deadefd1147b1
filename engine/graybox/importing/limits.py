"""What one document may cost. docs/importing.md states these limits."""

from collections.abc import Callable

MEGABYTE = 1024 * 1024

MAX_BYTES = 50 * MEGABYTE
MAX_PAGES = 2_000
MAX_UNPACKED_BYTES = 150 * MEGABYTE
MAX_ROWS = 200_000
MAX_SECONDS = 180
MAX_MEMORY_BYTES = 2048 * MEGABYTE

Progress = Callable[[int, int], None]
"""Is told how many steps are done, and how many there are. A PDF's steps are its pages."""


def no_progress(done: int, total: int) -> None:
    """For a caller that shows none."""
