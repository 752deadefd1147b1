"""Read plain text, as the tools that take it out of PDF and Word files write it.

A table's cells may be set apart by tabs, by runs of spaces or by Markdown's bars, or each may have a line of its own.
Markdown's and HTML's markup is removed, and so are the foreign letters that text recognition puts for Latin ones.
"""

import html
import re
from collections.abc import Iterator
from io import BytesIO
from itertools import zip_longest

from graybox.decoding import decoded
from graybox.importing import limits
from graybox.importing.errors import DocumentError
from graybox.importing.limits import Progress
from graybox.importing.printed import Location
from graybox.importing.readers.rows import CHARACTER_WIDTH, Cell, Document, Row, tidy

_COLUMN_WIDTH = 72
# Two spaces part cells, unless they follow a sentence.
_SPACED_CELL = re.compile(r"\S+(?:(?: |(?<=[a-z)][.?!])  )\S+)*")
_TABLE_RULE = re.compile(r"[-|:+=_\s]{4,}")
_BLOCK_TAG = re.compile(r"</?(?:p|br|li|ul|ol)\b[^<>]{0,80}>")
_INLINE_MARKUP = re.compile(r"</?(?:u|b|i|em|strong|su[bp]|del|span)>|\[bookmark: [^\]]{0,80}\]|\[image: [^\]]{0,80}\]")
# X12 has asterisks too, but never at the start of a word.
_STARRED = re.compile(r"(?<!\S)\*\*(?=[^\s*])((?:[^*]|\\\*){1,300}?)\*\*(?![\w*])")
_HALF_STARRED = re.compile(r"\*\*([^*]+)|([^*]+)\*\*")
_HEADING = re.compile(r"#{1,6} ")
_LOOKALIKES = str.maketrans("АВСЕНІКМОРТХΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABCEHIKMOPTXABEZHIKMNOPTYX")  # noqa: RUF001


def lines_of(data: bytes) -> list[str]:
    text = "".join(decoded(BytesIO(data), limits.MEGABYTE))
    if sum(not (c.isprintable() or c.isspace()) for c in text[:4096]) > 40:
        raise DocumentError("The file is not text, nor a PDF, DOCX or RTF document. Save it as one of those.")
    return [line.rstrip(" ") for line in re.split(r"\r*\n|\r", text.removeprefix("\ufeff").replace("\xa0", " "))]


def read_text(data: bytes, progress: Progress) -> Document:
    lines = lines_of(data)
    if len(lines) > 5 * limits.MAX_ROWS:
        raise DocumentError(f"The document has more than {limits.MAX_ROWS:,} lines. Split it, and import each part.")
    filled = [line for line in lines if line]
    # Only where each cell has a line of its own is a lone tab common: it is an empty cell.
    cell_a_line = sum(line == "\t" for line in filled) > len(filled) / 10
    rows = list(_cell_a_line_rows(lines) if cell_a_line else _rows(lines))
    if not cell_a_line:
        # Text that keeps a page's look does so with spaces alone.
        aligned = sum("   " in line and "\t" not in line and line[0] != "|" for line in filled) > len(filled) / 3
        for row in rows:
            row.columns = "measured" if aligned else "scanned"
    progress(1, 1)
    return Document(rows, wrapped=not cell_a_line)


def _rows(lines: list[str]) -> Iterator[Row]:
    page = int(any("\f" in line for line in lines))
    spaced = False
    for number, line in enumerate(lines, 1):
        page += line.count("\f")
        line = line.replace("\f", "")
        if line.startswith("|") and line.rstrip().endswith("|"):
            pieces = _in_columns(line.rstrip()[1:-1].split("|"))
        elif "\t" in line:
            pieces = _in_columns(line.split("\t"))
        else:
            pieces = [(cell.start() * CHARACTER_WIDTH, cell[0]) for cell in _SPACED_CELL.finditer(line)]
        for row in () if _TABLE_RULE.fullmatch(line) else _rows_of(pieces, number):
            row.page, row.spaced = page, spaced
            yield row
        spaced = not line.strip()


def _cell_a_line_rows(lines: list[str]) -> Iterator[Row]:
    """A cell starts with a tab, and a row ends with an empty line. A line with no tab goes on with the last cell."""
    cells: list[str] = []
    start = blanks = 0
    left = 0.0
    for number, line in enumerate([*lines, ""], 1):
        is_cell = line.startswith("\t") and "\t" not in line[1:]
        # A paragraph that is only an indented label looks like a cell, when a table comes right after it.
        after_label = len(cells) == 1 and cells[0].endswith(":") and line.endswith(":")
        if cells and (not is_cell or after_label):
            yield from _rows_of(_in_columns(["", *cells]), start)
            left, cells = len(cells) * _COLUMN_WIDTH, []
        if is_cell:
            start = start if cells else number
            cells.append(line[1:])
        elif line.strip():
            left = 0 if blanks > 1 or "\t" in line else left
            yield from _rows_of([(left + x, text) for x, text in _in_columns(line.split("\t"))], number)
        blanks = 0 if line else blanks + 1


def _in_columns(texts: list[str]) -> list[tuple[float, str]]:
    return [(column * _COLUMN_WIDTH, text) for column, text in enumerate(texts)]


def _rows_of(pieces: list[tuple[float, str]], line: int) -> Iterator[Row]:
    """One row, or more if a cell holds several of HTML's paragraphs."""
    columns = [[cell for part in _BLOCK_TAG.split(text) if (cell := _cell(part, left))] for left, text in pieces]
    for cells in zip_longest(*columns):
        yield Row([cell for cell in cells if cell], Location("line", line), "tabbed")


def _cell(marked: str, left: float) -> Cell | None:
    text = tidy(_INLINE_MARKUP.sub("", marked))
    if not text:
        return None
    heading = _HEADING.match(text)
    text = text[heading.end() :] if heading else text
    bold = bool(heading or _STARRED.fullmatch(text))
    text = _STARRED.sub(r"\1", text)
    if half := _HALF_STARRED.fullmatch(text):
        text, bold = half[1] or half[2], True
    text = re.sub(r"&(?:amp|lt|gt|quot|nbsp|#\d{2,5});", lambda entity: html.unescape(entity[0]), text)
    text = tidy(text.replace("\\*", "*"))
    if not text.isascii():
        text = " ".join(latin if (latin := word.translate(_LOOKALIKES)).isascii() else word for word in text.split())
    return Cell(text, left, left + len(text) * CHARACTER_WIDTH, bold=bold) if text else None
