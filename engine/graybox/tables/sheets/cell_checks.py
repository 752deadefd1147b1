"""Notice what a spreadsheet has done to values that it took for numbers or dates."""

import re
from collections import Counter

from graybox.tables.sheets.cells import MONTH, DateCell, Doubtful, Punctuated, Unreadable, Verbatim, is_error
from graybox.tables.sheets.errors import SheetError, shown, warn
from graybox.tables.sheets.header import SheetColumn
from graybox.tables.sheets.lost_digits import KEPT_DIGITS, RETYPE

_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]{2,3}")
_SHORT_DATE = re.compile(rf"[0-9]{{1,2}}-{MONTH}|{MONTH}-[0-9]{{2}}")
_ID_AS_AMOUNT = re.compile(r"[0-9]{5,}\.0+|[0-9]{1,3}(?:,[0-9]{3}){2,}(?:\.0+)?|[0-9]{2,3},[0-9]{3}(?:\.0+)?")
_LONGEST_NUMBER = 40


class ColumnChecker:
    """Checks every cell of one column, in memory that does not grow with them. Gives each kind of warning once."""

    def __init__(self, column: SheetColumn, warnings: list[str]) -> None:
        self._column, self._warnings = column, warnings
        self._problems_told: set[str] = set()
        self._lengths: Counter[int] = Counter()
        self._padded_lengths: set[int] = set()
        self._first_unpadded: dict[int, tuple[int, str]] = {}
        self._first_zero_ended: tuple[int, str] | None = None
        self._has_whole_long_number = False

    def check(self, number: int, cell: str) -> None:
        """Raises SheetError if the value is lost."""
        if isinstance(cell, Unreadable):
            raise self._refusal(number, cell, cell.problem)
        if "\ufffd" in cell:
            raise self._refusal(number, cell, "has a damaged character. Retype it, and save as CSV UTF-8.")
        if isinstance(cell, Doubtful):
            self._warn(number, cell, cell.problem)
        elif is_error(cell) and not isinstance(cell, Verbatim):
            raise self._refusal(number, cell, "is a formula's error. Mend the formula, or type the value.")
        elif self._column.holds == "dates":
            return
        elif isinstance(cell, DateCell):
            self._warn(number, cell, "is stored as a date or time. If that is not what was typed, format it as Text.")
        elif self._column.holds == "prose":
            return
        elif self._column.holds == "keys" and isinstance(cell, Punctuated):
            problem = "is read as shown, with the marks of its number format. If keys are sent without them, change it."
            self._warn(number, cell, problem)
        elif self._column.holds == "keys" and not cell.isprintable():
            self._warn(number, cell, "holds a line break or a hidden character, so it will not match. Retype it.")
        elif cell.isdigit():
            self._count_digits(number, cell)
        elif not isinstance(cell, Verbatim) and cell not in self._column.intact:
            self._check_spelling(number, cell)

    def finish(self) -> None:
        """Warn of what only the whole column shows."""
        if self._first_zero_ended and not self._has_whole_long_number:
            problem = f"has only zeros after its {KEPT_DIGITS}th digit, which is all that a spreadsheet keeps. {RETYPE}"
            self._warn(*self._first_zero_ended, problem)
        usual = self._full_length()
        if short := [first for length, first in self._first_unpadded.items() if length < usual]:
            problem = f"is shorter than others, which have {usual} digits, and may have lost leading zeros. {RETYPE}"
            self._warn(*min(short), problem)

    def _check_spelling(self, number: int, cell: str) -> None:
        if _SCIENTIFIC.fullmatch(cell):
            problem = f"is a number that a spreadsheet has shortened, so its digits are lost. {RETYPE}"
            raise self._refusal(number, cell, problem)
        if _ID_AS_AMOUNT.fullmatch(cell):
            if self._column.holds == "keys":
                problem = f"is a key that a spreadsheet has changed into a number, so it would never match. {RETYPE}"
                raise self._refusal(number, cell, problem)
            self._warn(number, cell, f"looks like a value that a spreadsheet has changed into a number. {RETYPE}")
        if _SHORT_DATE.fullmatch(cell):
            self._warn(number, cell, f"looks like a value that a spreadsheet has turned into a date. {RETYPE}")

    def _count_digits(self, number: int, cell: str) -> None:
        length = len(cell)
        if length > _LONGEST_NUMBER:
            return
        self._lengths[length] += 1
        if cell[0] == "0" and length > 1:
            self._padded_lengths.add(length)
        elif not isinstance(cell, Verbatim) and cell not in self._column.intact:
            self._first_unpadded.setdefault(length, (number, cell))
            if cell[KEPT_DIGITS:].strip("0"):
                self._has_whole_long_number = True
            elif length > KEPT_DIGITS:
                self._first_zero_ended = self._first_zero_ended or (number, cell)

    def _full_length(self) -> int:
        """The length that the numbers evidently should have, or 0.

        It is the one length to which others are padded, or else that of most, if the rest are a digit or two shorter.
        """
        if self._padded_lengths or not self._lengths:
            return min(self._padded_lengths) if len(self._padded_lengths) == 1 else 0
        [(usual, count)] = self._lengths.most_common(1)
        return usual if usual >= 5 and count >= 0.6 * self._lengths.total() and min(self._lengths) >= usual - 2 else 0

    def _warn(self, number: int, cell: str, problem: str) -> None:
        if problem not in self._problems_told:
            self._problems_told.add(problem)
            warn(self._warnings, self._placed(number, cell, problem))

    def _refusal(self, number: int, cell: str, problem: str) -> SheetError:
        return SheetError(self._placed(number, cell, problem))

    def _placed(self, number: int, cell: str, problem: str) -> str:
        return f"Row {number}, {self._column.name}: {shown(cell)} {problem}"
