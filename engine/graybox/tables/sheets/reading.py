"""Read a file as CSV or XLSX, by what it holds and not by its name."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from graybox.tables.sheets.csv_reader import read_csv
from graybox.tables.sheets.errors import SheetError
from graybox.tables.sheets.header import SheetColumn
from graybox.tables.sheets.sheet import Sheet

_ZIP_START = b"PK\x03\x04"


def read_sheet(file: IO[bytes], columns: Sequence[SheetColumn], *, header_optional: bool = False) -> Sheet:
    """The file must stay open until the sheet has been iterated."""
    if not file.seekable():  # a pipe
        file = io.BytesIO(file.read())
    file.seek(0)
    is_zip = file.read(len(_ZIP_START)) == _ZIP_START
    file.seek(0)
    if not is_zip:
        return read_csv(file, columns, header_optional=header_optional)
    from graybox.tables.sheets.xlsx_reader import read_xlsx  # here, since openpyxl is slow to import

    return read_xlsx(file, columns, header_optional=header_optional)


@contextmanager
def open_sheet(path: Path, columns: Sequence[SheetColumn], *, header_optional: bool = False) -> Iterator[Sheet]:
    try:
        with path.open("rb") as file:
            yield read_sheet(file, columns, header_optional=header_optional)
    except OSError as error:
        raise SheetError(f"Cannot read {path}: {error.strerror}.") from error
