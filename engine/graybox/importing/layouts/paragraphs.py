"""Join wrapped lines into paragraphs.

A line goes on with the one above if it starts in the middle of a sentence, or if its first word would not have fitted
there. No format says how wide a column is, so that is learned from the lines of the first kind.
"""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from graybox.importing.layouts.vocabulary import SEGMENT_ID, SMALL_WORDS
from graybox.importing.printed import Paragraph
from graybox.importing.readers import Cell, Row

EXAMPLE = re.compile(rf"({SEGMENT_ID})[*~|^]\S")
LABEL = re.compile(r"([A-Z][\w/&'’().-]{0,24}(?: [\w/&'’().-]{1,24}){0,4}) ?:(?: |$)")
LIST_MARK = re.compile(r"(?:•|[-\u2013*o](?= )|\(?(?:\d{1,2}|[a-z])[.)](?= |$))")
_LISTED_VALUE = re.compile(r"[A-Z0-9]{1,8} [-\u2013=] ")
_NEAR = 3


def mark_continuations(rows: list[Row]) -> None:
    # Gray boxes are often wider than the plain text that starts at the same place.
    wrapped_at: defaultdict[tuple[int, bool], list[float]] = defaultdict(list)
    for before, row in pairwise(rows):
        above = _cell_above(row.cells[0], before)
        if above and len(row.cells) == 1 and _in_mid_sentence(above, row.cells[0]) and " " in above.text:
            for near in (-1, 0, 1):
                wrapped_at[round(row.left / _NEAR) + near, row.shaded].append(above.right)
    page_edge = _usual_most([row.cells[-1].right for row in rows])
    edges = {column: _usual_most(rights) for column, rights in wrapped_at.items()}
    for before, row in pairwise(rows):
        columns = [(round(cell.left / _NEAR), cell.shaded) for cell in row.cells]
        row.continues = all(
            _continues(cell, row, before, edges.get(column, page_edge))
            for cell, column in zip(row.cells, columns, strict=True)
        )


def _usual_most(values: list[float]) -> float:
    return sorted(values)[len(values) * 19 // 20] if values else 0


def _cell_above(cell: Cell, row: Row) -> Cell | None:
    overlapping = [above for above in row.cells if above.left < cell.right + 30 and cell.left < above.right]
    return min(overlapping, key=lambda above: abs(above.left - cell.left), default=None)


def _in_mid_sentence(above: Cell, cell: Cell) -> bool:
    if above.text.endswith((".", ":", "!", "?")):
        return False
    if LIST_MARK.match(cell.text):
        return re.match(r"\u2013 [a-z]", cell.text) is not None and not LIST_MARK.match(above.text)  # a dash
    if " " not in above.text and (EXAMPLE.match(above.text) or EXAMPLE.match(cell.text)):
        return False  # an "or" between two examples
    is_open = above.text.rfind("(") > above.text.rfind(")") and ")" in cell.text
    return cell.text[0].islower() or is_open or above.text.endswith(",") or above.text.rpartition(" ")[2] in SMALL_WORDS


def _continues(cell: Cell, row: Row, before: Row, edge: float) -> bool:
    above = _cell_above(cell, before)
    if not above or above.shaded != cell.shaded or (row.spaced and row.measured and row.page == before.page):
        return False
    if _in_mid_sentence(above, cell):
        return True
    starts_anew = any(pattern.match(cell.text) for pattern in (LIST_MARK, LABEL, _LISTED_VALUE))
    if starts_anew or not row.measured or above.bold > cell.bold or above.left > cell.left + 40:
        return False
    if EXAMPLE.match(cell.text) and (EXAMPLE.match(above.text) or not above.text[-1].islower()):
        return False
    first_word = (cell.right - cell.left) * (len(cell.text.split()[0]) + 1) / len(cell.text)
    # The edge is only an estimate, and a sentence that has not ended has the benefit of the doubt.
    slack = (edge - above.left) * 0.03 if above.text[-1].isalnum() else _NEAR
    return above.right + first_word > edge - slack and not (above.text.endswith(":") and len(above.text) < 45)


def join(start: str, rest: str) -> str:
    """Word processors break a line only at a hyphen that the word has anyway."""
    return start + rest if re.search(r"\w-$", start[-2:]) else f"{start} {rest}".strip()


def with_cells(row: Row, cells: list[Cell]) -> Row:
    return replace(row, cells=cells)


def unwrapped(rows: list[Row]) -> list[Row]:
    """A row for each paragraph."""
    starts: list[tuple[Row, list[Cell]]] = []
    for row in rows:
        if not (row.continues and starts):
            starts.append((row, [replace(cell) for cell in row.cells]))
            continue
        cells = starts[-1][1]
        for cell in row.cells:
            above = min(cells, key=lambda above: abs(above.left - cell.left)) if row.measured else cells[-1]
            above.text = join(above.text, cell.text)
    return [with_cells(row, cells) for row, cells in starts]


def text_of(row: Row) -> str:
    """Tabs part the cells of a table, but not a label or a list's mark from what it introduces."""
    text = row.cells[0].text
    for before, cell in pairwise(row.cells):
        introduces = before.text.endswith(":") or LIST_MARK.fullmatch(before.text)
        text += (" " if introduces or (row.columns == "scanned" and cell.text[0].islower()) else "\t") + cell.text
    return text


def paragraphs(rows: list[Row], label: str = "") -> list[Paragraph]:
    return [Paragraph(text_of(row), row.at, label) for row in unwrapped(rows)]


def numbered_notes(rows: list[Row]) -> list[Paragraph]:
    """X12's notes without their numbers. Where a note has several paragraphs, each stands alone."""
    bare = []
    for row in rows:
        if text := re.sub(r"^(?:[-•] )?(?:\d{1,2}\.?(?: |$))?", "", row.text):
            numbered = text != row.text and text[0].isupper()
            cell = replace(row.cells[-1], text=text)
            bare.append(replace(row, cells=[cell], continues=row.continues and not numbered))
    return paragraphs(bare)
