"""Read CSV and XLSX tables as people save them, a row at a time. What is ambiguous or unreadable raises SheetError."""

from graybox.sheets.cells import needs_marking, trimmed
from graybox.sheets.dates import date_in
from graybox.sheets.errors import HeaderError, SheetError, shown, warn
from graybox.sheets.header import SheetColumn, heading_warnings
from graybox.sheets.lost_digits import RETYPE, Alteration, altered_forms
from graybox.sheets.reading import open_sheet, read_sheet
from graybox.sheets.sheet import Row, Sheet

__all__ = [
    "RETYPE",
    "Alteration",
    "HeaderError",
    "Row",
    "Sheet",
    "SheetColumn",
    "SheetError",
    "altered_forms",
    "date_in",
    "heading_warnings",
    "needs_marking",
    "open_sheet",
    "read_sheet",
    "shown",
    "trimmed",
    "warn",
]
