"""Keep what is slow to make in `__pycache__`, as Python does with bytecode. That folder is as trusted as this code.

If it cannot be written, each process makes the thing again.
"""

import hashlib
import os
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import IO, Any, TypeVar

import lark

T = TypeVar("T")

_PACKAGE = Path(__file__).parent
FOLDER = _PACKAGE / "__pycache__"


def kept(
    name: str,
    source: str,
    make: Callable[[], T],
    save: Callable[[T, IO[bytes]], object] = pickle.dump,
    load: Callable[[Any], T] = pickle.load,
) -> T:
    """What `make` gave before under this name, if the source and this package are as they were then."""
    path, stamp = FOLDER / f"{_digest(name)[:8].hex()}.kept", _digest(_package_state() + source)
    with suppress(Exception), path.open("rb") as file:  # a missing or damaged one is made again
        if file.read(len(stamp)) == stamp:
            return load(file)
    made = make()
    unfinished = path.with_suffix(f".{os.getpid()}.{threading.get_ident()}")
    with suppress(OSError):
        FOLDER.mkdir(exist_ok=True)
        try:
            with unfinished.open("wb") as out:
                out.write(stamp)
                save(made, out)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)
    return made


@cache
def _package_state() -> str:
    files = sorted(path for path in _PACKAGE.iterdir() if path.suffix in (".py", ".lark"))
    return f"{lark.__version__}{[_digest(path.read_text('utf-8')) for path in files]}"


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="surrogatepass")).digest()
