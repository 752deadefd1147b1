"""Notice what a spreadsheet has done to values that it took for numbers or dates."""

import re
from collections import Counter

from graybox.sheets.cells import Doubtful, Unreadable, Verbatim
from graybox.sheets.header import Column
from graybox.sheets.problems import SheetError, shown, warn

RETYPE = "Format the column as Text, and enter the values again from their source."

_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]{2,3}")
_SHORT_DATE = re.compile(r"[0-9]{1,2}-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)")
_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"})
_LONGEST_NUMBER = 40


def is_error(text: str) -> bool:
    return text in _ERRORS


class ColumnWatch:
    """Sees every cell of one column, in memory that does not grow with them. Gives each kind of warning once."""

    def __init__(self, column: Column, warnings: list[str]) -> None:
        self._column, self._warnings = column, warnings
        self._doubts: set[str] = set()
        self._lengths: Counter[int] = Counter()
        self._padded_lengths: set[int] = set()
        self._first_unpadded: dict[int, tuple[int, str]] = {}

    def see(self, number: int, cell: str) -> None:
        if isinstance(cell, Unreadable):
            raise SheetError(self._about(number, cell, cell.problem))
        if "\ufffd" in cell:
            raise SheetError(self._about(number, cell, "has a damaged character. Retype it, and save as CSV UTF-8."))
        if isinstance(cell, Doubtful):
            self._doubt(number, cell, cell.problem)
        elif cell.isdigit():
            self._see_digits(number, cell)
        elif isinstance(cell, Verbatim):
            return
        elif is_error(cell):
            raise SheetError(self._about(number, cell, "is a formula's error. Mend the formula, or type the value."))
        elif not self._column.prose and cell[:1].isdigit():
            if _SCIENTIFIC.fullmatch(cell):
                problem = f"is a number that a spreadsheet has shortened, so its digits are lost. {RETYPE}"
                raise SheetError(self._about(number, cell, problem))
            if _SHORT_DATE.fullmatch(cell):
                self._doubt(number, cell, f"looks like a value that a spreadsheet has turned into a date. {RETYPE}")

    def finish(self) -> None:
        """Zeros are evidently gone if others are padded to one length, or nearly all are a digit or two longer."""
        if not self._lengths:
            return
        [(usual, count)] = self._lengths.most_common(1)
        if len(self._padded_lengths) == 1:
            [usual] = self._padded_lengths
        elif self._padded_lengths or usual < 5 or count < 0.6 * self._lengths.total() or min(self._lengths) < usual - 2:
            return
        if short := [first for length, first in self._first_unpadded.items() if length < usual]:
            problem = f"is shorter than others, which have {usual} digits, and may have lost leading zeros. {RETYPE}"
            self._doubt(*min(short), problem)

    def _see_digits(self, number: int, cell: str) -> None:
        length = len(cell)
        if self._column.prose or length > _LONGEST_NUMBER:
            return
        self._lengths[length] += 1
        if cell[0] == "0" and length > 1:
            self._padded_lengths.add(length)
        elif not isinstance(cell, Verbatim) and cell not in self._column.intact:
            self._first_unpadded.setdefault(length, (number, cell))

    def _doubt(self, number: int, cell: str, problem: str) -> None:
        if problem not in self._doubts:
            self._doubts.add(problem)
            warn(self._warnings, self._about(number, cell, problem))

    def _about(self, number: int, cell: str, problem: str) -> str:
        return f"Row {number}, {self._column.name}: {shown(cell)} {problem}"
