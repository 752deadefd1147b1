"""A word processor's paragraphs and tables, which DOCX and RTF share, and the rows that they make on a page."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from graybox.importing.printed import Location
from graybox.importing.readers.rows import CHARACTER_WIDTH, Cell, Row, tidy

TWIPS_IN_A_POINT = 20
DEEPEST_TABLE = 8
_DEFAULT_TAB = 36
# On the narrow side, so that text is not thought to pass a tab stop that it only nears.
_LETTER = 0.8 * CHARACTER_WIDTH


@dataclass
class WordParagraph:
    # With "\t" for a tab, and "\n" for a line break.
    text: str = ""
    # In points, as is every distance here.
    indent: float = 0
    first_line_indent: float = 0
    # Each with whether text ends at it, rather than starts.
    tab_stops: list[tuple[float, bool]] = field(default_factory=list)
    shaded: bool = False
    bold: bool = False


@dataclass
class TableCell:
    left: float = 0
    right: float = 0
    shaded: bool = False
    left_border: bool = False
    right_border: bool = False
    blocks: list["Block"] = field(default_factory=list)


@dataclass
class TableRow:
    cells: list[TableCell]


Block = WordParagraph | TableRow


def is_shade(colour: tuple[int, int, int]) -> bool:
    return sum(colour) / 3 <= 250


def rows_of(blocks: Iterable[Block]) -> list[Row]:
    """Such a file does not know its pages, so its rows are numbered as lines."""
    rows: list[Row] = []
    for block in blocks:
        rules = tuple(sorted(_borders(block))) if isinstance(block, TableRow) else ()
        for cells in _lines(block, 0, shaded=False):
            if cells:
                rows.append(Row(cells, Location("line", len(rows) + 1), rules=rules))
    return rows


def _borders(row: TableRow) -> set[float]:
    return {cell.left for cell in row.cells if cell.left_border} | {c.right for c in row.cells if c.right_border}


def _lines(block: Block, left: float, *, shaded: bool) -> Iterator[list[Cell]]:
    """A table's row has as many lines as its fullest cell has paragraphs."""
    if isinstance(block, WordParagraph):
        for number, line in enumerate(block.text.split("\n")):
            start = block.indent + (0 if number else block.first_line_indent)
            yield list(_tabbed(line, block, start, left, shaded=shaded or block.shaded))
        return
    columns = [
        [line for inner in cell.blocks for line in _lines(inner, left + cell.left, shaded=shaded or cell.shaded)]
        for cell in block.cells
    ]
    for parts in zip_longest(*columns):
        yield [cell for part in parts for cell in part or ()]


def _tabbed(line: str, paragraph: WordParagraph, x: float, left: float, *, shaded: bool) -> Iterator[Cell]:
    stops = sorted([*paragraph.tab_stops, (paragraph.indent, False)])
    for number, piece in enumerate(line.split("\t")):
        width = len(piece.strip()) * _LETTER
        if number:
            default = ((x // _DEFAULT_TAB + 1) * _DEFAULT_TAB, False)
            stop, ends_there = next((stop for stop in stops if stop[0] > x), default)
            x = max(x, stop - width) if ends_there else stop
        # People also line columns up with spaces.
        for spaced in re.finditer(r"\S+(?:\s{1,3}\S+)*", piece.strip()):
            if text := tidy(spaced[0]):
                start, end = (left + x + offset * _LETTER for offset in spaced.span())
                yield Cell(text, start, end, shaded, paragraph.bold)
        x += width
