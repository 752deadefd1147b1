"""Turn a file, as people save it, into chunks of text whose lines end in a line feed."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from graybox.decoding import decoded
from graybox.errors import GrayboxError

X12Input = str | bytes | bytearray | Path | IO[bytes]

CHUNK_SIZE = 256 * 1024


class DecodedText:
    """A source's text, to be iterated once. Raises GrayboxError at once if the source cannot be X12 at all."""

    def __init__(self, source: X12Input) -> None:
        if not isinstance(source, str | bytes | bytearray | Path) and not hasattr(source, "read"):
            raise GrayboxError(f"X12 must be given as str, bytes, Path or a binary file, not {type(source).__name__}.")
        if isinstance(source, io.TextIOBase):
            raise GrayboxError('The file is open as text. Open it with "rb", so that Graybox can tell its encoding.')
        if isinstance(source, Path):
            _opened(source).close()
        self._source = source
        self.single_bytes: set[str] = set()
        """The characters beyond ASCII that have so far come as one byte each. A reply sends them back that way."""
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
                yield from decoded(file, CHUNK_SIZE, self.single_bytes)
        else:
            stream = io.BytesIO(source) if isinstance(source, bytes | bytearray) else source
            yield from decoded(stream, CHUNK_SIZE, self.single_bytes)


def _opened(path: Path) -> IO[bytes]:
    try:
        return path.open("rb")
    except OSError as error:
        raise GrayboxError(f"Cannot read {path}: {error.strerror}.") from error
