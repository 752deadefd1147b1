"""Read an upload as CSV or XLSX, whatever it is named, and choose the sheet that holds the table."""

from collections.abc import Sequence
from typing import IO

from graybox.errors import listing
from graybox.sheets import Column, Sheet, SheetError, read_csv
from graybox.sheets.problems import EmptySheetError, HeaderError, shown, warn
from graybox_guides.spreadsheets.workbook import Tab, Workbook


def read_sheet(file: IO[bytes], columns: Sequence[Column], *, header_optional: bool = False) -> Sheet:
    """The file must be seekable, and stay open until the sheet has been iterated."""
    file.seek(0)
    is_zip = file.read(4) == b"PK\x03\x04"
    file.seek(0)
    if not is_zip:
        return read_csv(file, columns, header_optional=header_optional)
    workbook = Workbook(file)
    tab, others = _choose_tab(workbook, columns)
    warnings: list[str] = []
    if others:
        warn(warnings, f"Only the sheet {shown(tab.name)} is read, not {_names(others, 'or')}.")
    return Sheet(workbook.rows(tab, warnings), columns, header_optional=header_optional, warnings=warnings)


def _choose_tab(workbook: Workbook, columns: Sequence[Column]) -> tuple[Tab, list[Tab]]:
    """The one visible sheet that has the header, or that has anything; and the others that may hold something."""
    hidden = [tab for tab in workbook.tabs if tab.hidden]
    used, with_header = [], []
    for tab in workbook.tabs:
        if tab.hidden:
            continue
        try:
            Sheet(workbook.rows(tab, []), columns)
        except EmptySheetError:
            continue
        except HeaderError:
            pass
        except SheetError as error:
            raise SheetError(f"Sheet {shown(tab.name)}: {error}") from error
        else:
            with_header.append(tab)
        used.append(tab)
    if len(with_header) > 1:
        raise SheetError(f"The sheets {_names(with_header)} could each be the table. Delete or hide all but one.")
    if len(candidates := with_header or used) == 1:
        return candidates[0], [tab for tab in used + hidden if tab not in candidates]
    if used:
        wanted = listing((f'"{column.name}"' for column in columns if column.required), "and")
        raise SheetError(f"None of the sheets {_names(used)} has a header with {wanted}. Add one above the data.")
    if hidden:
        raise SheetError(f"The visible sheets are empty. If the table is in {_names(hidden, 'or')}, unhide it.")
    raise SheetError("The workbook is empty. Save the one that holds the table, and try again.")


def _names(tabs: Sequence[Tab], last: str = "and") -> str:
    return listing([shown(tab.name) for tab in tabs[:5]] + ["others"] * (len(tabs) > 5), last)
