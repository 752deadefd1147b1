"""A table's rows by column name, whatever format they were saved in."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from graybox.tables.sheets.cell_checks import ColumnChecker
from graybox.tables.sheets.cells import cleaned, is_footer, is_footer_label
from graybox.tables.sheets.errors import SheetError, shown, warn
from graybox.tables.sheets.header import (
    SEARCHED_ROWS,
    NumberedRow,
    SheetColumn,
    filled,
    find_header,
    heading_warnings,
    key,
)


@dataclass(frozen=True, slots=True)
class Row:
    """`number` is the row as a spreadsheet shows it. `cells` has each column that was found, "" where it is empty."""

    number: int
    cells: dict[str, str]


def rows_with_text(rows: Iterable[Sequence[str]]) -> Iterator[NumberedRow]:
    for number, row in enumerate(rows, 1):
        if any(cells := [cleaned(cell) for cell in row]):
            yield number, cells


class Sheet:
    """Finds the header at once and reads the rest as it is iterated, once. Either may raise SheetError.

    `columns` names those found, `headings` gives the heading of each, and `ignored` lists the other headings.
    `heading_warnings` are about ignored headings that may mean a missing column.
    `warnings`, about the rows, is complete after iteration.
    With `header_optional`, a bare table of one or two columns gives the first columns in order.
    `separator` is what split the rows, if anything did: a cell beyond the header then means a wrong split.
    Pass `warnings` if whatever yields the rows adds to them too.
    """

    def __init__(
        self,
        rows: Iterable[Sequence[str]],
        columns: Sequence[SheetColumn],
        *,
        header_optional: bool = False,
        separator: str | None = None,
        warnings: list[str] | None = None,
    ) -> None:
        rest = rows_with_text(rows)
        first = list(islice(rest, SEARCHED_ROWS))
        self._header = header = find_header(first, columns, optional=header_optional)
        self._rows: Iterator[NumberedRow] | None = chain((row for row in first if row[0] >= header.first_row), rest)
        self._separator = separator
        self._heading_keys = [key(cell) for cell in header.headings if cell]
        self.columns = tuple(column.name for column in header.places)
        self.headings = {column.name: header.headings[at] for column, at in header.places.items() if header.headings}
        self.ignored = tuple(
            cell for at, cell in enumerate(header.headings) if cell and at not in header.places.values()
        )
        missing = [column for column in columns if column not in header.places]
        self.heading_warnings = heading_warnings(missing, self.ignored)
        self.warnings = [] if warnings is None else warnings
        if not header.headings:
            order = ", then the ".join(self.columns)
            warn(self.warnings, f"There is no header, so each row from row {header.first_row} is read as the {order}.")
        elif any(len(filled(cells)) > 1 for number, cells in first if number < header.first_row - 1):
            warn(self.warnings, f"Row {header.first_row - 1} is the header, so the rows above it are left out.")

    def __iter__(self) -> Iterator[Row]:
        rows, self._rows = self._rows, None
        if rows is None:
            raise RuntimeError("A sheet can be iterated only once.")
        return self._read(rows)

    def _read(self, rows: Iterator[NumberedRow]) -> Iterator[Row]:
        header = self._header
        wanted = [(column.name, place, ColumnChecker(column, self.warnings)) for column, place in header.places.items()]
        headings = {cell.casefold() for cell in header.headings if cell}
        first_place, previous = wanted[0][1], header.first_row - 1
        has_keys = next(iter(header.places)).holds == "keys"
        for number, cells in rows:
            cells += [""] * (header.width - len(cells))
            if number > previous + 1 and self._is_note(number, cells):
                continue
            previous = number
            label = cells[first_place] or next(filter(None, cells))
            if is_footer(label, cells):
                warn(self.warnings, f"Row {number}, {shown(label)}, is taken for a total or a footer, and left out.")
                continue
            if cells[first_place].casefold() in headings and self._repeats_header(number, cells):
                continue
            if len(cells) > header.width:
                self._check_overflow(number, cells)
            if has_keys and self._may_be_footer(cells[first_place], cells):
                warn(
                    self.warnings, f"Row {number}, {shown(label)}, is read as a key. If it is a footer, delete the row."
                )
            values = {}
            for name, place, checker in wanted:
                checker.check(number, cells[place])
                values[name] = str(cells[place])
            if any(values.values()):
                yield Row(number, values)
            else:
                warn(self.warnings, f"Row {number} has no {self.columns[0]}, and is left out.")
        for _, _, checker in wanted:
            checker.finish()

    def _is_note(self, number: int, cells: list[str]) -> bool:
        """Words alone in their row, set apart from a table of several columns."""
        texts = [cell for cell in cells if cell]
        if is_note := len(self._heading_keys) > 1 and len(texts) == 1 and " " in texts[0]:
            warn(self.warnings, f"Row {number}, {shown(texts[0])}, is taken for a note and left out.")
        return is_note

    def _may_be_footer(self, row_key: str, cells: list[str]) -> bool:
        """A label such as TOTAL, or words alone in their row, directly under a table of several columns."""
        is_phrase = " " in row_key and len(self._heading_keys) > 1
        return len(filled(cells)) == 1 if is_phrase else is_footer_label(row_key)

    def _repeats_header(self, number: int, cells: list[str]) -> bool:
        keys = [key(cell) for cell in cells if cell]
        if keys == self._heading_keys:
            warn(self.warnings, f"Row {number} repeats the header, and is left out.")
            return True
        if sorted(keys) == sorted(self._heading_keys):
            raise SheetError(f"Row {number} repeats the header in another order. Put all the rows under one header.")
        return False

    def _check_overflow(self, number: int, cells: list[str]) -> None:
        extra = next(filter(None, cells[self._header.width :]), None)
        if extra and self._separator:
            raise SheetError(
                f"Row {number} has more cells than the table has columns: {shown(extra)} is left over. "
                f"Put double quotes around a value that holds a {self._separator}, or give the column a heading."
            )
