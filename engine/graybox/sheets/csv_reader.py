"""Read a CSV file, working out its encoding and its separator."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import IO

from graybox.decoding import decoded
from graybox.sheets.header import SEARCHED_ROWS, Column, NumberedRow, find_header
from graybox.sheets.problems import HeaderError, SheetError
from graybox.sheets.sheet import Sheet, rows_with_text
from graybox.sheets.splitting import lines_of, split_rows

_CHUNK_SIZE = 64 * 1024
_SAMPLED_LINES = 300
_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "vertical bar"}
_DECLARED_SEPARATOR = re.compile(r' *"?sep=([^\w"])"?[,;\s]*', re.IGNORECASE)
# As the first bytes of each read once they are decoded.
_OTHER_FORMATS = {
    "PK\x03\x04": "an XLSX workbook or another zip archive",
    "\xd0\xcf\x11": "an old Excel workbook (XLS), or one with a password",
    "%PDF-": "a PDF",
    "\x1f‹": "a gzip archive",
    "{\\rtf": "a Word (RTF) document",
    "<?xml": "XML",
    "<!DOCTYPE": "a web page",
    "<html": "a web page",
}


def read_csv(source: bytes | Path | IO[bytes], columns: Sequence[Column], *, header_optional: bool = False) -> Sheet:
    """A file that is passed in must stay open until the sheet has been iterated."""
    lines = lines_of(_text_of(source))
    sample = list(islice(lines, _SAMPLED_LINES))
    if declared := _DECLARED_SEPARATOR.fullmatch(sample[0]):
        separator = declared[1]
        del sample[0]  # a spreadsheet does not count it as a row
    else:
        separator = _separator_of(sample, columns, header_optional)
    rows = split_rows(chain(sample, lines), separator)
    return Sheet(rows, columns, header_optional=header_optional, separator=_SEPARATORS.get(separator, separator))


def _text_of(source: bytes | Path | IO[bytes]) -> Iterator[str]:
    if isinstance(source, Path):
        try:
            with source.open("rb") as file:
                yield from _text_of(file)
        except OSError as error:
            raise SheetError(f"Cannot read {source}: {error.strerror}.") from error
        return
    chunks = decoded(io.BytesIO(source) if isinstance(source, bytes) else source, _CHUNK_SIZE)
    head = next(chunks)
    for start, kind in _OTHER_FORMATS.items():
        if head.startswith(start):
            raise SheetError(f"This file is {kind}. Open the table in a spreadsheet, and save it as CSV UTF-8.")
    yield head
    yield from chunks


def _separator_of(sample: list[str], columns: Sequence[Column], header_optional: bool) -> str:
    """The one that reveals the most of the header or, failing that, splits the most rows."""
    fits = {separator: _fit(_first_rows(sample, separator), columns, header_optional) for separator in _SEPARATORS}
    best, second, *_ = sorted(fits, key=fits.__getitem__, reverse=True)
    _, columns_found, _, rows_split = fits[best]
    if fits[best] == fits[second] and columns_found and rows_split:
        raise SheetError(
            f"The columns could be separated by a {_SEPARATORS[best]} or by a {_SEPARATORS[second]}. "
            f'Add a first line that says which, such as "sep={best}".'
        )
    return best


def _first_rows(sample: list[str], separator: str) -> list[NumberedRow]:
    rows: list[NumberedRow] = []
    with suppress(SheetError):  # a wrong separator, or the end of the sample, can leave a quote open
        for row in islice(rows_with_text(split_rows(sample, separator)), SEARCHED_ROWS):
            rows.append(row)
    return rows


def _fit(rows: list[NumberedRow], columns: Sequence[Column], header_optional: bool) -> tuple[bool, int, bool, int]:
    rows_split = sum(len(cells) > 1 for _, cells in rows)
    try:
        header = find_header(rows, columns, optional=header_optional)
    except HeaderError:
        return False, 0, False, rows_split
    except SheetError:  # the header is there, and reading it will say what is wrong with it
        return True, len(columns), True, rows_split
    if not header.headings and not rows_split:  # any text is a bare table of one column, if it is not split
        return False, 0, False, 0
    return bool(header.headings), len(header.places), header.width > 1, rows_split
