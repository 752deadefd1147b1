"""Stream the XML inside an XLSX file, within limits on what it may unpack to."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO
from xml.etree.ElementTree import Element, ParseError
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from defusedxml.ElementTree import iterparse

from graybox.tables.sheets.errors import SheetError

MEGABYTE = 1024 * 1024
MOST_UNPACKED = 512 * MEGABYTE
# Real sheets unpack to some 10 to 30 times their size. Small files are let off, as they do no harm.
MOST_EXPANSION = 100
_ALWAYS_UNPACKED = 16 * MEGABYTE
_LARGEST_ELEMENT = 2 * MEGABYTE
_DEEPEST = 64

# What zipfile and the XML parser raise for a corrupt file, and what a wrong number or reference leads to.
_CORRUPTION_ERRORS = (
    BadZipFile,
    zlib.error,
    ParseError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    LookupError,
    ArithmeticError,
)


@contextmanager
def refusing_corruption() -> Iterator[None]:
    try:
        yield
    except _CORRUPTION_ERRORS as error:
        raise SheetError(
            "The workbook is damaged or incomplete. Open it in a spreadsheet, and save it again."
        ) from error


class Archive:
    def __init__(self, file: IO[bytes]) -> None:
        packed = file.seek(0, 2)
        self._zip = ZipFile(file)
        parts = self._zip.infolist()
        if any(part.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for part in parts):
            raise BadZipFile("Only these methods unpack a little at a time, and XLSX uses no other.")
        # zipfile reads no more of a part than the size that it declares.
        if sum(part.file_size for part in parts) > min(MOST_UNPACKED, max(_ALWAYS_UNPACKED, packed * MOST_EXPANSION)):
            raise SheetError(
                f"The workbook unpacks to more than {MOST_UNPACKED // MEGABYTE} MB, or to more than {MOST_EXPANSION} "
                "times its size. Save the table as CSV UTF-8."
            )
        self.names = frozenset(self._zip.namelist())

    def elements(self, part: str, *wanted: str) -> Iterator[Element]:
        """Each element with one of these names, whole and without namespaces in its tags. Nothing else is kept."""
        with self._zip.open(part) as file:
            ancestors: list[Element] = []
            current: Element | None = None
            source = _LimitedReader(file)
            for event, element in iterparse(source, ("start", "end"), forbid_dtd=True):
                if event == "start":
                    element.tag = element.tag.rpartition("}")[2]
                    if current is None and element.tag in wanted:
                        current = element
                    ancestors.append(element)
                    if len(ancestors) > _DEEPEST:
                        raise ValueError("The XML is nested too deeply.")
                    continue
                ancestors.pop()
                if current is not None and element is current:
                    yield current
                    current = None
                if current is None and ancestors:
                    ancestors[-1].remove(element)
                    source.held = 0


class _LimitedReader:
    """Counts what the parser holds, so that one huge element cannot fill memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.held = 0

    def read(self, size: int = -1) -> bytes:
        data = self._file.read(size)
        self.held += len(data)
        if self.held > _LARGEST_ELEMENT:
            raise SheetError("The workbook has a row or a list of styles too large to read. Save it as CSV UTF-8.")
        return data
