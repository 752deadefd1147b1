"""Read uploaded tables, and write tables for download, as CSV or XLSX."""

from graybox_guides.spreadsheets.reading import read_sheet
from graybox_guides.spreadsheets.writing import write_csv, write_xlsx

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

__all__ = ["XLSX_TYPE", "read_sheet", "write_csv", "write_xlsx"]
