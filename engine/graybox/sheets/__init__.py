"""Read tables as people save them, a row at a time. What is ambiguous or unreadable raises SheetError."""

from graybox.sheets.csv_reader import read_csv
from graybox.sheets.header import Column
from graybox.sheets.problems import SheetError
from graybox.sheets.sheet import Row, Sheet

__all__ = ["Column", "Row", "Sheet", "SheetError", "read_csv"]
