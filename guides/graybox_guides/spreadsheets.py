"""Write tables that open safely in a spreadsheet: no cell becomes a formula, and none loses its leading zeros.

They read back the same, except that blanks around a cell are dropped and a control character becomes a blank.
"""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from graybox.tables import needs_marking, trimmed

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_NOT_IN_TITLES = re.compile(r"[\\/*?:\[\]\s]+")
_LONGEST_TITLE = 31
_MEASURED_ROWS = 200
_NARROWEST, _WIDEST = 10, 70
_BOLD = Font(name="Calibri", size=11, bold=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def write_csv(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """Lines to send as UTF-8. A cell that a spreadsheet would change gets an apostrophe, which reading removes."""
    yield "\ufeff"  # without it, Excel reads Windows-1252
    for row in rows:
        yield ",".join(map(_csv_cell, row)) + "\r\n"


def write_xlsx(sheets: Mapping[str, Iterable[Sequence[str]]]) -> bytes:
    """The first row of each sheet is its header. Excel's limit cuts a cell at 32,767 characters."""
    workbook = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(_title(name, workbook.sheetnames))
        rest = iter(rows)
        first = list(islice(rest, _MEASURED_ROWS))
        for place in range(max(map(len, first), default=0)):
            longest = max(len(line) for row in first if place < len(row) for line in row[place].split("\n"))
            column = sheet.column_dimensions[get_column_letter(place + 1)]
            column.width = min(max(longest + 3, _NARROWEST), _WIDEST)
            column.number_format = "@"  # so that rows typed in later keep their zeros too
        sheet.freeze_panes = "A2"
        for index, row in enumerate(chain(first, rest)):
            sheet.append([_xlsx_cell(sheet, text, is_heading=index == 0) for text in row])
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def _harmless(text: str) -> str:
    return trimmed(_CONTROLS.sub(" ", text.replace("\r\n", "\n").replace("\r", "\n")))


@lru_cache(maxsize=256)  # most cells of a long file repeat one just above
def _csv_cell(text: str) -> str:
    text = _harmless(text)
    text = "'" * needs_marking(text) + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;|\t\n]', text) else text


def _xlsx_cell(sheet: Worksheet, text: str, *, is_heading: bool) -> Cell:
    text = _harmless(text)
    cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", text))
    cell.data_type = "s"  # openpyxl takes a leading "=" for a formula
    cell.number_format = "@" if len(text) < 256 else "General"  # older Excel shows longer Text cells as ####
    cell.alignment = _WRAPPED
    cell.quotePrefix = needs_marking(text)
    if is_heading:
        cell.font = _BOLD
    return cell


def _title(name: str, taken: Sequence[str]) -> str:
    """A name that Excel accepts, and that no other sheet has."""
    title = stem = _NOT_IN_TITLES.sub(" ", _harmless(name))[:_LONGEST_TITLE].strip(" '") or "Sheet"
    count = 1
    while title.lower() in map(str.lower, taken):
        count += 1
        title = f"{stem[: _LONGEST_TITLE - 5]} {count}"
    return title
