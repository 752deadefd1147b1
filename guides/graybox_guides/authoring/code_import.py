"""Turn a spreadsheet into a code list and a code list into rows, keeping what a spreadsheet does not say."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import IO, NamedTuple

from graybox.language import MAX_CODES_IN_RANGE, Word, listing
from graybox.language import statements as s
from graybox.tables import Row, SheetColumn, SheetError, read_sheet, shown, trimmed, warn

MOST_CODES = 20_000
LONGEST_CODE = 80
LONGEST_DESCRIPTION = 1_000
MOST_SPELLINGS = 20

_CODE = SheetColumn("code", ("codes", "value", "code value", "rate code", "id"), endings=("code",))
_DESCRIPTION = SheetColumn(
    "description",
    ("title", "name", "meaning", "desc", "definition", "label", "code name", "rate name"),
    required=False,
    endings=("description",),
    holds="prose",
)
_THROUGH = SheetColumn("range ends at", required=False)
_SPELLINGS = SheetColumn("other spellings", required=False, holds="prose")
_JOINERS = "\u200c\u200d"  # invisible, but part of some words and emoji
_NUMBER = re.compile("[0-9]{1,9}")


class Columns(NamedTuple):
    """The headings of the codes and of their descriptions. Empty is none."""

    code: str
    description: str


@dataclass(frozen=True)
class CodeImport:
    """`codes` is the list as it will be, in the file's order. `changed` pairs the old with the new."""

    codes: list[s.Code]
    added: list[s.Code]
    changed: list[tuple[s.Code, s.Code]]
    removed: list[s.Code]
    warnings: list[str]
    headings: list[str]
    """All that the file has, for choosing others."""
    columns: Columns


def code_rows(codes: Sequence[s.Code]) -> list[list[str]]:
    """A header, then a row for each code. Ranges and spellings get a column only if the list has some."""
    rows = [[column.name.capitalize() for column in (_CODE, _DESCRIPTION, _THROUGH, _SPELLINGS)]]
    rows += [[_first(code), code.title or "", code.last.text if code.last else "", _spellings(code)] for code in codes]
    places = [0, 1, *(place for place in (2, 3) if any(row[place] for row in rows[1:]))]
    return [[row[place] for place in places] for row in rows]


def read_codes(file: IO[bytes], present: Sequence[s.Code], chosen: Columns | None = None) -> CodeImport:
    """Raises SheetError for a file that cannot be taken whole. One without descriptions leaves them as they are."""
    code_column = replace(_CODE, intact=frozenset(value.text for code in present for value in code.values))
    wanted = {column.name: column for column in (code_column, _DESCRIPTION, _THROUGH, _SPELLINGS)}
    if chosen:
        if chosen.code == chosen.description:
            raise SheetError("The codes and their descriptions need a column each. Choose two different ones.")
        for name, heading in chosen._asdict().items():
            wanted[name] = replace(wanted[name], name=heading, aliases=(), endings=(), required=True)
    names = {column.name: name for name, column in wanted.items() if column.name}
    sheet = read_sheet(file, [wanted[name] for name in names.values()], header_optional=not chosen)
    rows = [
        replace(row, cells={names[heading]: cell for heading, cell in row.cells.items()})
        for row in islice(sheet, MOST_CODES + 1)
    ]
    headings = {names[name]: heading for name, heading in sheet.headings.items()}
    if not rows:
        raise SheetError("The file has a header but no codes. Put one code in each row under it.")
    if len(rows) > MOST_CODES:
        raise SheetError(f"Row {rows[-1].number}: a list holds at most {MOST_CODES:,} codes. Split the list.")
    warnings = sheet.warnings
    if sheet.ignored and _DESCRIPTION.name not in headings and not chosen:
        unread = listing(map(shown, sheet.ignored[:5]))
        warn(warnings, f"No descriptions are read. If they are under {unread}, choose that column.")

    known = _PresentCodes(present, {row.cells[_CODE.name] for row in rows}, warnings)
    entries: dict[str, tuple[Row, s.Code | None, s.Code]] = {}
    for row in rows:
        old = known.find(row)
        new = _updated(old or _new_code(row, warnings), row)
        if _first(new) in entries:
            earlier_row, _, earlier = entries[_first(new)]
            _check_repeat(earlier_row, earlier, row, new, warnings)
        else:
            entries[_first(new)] = row, old, new
    _check_spellings([(row, new) for row, old, new in entries.values()], present)
    return CodeImport(
        codes=[new for _, _, new in entries.values()],
        added=[new for _, old, new in entries.values() if old is None],
        changed=[(old, new) for _, old, new in entries.values() if old is not None and old != new],
        removed=[code for code in present if _first(code) not in entries],
        warnings=warnings,
        headings=[*headings.values(), *sheet.ignored],
        columns=Columns(headings.get(_CODE.name, ""), headings.get(_DESCRIPTION.name, "")),
    )


class _PresentCodes:
    """Finds the code in the list that a row means."""

    def __init__(self, codes: Sequence[s.Code], in_file: set[str], warnings: list[str]) -> None:
        self._warnings = warnings
        self._ranges = [(_first(code), code.last.text, code) for code in codes if code.last]
        self._by_value = {trimmed(value.text): code for code in codes for value in code.values}
        self._by_value |= {trimmed(_first(code)): code for code in codes}
        # A file that has both 8 and 008 has kept its zeros, and means two codes.
        self._padded: defaultdict[str, list[str]] = defaultdict(list)
        for value in self._by_value:
            if value.isdigit() and value.startswith("0") and value not in in_file:
                self._padded[value.lstrip("0") or "0"].append(value)

    def find(self, row: Row) -> s.Code | None:
        value = row.cells[_CODE.name]
        if value in self._by_value:
            return self._by_value[value]
        if padded := self._padded.get(value):
            lost = f"Row {row.number}: {shown(value)} looks like the list's {listing(map(shown, padded))}"
            if len(padded) > 1:
                raise SheetError(f"{lost} without leading zeros. Format the column as Text, and type the code in full.")
            warn(self._warnings, f"{lost} without its leading zeros, and is read as that.")
            return self._by_value[padded[0]]
        for first, last, code in self._ranges if _NUMBER.fullmatch(value) else ():
            if len(value) == len(first) and first <= value <= last:
                warn(
                    self._warnings, f"Row {row.number}: {value} is in the range {first} to {last}, which is kept whole."
                )
                return code
        return None


def _new_code(row: Row, warnings: list[str]) -> s.Code:
    value = row.cells[_CODE.name]
    if not value:
        raise SheetError(f"Row {row.number} has no code. Fill it in, or delete the row.")
    word = _word(value, row)
    if " " in value or value.lower().rstrip(":") in ("total", "totals"):
        warn(
            warnings, f"Row {row.number}: {shown(value)} is read as a code. If it is a note or a total, delete the row."
        )
    return s.Code((word,))


def _updated(code: s.Code, row: Row) -> s.Code:
    """Only what differs is checked and replaced, so whatever a guide already holds can be exported and imported."""
    description = row.cells.get(_DESCRIPTION.name)
    if description is not None and (title := _one_line(description)) != _one_line(code.title or ""):
        if len(title) > LONGEST_DESCRIPTION:
            raise SheetError(
                f"Row {row.number}: a description has at most {LONGEST_DESCRIPTION:,} characters. Shorten it."
            )
        code = replace(code, title=title or None)
    if (spellings := row.cells.get(_SPELLINGS.name)) and spellings != trimmed(_spellings(code)):
        others = dict.fromkeys(text for part in spellings.split(",") if (text := part.strip()) and text != _first(code))
        if len(others) > MOST_SPELLINGS:
            raise SheetError(f"Row {row.number}: a code has at most {MOST_SPELLINGS} other spellings. Delete some.")
        code = replace(code, values=(code.values[0], *(_word(text, row) for text in others)))
    if last := row.cells.get(_THROUGH.name):
        first = _first(code)
        is_range = _NUMBER.fullmatch(first) and _NUMBER.fullmatch(last) and len(first) == len(last)
        if not (is_range and 0 < int(last) - int(first) < MAX_CODES_IN_RANGE):
            raise SheetError(
                f"Row {row.number}: {shown(first)} to {shown(last)} is not a range. Give two numbers of equal length, "
                f"such as 01 and 99, that run upward over at most {MAX_CODES_IN_RANGE:,} codes."
            )
        code = code if code.last == Word(last) else replace(code, last=Word(last))
    if code.last and len(code.values) > 1:
        raise SheetError(f"Row {row.number}: a range cannot have other spellings. Give each its own row.")
    return code


def _word(text: str, row: Row) -> Word:
    if not text.isprintable():
        raise SheetError(
            f"Row {row.number}: the code {shown(text)} holds a line break or a hidden character. Retype it."
        )
    if len(text) > LONGEST_CODE:
        raise SheetError(
            f"Row {row.number}: {shown(text)} is too long for a code, which has at most {LONGEST_CODE} characters. "
            "If it is a note, delete the row."
        )
    return Word(text)


def _check_repeat(earlier_row: Row, earlier: s.Code, row: Row, code: s.Code, warnings: list[str]) -> None:
    rows = f"Rows {earlier_row.number} and {row.number}"
    name = f"the range {_first(code)} to {code.last.text}" if code.last else f"the code {shown(_first(code))}"
    if earlier.title != code.title:
        titles = f"{shown(earlier.title or '')} and {shown(code.title or '')}"
        raise SheetError(f"{rows} give {name} two descriptions, {titles}. Delete one of the rows.")
    if earlier != code:
        raise SheetError(f"{rows} give {name} different spellings or ranges. Delete one of the rows.")
    if earlier_row.cells[_CODE.name] == row.cells[_CODE.name]:
        warn(warnings, f"{rows} both give {name}. It is listed once.")


def _check_spellings(entries: list[tuple[Row, s.Code]], present: Sequence[s.Code]) -> None:
    """The file may not give one spelling to two codes, unless the list already does."""
    allowed = {(_first(code), value.text) for code in present for value in code.values}
    owners: dict[str, tuple[Row, s.Code]] = {}
    for row, code in entries:
        for value in code.values:
            other_row, other = owners.setdefault(value.text, (row, code))
            if other is not code and not {(_first(code), value.text), (_first(other), value.text)} <= allowed:
                raise SheetError(
                    f"Rows {other_row.number} and {row.number} both spell a code {shown(value.text)}. Keep it in one."
                )


def _first(code: s.Code) -> str:
    return code.values[0].text


def _spellings(code: s.Code) -> str:
    return ", ".join(value.text for value in code.values[1:])


def _one_line(text: str) -> str:
    text = trimmed(text).replace("\xad", "")  # Word's optional hyphen does not part words
    return " ".join(
        (text if text.isprintable() else "".join(c if c.isprintable() or c in _JOINERS else " " for c in text)).split()
    )
