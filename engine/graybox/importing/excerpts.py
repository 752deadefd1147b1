"""The part of a document around a location, to show beside what was made of it.

Both functions take untrusted files, so they read in a child process. That also makes them safe to call from several
threads, which PDFium is not.
"""

import struct
import zlib
from contextlib import closing

from graybox.importing.errors import DocumentError
from graybox.importing.isolation import run_isolated
from graybox.importing.limits import Progress
from graybox.importing.readers import format_of, missing_extra, read_document
from graybox.importing.readers.text import lines_of

_LONGEST_SIDE = 1400
_LONGEST_LINE = 2000


def page_picture(data: bytes, page: int) -> bytes:
    """A page of a PDF, counted from 1, as a PNG."""
    if format_of(data) != "PDF":
        raise DocumentError("Only a PDF has pictures of its pages.")
    return run_isolated(_page_picture, data, page)


def text_around(data: bytes, line: int, reach: int = 20) -> list[tuple[int, str]]:
    """That line of any other document, and so many on each side that are not empty, each with its number."""
    if format_of(data) == "PDF":
        raise DocumentError("A PDF has pages, not lines.")
    return run_isolated(_text_around, data, line, reach)


def _text_around(data: bytes, line: int, reach: int, progress: Progress) -> list[tuple[int, str]]:
    if format_of(data) == "text":
        texts = [text.replace("\f", "").rstrip() for text in lines_of(data)]
    else:
        texts = ["\t".join(cell.text for cell in row.cells) for row in read_document(data).rows]
    lines = [(number, text[:_LONGEST_LINE]) for number, text in enumerate(texts, 1) if text]
    middle = sum(number < line for number, _ in lines)
    return lines[max(middle - reach, 0) : middle + reach + 1]


def _page_picture(data: bytes, number: int, progress: Progress) -> bytes:
    try:
        from graybox.importing.readers.pdf import opened
    except ModuleNotFoundError as error:
        raise missing_extra() from error

    with opened(data) as pdf:
        if not 1 <= number <= len(pdf):
            raise DocumentError(f"The PDF has no page {number}: its last is {len(pdf)}.")
        with closing(pdf[number - 1]) as page:
            bitmap = page.render(scale=_LONGEST_SIDE / max(*page.get_size(), 1), rev_byteorder=True)
            return _png(bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride, bitmap.n_channels)


def _png(pixels: bytes, width: int, height: int, stride: int, channels: int) -> bytes:
    """A PNG is three chunks, which is too little to install an imaging library for."""

    def chunk(kind: bytes, content: bytes) -> bytes:
        return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))

    header = struct.pack(">IIBBBBB", width, height, 8, 2 if channels == 3 else 6, 0, 0, 0)
    lines = b"".join(b"\0" + pixels[start : start + width * channels] for start in range(0, height * stride, stride))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(lines)) + chunk(b"IEND", b"")
