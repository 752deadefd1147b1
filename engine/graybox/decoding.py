"""Read bytes as text in the encodings that people save: UTF-8, UTF-16, UTF-32 and Windows-1252."""

import codecs
from collections.abc import Iterator
from functools import partial
from typing import IO

_SNIFFED_BYTES = 64
_WINDOWS_FALLBACK = "graybox-windows-1252"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _read_as_windows(error: UnicodeError) -> tuple[str, int]:
    """Read a byte that is not UTF-8 as Windows-1252, or as Latin-1 where Windows leaves it undefined."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_WINDOWS_FALLBACK, _read_as_windows)


def decoded(file: IO[bytes], chunk_size: int) -> Iterator[str]:
    """The text in chunks. Never raises for its content: damaged UTF-16 reads as U+FFFD."""
    head = b""
    while len(head) < _SNIFFED_BYTES and (more := file.read(chunk_size)):  # a pipe may give a few bytes at a time
        head += more
    encoding = _encoding_of(head[:_SNIFFED_BYTES])
    decoder = codecs.getincrementaldecoder(encoding)(_WINDOWS_FALLBACK if encoding == "utf-8" else "replace")
    yield decoder.decode(head)
    for chunk in iter(partial(file.read, chunk_size), b""):
        yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True)


def _encoding_of(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a NUL in every other byte.
    even, odd = head[0::2], head[1::2]
    if odd and 0 not in even and odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    if odd and 0 not in odd and even.count(0) > len(even) / 2:
        return "utf-16-be"
    return "utf-8"
