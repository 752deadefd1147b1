"""Turn a file, as people save it, into chunks of text whose lines end in a line feed."""

import codecs
import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO

from graybox.errors import GrayboxError

Source = str | bytes | bytearray | Path | IO[bytes]

CHUNK_SIZE = 256 * 1024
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


class DecodedText:
    """A source's text, to be iterated once. Raises GrayboxError at once if the source cannot be X12 at all."""

    def __init__(self, source: Source) -> None:
        if not isinstance(source, str | bytes | bytearray | Path) and not hasattr(source, "read"):
            raise GrayboxError(f"X12 must be given as str, bytes, Path or a binary file, not {type(source).__name__}.")
        if isinstance(source, io.TextIOBase):
            raise GrayboxError('The file is open as text. Open it with "rb", so that Graybox can tell its encoding.')
        if isinstance(source, Path):
            _opened(source).close()
        self._source = source
        self._newlines = io.IncrementalNewlineDecoder(None, translate=True)

    @property
    def line_ending(self) -> str:
        """The line ending of the source so far, for a reply to use."""
        seen = self._newlines.newlines
        return seen if isinstance(seen, str) else "\n"

    def __iter__(self) -> Iterator[str]:
        for chunk in self._chunks():
            yield self._newlines.decode(chunk)
        yield self._newlines.decode("", final=True)

    def _chunks(self) -> Iterator[str]:
        source = self._source
        if isinstance(source, str):
            yield from (source[start : start + CHUNK_SIZE] for start in range(0, len(source), CHUNK_SIZE))
        elif isinstance(source, Path):
            with _opened(source) as file:
                yield from _decoded(file)
        else:
            yield from _decoded(io.BytesIO(source) if isinstance(source, bytes | bytearray) else source)


def _opened(path: Path) -> IO[bytes]:
    try:
        return path.open("rb")
    except OSError as error:
        raise GrayboxError(f"Cannot read {path}: {error.strerror}.") from error


def _decoded(file: IO[bytes]) -> Iterator[str]:
    head = b""
    while len(head) < _SNIFFED_BYTES and (more := file.read(CHUNK_SIZE)):  # a pipe may give a few bytes at a time
        head += more
    encoding = _encoding_of(head[:_SNIFFED_BYTES])
    decoder = codecs.getincrementaldecoder(encoding)(_WINDOWS_FALLBACK if encoding == "utf-8" else "replace")
    yield decoder.decode(head)
    for chunk in iter(partial(file.read, CHUNK_SIZE), b""):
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
