"""Find the header among a sheet's first rows, and the wanted columns in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal

from graybox.errors import listing
from graybox.tables.sheets.errors import EmptySheetError, HeaderError, SheetError, shown

SEARCHED_ROWS = 100
_IGNORED = re.compile(r"[\s_\-\u2010-\u2015]+|^#|[:*]+$")
_COMMON_WORDS = {"a", "as", "at", "code", "date", "day", "id", "in", "mark", "no", "number", "of", "or", "s", "the"}
_NEARLY = 0.75
_MOST_HEADINGS = 200

NumberedRow = tuple[int, list[str]]


@dataclass(frozen=True)
class SheetColumn:
    """A column that the caller wants from a sheet.

    Headings match whatever their case, blanks, hyphens and underscores. The name outranks aliases and endings.
    """

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True
    endings: tuple[str, ...] = ()
    """With "code", any heading such as "Tariff code" matches."""
    holds: Literal["values", "keys", "dates", "prose"] = "values"
    """Values and keys are checked for a spreadsheet's changes, and keys more strictly."""
    intact: frozenset[str] = frozenset()
    """Values known to be whole, which are never suspected of having lost zeros."""
    chosen: str = ""
    """The heading that a person has matched it to, which outranks its name."""

    def is_called(self, heading: str) -> bool:
        return key(heading) in map(key, (self.chosen or self.name, self.name, *self.aliases))

    def likeness_to(self, heading: str) -> float:
        """From 0 to 1. It is 0 unless they share a word, or one is nearly the other."""
        names, words = (self.name, *self.aliases), _words(heading)
        if any(word in _words(self.name) or _abbreviates(word, self.name) for word in words):
            return 1
        shared = max(len(words & _words(name)) / len(words | _words(name) or {""}) for name in names)
        spelling = max(SequenceMatcher(None, key(heading)[:80], key(name)).ratio() for name in names)
        return max(shared, spelling if spelling >= _NEARLY else 0)

    def places_in(self, headings: Sequence[str]) -> list[int]:
        if self.chosen and (chosen := [place for place, heading in enumerate(headings) if heading == self.chosen]):
            return chosen
        keys = [key(heading) for heading in headings]
        name, aliases, endings = key(self.name), set(map(key, self.aliases)), tuple(map(key, self.endings))
        named = [place for place, heading in enumerate(keys) if heading == name]
        return named or [place for place, heading in enumerate(keys) if heading in aliases or heading.endswith(endings)]


@dataclass(frozen=True)
class Header:
    """`headings` is empty for a table that has none; `first_row` is where the data may begin."""

    first_row: int
    headings: list[str]
    places: dict[SheetColumn, int]
    width: int


def key(heading: str) -> str:
    return _IGNORED.sub("", heading).casefold()


def _words(heading: str) -> set[str]:
    """Those that tell one column from another."""
    return set(map(str.lower, re.findall("[A-Z]?[a-z]+|[A-Z]+", heading))) - _COMMON_WORDS


def _abbreviates(word: str, name: str) -> bool:
    """As "acct" does "account", or as "zip" does "zipcode"."""
    letters = iter(name)
    return len(word) > 2 and (word.startswith(name) or (word[0] == name[0] and all(each in letters for each in word)))


def filled(cells: Sequence[str]) -> list[int]:
    return [place for place, cell in enumerate(cells) if cell]


def find_header(rows: Sequence[NumberedRow], columns: Sequence[SheetColumn], *, optional: bool = False) -> Header:
    """`rows` are the first that are not empty. With `optional`, a bare table gives its columns in order."""
    if not rows:
        raise EmptySheetError("The file is empty. Save the sheet that holds the table, and try again.")
    index = max(range(len(rows)), key=lambda at: _header_score(rows[at][1], columns))
    number, headings = rows[index]
    found = {column: places for column in columns if (places := column.places_in(headings))}
    missing = [column for column in columns if column.required and column not in found]
    # In a bare list of states, "ID, Idaho" is not a header.
    may_be_data = not found or (len(found) == 1 and index > 0 and _continues(rows[index - 1], rows[index]))
    if optional and may_be_data and (bare := _bare_table(rows, columns)):
        return bare
    if missing or not found:
        raise _no_header(rows[index] if found else max(rows, key=lambda row: len(filled(row[1]))), missing or columns)
    for column, places in found.items():
        if len(places) > 1:
            raise SheetError(
                f"Row {number}: {listing((shown(headings[place]) for place in places[:5]), 'and')} could each be "
                f'the {column.name} column. Head the right one "{column.name}", and rename or delete the rest.',
                headings,
            )
    return Header(number + 1, headings, {column: places[0] for column, places in found.items()}, len(headings))


def heading_warnings(missing: Sequence[SheetColumn], ignored: Sequence[str]) -> list[str]:
    """Name each ignored heading that may have been meant as a column that is missing."""
    guesses = likely_headings(missing, ignored)
    warnings = [
        f'The heading {shown(heading)} is ignored. If it means the column {column.name}, head it "{column.name}".'
        for column, heading in guesses.items()
    ]
    headings = [shown(heading) for heading in ignored if heading not in guesses.values()]
    names = [f'"{column.name}"' for column in missing if column not in guesses]
    if headings and names:
        some = listing(headings[:8] + ["others"] * (len(headings) > 8), "and")
        subject = f"heading {some} is" if len(headings) == 1 else f"headings {some} are"
        warnings.append(f"The {subject} ignored, and no column is headed {listing(names)}.")
    return warnings


def likely_headings(columns: Sequence[SheetColumn], headings: Sequence[str]) -> dict[SheetColumn, str]:
    """For each of these columns, the heading that may mean it, if there is one. The closest pairs are made first."""
    scored = [(column.likeness_to(each), column, each) for column in columns for each in headings[:_MOST_HEADINGS]]
    pairs: dict[SheetColumn, str] = {}
    for score, column, heading in sorted(scored, key=lambda entry: -entry[0]):
        if score and column not in pairs and heading not in pairs.values():
            pairs[column] = heading
    return pairs


def _header_score(cells: list[str], columns: Sequence[SheetColumn]) -> tuple[bool, int, bool]:
    """How much a row is like the header. A title may end as a heading does, but it stands alone."""
    found = [column for column in columns if column.places_in(cells)]
    texts = [cell for cell in cells if cell]
    complete = all(column in found for column in columns if column.required)
    return complete, len(found), bool(found) and (len(texts) > 1 or found[0].is_called(texts[0]))


def _continues(above: NumberedRow, row: NumberedRow) -> bool:
    places = filled(row[1])
    return filled(above[1]) == places and above[1][places[0]].isupper() and row[1][places[0]].isupper()


def _bare_table(rows: Sequence[NumberedRow], columns: Sequence[SheetColumn]) -> Header | None:
    """A table is taken to have no header only if each row opens with one word, and the first is like the rest."""
    places = sorted({place for _, cells in rows for place in filled(cells)})
    start = 0
    while start < len(rows) and len(texts := [cell for cell in rows[start][1] if cell]) == 1 and " " in texts[0]:
        start += 1  # a title
    table = rows[start:]
    if not table or len(places) > min(len(columns), 2):
        return None
    first, *others = words = [cells[places[0]] if places[0] < len(cells) else "" for _, cells in table]
    if any(len(word.split()) != 1 for word in words):
        return None
    if first != first.upper() and all(word == word.upper() for word in others):
        return None
    if any(column.required for column in columns[len(places) :]):
        return None
    return Header(table[0][0], [], dict(zip(columns, places, strict=False)), places[-1] + 1)


def _no_header(nearest: NumberedRow, missing: Sequence[SheetColumn]) -> HeaderError:
    number, cells = nearest
    names = listing((f'"{column.name}"' for column in missing), "and")
    seen = listing([shown(cell) for cell in cells if cell][:8], "and")
    guesses = likely_headings(missing, cells).items()
    advice = " ".join(
        f'If {shown(heading)} is the {column.name}, head it "{column.name}".' for column, heading in guesses
    )
    return HeaderError(
        f"No header names the {names} column{'s' * (len(missing) > 1)}. Row {number} has {seen}. "
        + (advice or f"Put a row of headings above the data, with {names} in it."),
        cells,
    )
