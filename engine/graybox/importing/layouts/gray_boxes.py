"""Read a publisher's own notes: their labels, their usage tables and the examples among them."""

import re
from dataclasses import replace
from itertools import zip_longest

from graybox.importing.layouts.paragraphs import EXAMPLE, LABEL, text_of, unwrapped, with_cells
from graybox.importing.layouts.vocabulary import usage_of
from graybox.importing.printed import Paragraph, Segment
from graybox.importing.readers import Cell, Row

_SENTENCE_ABOUT_A_SEGMENT = re.compile(r"\S+ (?:is|are|must|will|should|may|can|shall|and|or|segments?|loops?|in|to)\b")


def is_box_label(label: str) -> bool:
    """Whether its words say so. "Request" is not one: it starts a row within a box."""
    return re.search(r"\b(?:user?|notes?(?: \d+)?|examples?|samples?(?: data)?)$", label, re.IGNORECASE) is not None


def labelled(rows: list[Row], label: str = "") -> list[Paragraph]:
    """A box's label stands to the left of its text, or before it, and holds until the next label."""
    boxes: list[tuple[str, list[Row]]] = [(label, [])]
    text_left = None
    for row in rows:
        first, *others = row.cells
        found = LABEL.match(first.text)
        alone = bool(found and found.end() == len(first.text))
        in_margin = first.left < text_left - 3 if text_left is not None else bool(others)
        if found and ((alone and in_margin) or (is_box_label(found[1]) and (text_left is None or in_margin))):
            text_left = others[0].left if alone and others else None
            cells = others if alone else [replace(first, text=first.text[found.end() :]), *others]
            boxes.append((found[1], [replace(row, cells=cells, continues=False)] if cells else []))
        else:
            boxes[-1][1].append(row)
    return [paragraph for label, box in boxes for paragraph in _box(unwrapped(box), label)]


def _box(rows: list[Row], label: str) -> list[Paragraph]:
    """In a usage table with a column for each state or utility, a column's head is the label of its cells."""
    found: list[Paragraph] = []
    heads: list[Cell] = []
    for row, below in zip_longest(rows, rows[1:]):
        if heads and (usages := _usages(row, heads)):
            found += usages
        elif below and _is_column_heads(row) and len(_usages(below, row.cells)) > 1:
            heads = row.cells
        else:
            heads = []
            found.append(Paragraph(text_of(row), row.at, label))
    return found


def _is_column_heads(row: Row) -> bool:
    return len(row.cells) > 1 and not any(len(cell.text) > 30 or _states_usage(cell) for cell in row.cells)


def _states_usage(cell: Cell) -> bool:
    return usage_of(cell.text) is not None or cell.text.upper() == "N/A"


def _usages(row: Row, heads: list[Cell]) -> list[Paragraph]:
    stub, cells = ("", row.cells) if _states_usage(row.cells[0]) else (row.cells[0].text.rstrip(":"), row.cells[1:])
    columns = [min(heads, key=lambda head: _distance(head, cell)) for cell in cells]
    if not any(map(_states_usage, cells)) or len({id(head) for head in columns}) < len(cells):
        return []
    return [
        Paragraph(f"{stub}: {cell.text}" if stub else cell.text, row.at, head.text.rstrip(":"))
        for head, cell in zip(columns, cells, strict=True)
    ]


def _distance(head: Cell, cell: Cell) -> float:
    """The two may be set flush left, or centred."""
    return min(abs(head.left - cell.left), abs(head.left + head.right - cell.left - cell.right) / 2)


def add_notes(segment: Segment, rows: list[Row]) -> None:
    """To the segment's notes, or to its examples."""
    for note in labelled(rows):
        example = EXAMPLE.match(note.text)
        announced = re.search("example|sample", note.label, re.IGNORECASE)
        if example and (announced or (example[1] == segment.id and not _SENTENCE_ABOUT_A_SEGMENT.match(note.text))):
            # Some tools run a box's lines together.
            texts = re.split(rf"(?<![a-z:,]) (?={re.escape(example[0][:-1])}\S)", note.text)
            segment.examples += [replace(note, text=text) for text in texts]
        else:
            segment.notes.append(note)


def after_label(row: Row, length: int) -> list[Row]:
    """What is left of a row without its first so many characters, if anything is."""
    cells = []
    for cell in row.cells:
        if text := cell.text[max(length, 0) :].strip():
            cells.append(replace(cell, text=text))
        length -= len(cell.text) + 1
    return [replace(with_cells(row, cells), continues=False)] if cells else []
