"""Read a CSV file, working out its separator.

Rows are split here because the csv module either refuses a blank beside a quote, or lets an unclosed quote swallow the
rows below it.
"""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import IO

from graybox.decoding import decoded
from graybox.tables.sheets.errors import HeaderError, SheetError
from graybox.tables.sheets.header import SEARCHED_ROWS, NumberedRow, SheetColumn, find_header
from graybox.tables.sheets.sheet import Sheet, rows_with_text

_CHUNK_SIZE = 64 * 1024
_SAMPLED_LINES = 300
_LONGEST_ROW = 100_000
_MOST_LINES_IN_A_ROW = 200
_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "vertical bar"}
_DECLARED_SEPARATOR = re.compile(r' *"?sep=([^\w"])"?[,;\s]*', re.IGNORECASE)
# As the first bytes of each read once they are decoded.
_OTHER_FORMATS = {
    "\xd0\xcf\x11": "an old Excel workbook (XLS), or one with a password",
    "%PDF-": "a PDF",
    "\x1f‹": "a gzip archive",
    "{\\rtf": "a Word (RTF) document",
    "<?xml": "XML",
    "<!DOCTYPE": "a web page",
    "<html": "a web page",
}


def read_csv(file: IO[bytes], columns: Sequence[SheetColumn], *, header_optional: bool = False) -> Sheet:
    lines = _lines_of(_text_of(file))
    sample = list(islice(lines, _SAMPLED_LINES))
    if declared := _DECLARED_SEPARATOR.fullmatch(sample[0]):
        separator = declared[1]
        del sample[0]  # a spreadsheet does not count it as a row
    else:
        separator = _separator_of(sample, columns, header_optional)
    rows = _split_rows(chain(sample, lines), separator)
    return Sheet(rows, columns, header_optional=header_optional, separator=_SEPARATORS.get(separator, separator))


def _text_of(file: IO[bytes]) -> Iterator[str]:
    chunks = decoded(file, _CHUNK_SIZE)
    head = next(chunks, "")
    for start, kind in _OTHER_FORMATS.items():
        if head.startswith(start):
            raise SheetError(f"This file is {kind}. Open the table in a spreadsheet, and save it as XLSX or CSV UTF-8.")
    yield head
    yield from chunks


def _separator_of(sample: list[str], columns: Sequence[SheetColumn], header_optional: bool) -> str:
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
        for row in islice(rows_with_text(_split_rows(sample, separator)), SEARCHED_ROWS):
            rows.append(row)
    return rows


def _fit(rows: list[NumberedRow], columns: Sequence[SheetColumn], header_optional: bool) -> tuple[bool, int, bool, int]:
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


def _lines_of(chunks: Iterable[str]) -> Iterator[str]:
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    rest, count = "", 0
    for chunk in chunks:
        *lines, rest = (rest + newlines.decode(chunk.replace("\ufeff", ""))).split("\n")
        for line in lines:
            count += 1
            yield _checked(line, count)
        _checked(rest, count + 1)
    yield _checked(rest.removesuffix("\x1a"), count + 1)  # the end-of-file mark that DOS tools append


def _checked(line: str, number: int) -> str:
    if "\0" in line:
        raise SheetError(f"Line {number} is not text, so this is not a CSV file. Save the table as CSV UTF-8.")
    if line in ("```", "```csv"):  # pasted with the table from a chat or a wiki
        return ""
    if len(line) > _LONGEST_ROW:
        raise SheetError(f"Line {number} is longer than {_LONGEST_ROW:,} characters. Save the table as CSV UTF-8.")
    return line


def _split_rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    blanks = r"[^\S\t]*+" if separator == "\t" else r"\s*+"
    quoted = re.compile(rf'{blanks}(=?)"((?:[^"]++|"")*+)("?){blanks}')
    remaining = iter(lines)
    for number, line in enumerate(remaining, 1):
        yield _split_quoted(line, remaining, separator, quoted, number) if '"' in line else line.split(separator)


def _split_quoted(text: str, more: Iterator[str], separator: str, quoted: re.Pattern[str], number: int) -> list[str]:
    cells: list[str] = []
    at, line_count = 0, 1
    while at <= len(text):
        match = quoted.match(text, at)
        if match and not match[3]:
            line = next(more, None)
            line_count += 1
            if line is None or line_count > _MOST_LINES_IN_A_ROW or len(text) > _LONGEST_ROW:
                raise _stray_quote(number)
            text += "\n" + line
            continue
        end = text.find(separator, match.end() if match else at)
        end = len(text) if end < 0 else end
        cell = text[at:end]
        if match and match.end() == end:
            cells.append(cell if match[1] else match[2].replace('""', '"'))
        elif match and (separator in cell or "\n" in cell or cell.rstrip().endswith('"')):
            raise _stray_quote(number)
        else:
            cells.append(cell)  # any quotes are part of the text, as in: "Green" rate
        at = end + 1
    return cells


def _stray_quote(number: int) -> SheetError:
    return SheetError(
        f"Row {number} opens a double quote that is not closed at the end of its cell. "
        'Close it, and write any quote inside the value twice ("").'
    )
