"""Where the parser caches what is slow to make: a folder of the user's, which is safe to delete."""

import hashlib
import os
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


def cache_file(name: str) -> Path | None:
    """None if the folder cannot be written, in which case each process does the work again."""
    folder = user_cache_path("graybox", appauthor=False) / _parser_version()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return None
    return folder / name if os.access(folder, os.W_OK) else None


@cache
def _parser_version() -> str:
    """Two installations may share the user's folder, and neither may read what the other's parser made."""
    files = sorted(path for path in Path(__file__).parent.iterdir() if path.suffix in (".py", ".lark"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
