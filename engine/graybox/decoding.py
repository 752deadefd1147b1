"""Read bytes as text in the encodings that people save: UTF-8, UTF-16, UTF-32 and Windows-1252."""

import codecs
import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain
from typing import IO

_SNIFFED_BYTES = 64
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# By the surrogate that "surrogateescape" gives for each byte. Where Windows-1252 has no character, Latin-1's serves.
_WINDOWS_1252 = {chr(0xDC00 + byte): bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_SURROGATES = re.compile("[\ud800-\udfff]")


def decoded(file: IO[bytes], chunk_size: int, single_bytes: set[str] | None = None) -> Iterator[str]:
    """The text in chunks. Never raises for its content: damaged UTF-16 reads as U+FFFD.

    A byte that is not UTF-8 is read as Windows-1252, and its character is added to `single_bytes`.
    """
    head = b""
    while len(head) < _SNIFFED_BYTES and (more := file.read(chunk_size)):  # a pipe may give a few bytes at a time
        head += more
    encoding = _encoding_of(head[:_SNIFFED_BYTES])
    chunks = chain([head], iter(partial(file.read, chunk_size), b""))
    for text in codecs.iterdecode(chunks, encoding, "surrogateescape" if encoding == "utf-8" else "replace"):
        for escape in () if text.isascii() else set(_SURROGATES.findall(text)):
            text = text.replace(escape, _WINDOWS_1252[escape])
            if single_bytes is not None:
                single_bytes.add(_WINDOWS_1252[escape])
        yield text


def encoded(text: str, single_bytes: Collection[str]) -> bytes:
    """The inverse of `decoded`: UTF-8, except that each of `single_bytes` is its Windows-1252 byte."""
    if not text.isascii():
        text = _SURROGATES.sub("?", text)  # JSON can carry half a surrogate pair, which UTF-8 cannot hold
        for escape, character in _WINDOWS_1252.items():
            if character in single_bytes:
                text = text.replace(character, escape)
    return text.encode(errors="surrogateescape")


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
