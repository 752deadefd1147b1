"""Read an XLSX workbook, choosing the sheet that holds the table.

openpyxl's own reader keeps something of every row, and cannot tell a formula with no saved result from an empty cell.
"""

import posixpath
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import IO
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import from_ISO8601

from graybox.errors import listing
from graybox.tables.sheets.cells import Doubtful, Unreadable, Verbatim
from graybox.tables.sheets.errors import EmptySheetError, HeaderError, SheetError, shown, warn
from graybox.tables.sheets.header import SheetColumn
from graybox.tables.sheets.number_formats import date_text, number_text
from graybox.tables.sheets.sheet import Sheet
from graybox.tables.sheets.xlsx_archive import Archive, refusing_corruption

MOST_SHEETS = 100
MOST_COLUMNS = 1024
_LAST_ROW = 1_048_576
_MOST_RELATIONS = 10_000
_LONGEST_FORMAT = 255
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_ZEROS = ("0", "0.0")
_RECALCULATE = "Recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it again."
_EPOCH_1900, _EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


@dataclass(frozen=True)
class Tab:
    name: str
    part: str
    hidden: bool


@dataclass(frozen=True)
class _Style:
    number_format: str = "General"
    marks_text: bool = False


def read_xlsx(file: IO[bytes], columns: Sequence[SheetColumn], *, header_optional: bool = False) -> Sheet:
    workbook = Workbook(file)
    tab, others = _choose_tab(workbook, columns)
    warnings: list[str] = []
    if others:
        warn(warnings, f"Only the sheet {shown(tab.name)} is read, not {_names(others, 'or')}.")
    return Sheet(workbook.rows(tab, warnings), columns, header_optional=header_optional, warnings=warnings)


class Workbook:
    """Raises only SheetError. It holds the workbook's shared text, tightly packed, and one row at a time."""

    def __init__(self, file: IO[bytes]) -> None:
        self.tabs: list[Tab] = []
        self._epoch = _EPOCH_1900
        self._awaits_calculation = False
        self._styles: dict[str, _Style] = {}
        self._text, self._text_ends = bytearray(), array("L", [0])
        with refusing_corruption():
            self._archive = Archive(file)
            main = next((part for kind, part in self._relations("").values() if kind == "officeDocument"), "")
            if not main.endswith(".xml") or main.startswith(("word/", "ppt/")):
                raise SheetError("This file is a zip archive, but not an XLSX workbook. Save the table as XLSX or CSV.")
            relations = self._relations(main)
            self._read_tabs(main, relations)
            parts = dict(relations.values())
            if "styles" in parts:
                self._read_styles(parts["styles"])
            if "sharedStrings" in parts:
                for item in self._archive.elements(parts["sharedStrings"], "si"):
                    self._text += _text_of(item).encode()
                    self._text_ends.append(len(self._text))

    def rows(self, tab: Tab, warnings: list[str]) -> Iterator[list[str]]:
        """Every row from the first, empty ones too, so that they can be counted."""
        previous, seen_hidden = 0, False
        with refusing_corruption():
            for row in self._archive.elements(tab.part, "row"):
                number = int(row.get("r", previous + 1))
                if not previous < number <= _LAST_ROW:
                    raise ValueError(f"Row {number} is out of place.")
                yield from ([] for _ in range(previous + 1, number))
                previous, cells = number, self._cells(row, number)
                if cells and not seen_hidden and _is_set(row, "hidden"):
                    seen_hidden = True
                    warn(
                        warnings,
                        f"Row {number} is hidden or filtered out. Such rows are read too: delete any unwanted.",
                    )
                yield cells

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        index = posixpath.join(folder, "_rels", f"{name}.rels")
        if index not in self._archive.names:
            return {}
        return {
            relation.attrib["Id"]: (
                posixpath.basename(relation.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, relation.attrib["Target"])).lstrip("/"),
            )
            for relation in islice(self._archive.elements(index, "Relationship"), _MOST_RELATIONS)
        }

    def _read_tabs(self, main: str, relations: dict[str, tuple[str, str]]) -> None:
        for element in self._archive.elements(main, "sheet", "workbookPr", "calcPr"):
            if _is_set(element, "fullCalcOnLoad"):
                self._awaits_calculation = True
            if _is_set(element, "date1904"):
                self._epoch = _EPOCH_1904
            if element.tag == "sheet":
                [relation] = (value for name, value in element.items() if name.endswith("}id"))
                kind, part = relations.get(relation, ("", ""))
                if any(tab.part == part for tab in self.tabs):
                    raise ValueError("Two sheets are stored as one.")
                if kind == "worksheet":
                    self.tabs.append(Tab(element.attrib["name"], part, element.get("state", "visible") != "visible"))
            if len(self.tabs) > MOST_SHEETS:
                raise SheetError(f"The workbook has more than {MOST_SHEETS} sheets. Copy the table into a new one.")

    def _read_styles(self, part: str) -> None:
        formats = dict(BUILTIN_FORMATS)
        custom: dict[int, str] = {}
        for group in self._archive.elements(part, "numFmts", "cellXfs"):
            if group.tag == "numFmts":
                custom = {int(each.attrib["numFmtId"]): each.attrib["formatCode"][:_LONGEST_FORMAT] for each in group}
                continue
            formats |= custom
            for index, style in enumerate(group):
                number_format = formats.get(int(style.get("numFmtId", 0)), "General")
                self._styles[str(index)] = _Style(number_format, _is_set(style, "quotePrefix"))

    def _cells(self, row: Element, number: int) -> list[str]:
        cells: list[str] = []
        column = 0
        for cell in row.findall("c"):
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if text := self._cell_text(cell):
                if column > MOST_COLUMNS:
                    raise SheetError(f"Row {number} has more than {MOST_COLUMNS:,} columns. Delete those not needed.")
                cells += [""] * (column - len(cells))
                cells[column - 1] = text
        return cells

    def _cell_text(self, cell: Element) -> str:
        kind, stored, formula = cell.get("t", "n"), cell.findtext("v"), cell.findtext("f")
        style = self._styles.get(cell.get("s", "0")) or _Style()
        if kind == "inlineStr":
            text = "".join(map(_text_of, cell.findall("is")))
        elif formula is not None and self._lacks_result(kind, stored):
            return Unreadable(f"={formula}", f"is a formula with no saved result. {_RECALCULATE}")
        elif not stored:
            return ""
        elif kind == "s":
            index = int(stored)
            text = self._text[self._text_ends[index] : self._text_ends[index + 1]].decode()
        elif kind == "n":
            text = number_text(stored, style.number_format, self._epoch)
            if formula is not None and stored in _ZEROS:  # LibreOffice saves such a program's 0 again, as a result
                return Doubtful(text, f"comes from a formula, which may never have been calculated. {_RECALCULATE}")
            return text
        elif kind == "d":
            return date_text(from_ISO8601(stored))
        elif kind == "b":
            return "TRUE" if stored in ("1", "true") else "FALSE"
        elif kind == "e":
            return Unreadable(stored, "is a formula's error. Mend the formula, or type the value.")
        else:
            text = stored
        return Verbatim(text) if style.marks_text else text

    def _lacks_result(self, kind: str, stored: str | None) -> bool:
        """A program that does not calculate its formulas saves no result, or saves 0 and asks for a calculation."""
        return stored is None or (not stored and kind != "str") or (stored in _ZEROS and self._awaits_calculation)


def _is_set(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def _text_of(item: Element) -> str:
    """Plain or in styled runs, without any phonetic guide."""
    text = "".join((part.text if part.tag == "t" else part.findtext("t")) or "" for part in item if part.tag != "rPh")
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)


def _choose_tab(workbook: Workbook, columns: Sequence[SheetColumn]) -> tuple[Tab, list[Tab]]:
    """The one visible sheet that has the header, or that has anything; and the others that may hold something."""
    hidden = [tab for tab in workbook.tabs if tab.hidden]
    used, with_header = [], []
    headings: tuple[str, ...] = ()
    for tab in workbook.tabs:
        if tab.hidden:
            continue
        try:
            Sheet(workbook.rows(tab, []), columns)
        except EmptySheetError:
            continue
        except HeaderError as error:
            headings = headings or error.headings
        except SheetError as error:
            raise SheetError(f"Sheet {shown(tab.name)}: {error}", error.headings) from error
        else:
            with_header.append(tab)
        used.append(tab)
    if len(with_header) > 1:
        raise SheetError(f"The sheets {_names(with_header)} could each be the table. Delete or hide all but one.")
    if len(candidates := with_header or used) == 1:
        return candidates[0], [tab for tab in used + hidden if tab not in candidates]
    if used:
        wanted = listing((f'"{column.name}"' for column in columns if column.required), "and")
        message = f"None of the sheets {_names(used)} has a header with {wanted}. Add one above the data."
        raise HeaderError(message, headings)
    if hidden:
        raise SheetError(f"The visible sheets are empty. If the table is in {_names(hidden, 'or')}, unhide it.")
    raise SheetError("The workbook is empty. Save the one that holds the table, and try again.")


def _names(tabs: Sequence[Tab], last: str = "and") -> str:
    return listing([shown(tab.name) for tab in tabs[:5]] + ["others"] * (len(tabs) > 5), last)
