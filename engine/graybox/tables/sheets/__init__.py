"""Read CSV and XLSX tables as people save them, a row at a time. What is ambiguous or unreadable raises SheetError."""

from graybox.tables.sheets.cells import needs_marking, trimmed
from graybox.tables.sheets.dates import date_in
from graybox.tables.sheets.errors import HeaderError, SheetError, shown, warn
from graybox.tables.sheets.header import SheetColumn, heading_warnings, likely_headings
from graybox.tables.sheets.lost_digits import RETYPE, Alteration, altered_forms
from graybox.tables.sheets.reading import open_sheet, read_sheet
from graybox.tables.sheets.sheet import Row, Sheet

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
    "likely_headings",
    "needs_marking",
    "open_sheet",
    "read_sheet",
    "shown",
    "trimmed",
    "warn",
]
