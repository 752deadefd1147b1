"""What a printed document is made of. The HTML, the PDF and the Word file each print these, and nothing else.

So whatever is added to a document reaches all three, and two documents can be compared without knowing what they say.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Literal, NamedTuple

Change = Literal["", "added", "removed"]
"""How a redline marks something."""

Look = Literal["", "code", "small", "id", "tag", "warning", "risk"]
Style = Literal[
    "body", "small", "title", "heading", "preformatted", "figure", "caption", "fact",
    "rule", "outside", "note", "definition", "example", "code", "long-code",
]  # fmt: skip

# Controls, lone surrogates and the marks that reverse the text after them. XML cannot even hold most of these.
_INVISIBLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_MOST_LINES_KEPT_TOGETHER = 14


class Picture(NamedTuple):
    """`width` and `height` are in pixels."""

    data: bytes
    format: Literal["png", "jpeg"]
    width: int
    height: int


@dataclass(frozen=True, slots=True)
class Run:
    """Text of one appearance, or a picture that the text describes. `link` is "#" and an anchor, or an address."""

    text: str
    look: Look = ""
    is_bold: bool = False
    is_italic: bool = False
    link: str = ""
    picture: Picture | None = None
    anchor: str = field(default="", compare=False)
    change: Change = ""


Runs = tuple[Run, ...]


@dataclass(frozen=True, slots=True)
class Paragraph:
    """`label` hangs in the margin, as a code does beside its meaning. `depth` is a heading's level, or an indent."""

    runs: Runs
    style: Style = "body"
    label: Runs = ()
    depth: int = 0
    anchor: str = field(default="", compare=False)
    change: Change = ""


@dataclass(frozen=True, slots=True)
class Row:
    """`detail` is printed under the row, across all its cells but the first."""

    cells: tuple[Runs, ...]
    detail: "Blocks" = ()
    is_shaded: bool = False
    anchor: str = field(default="", compare=False)
    change: Change = ""


@dataclass(frozen=True, slots=True)
class Table:
    """`widths` are the columns' shares of the width, and for a grid its percentages. `head` repeats on each page."""

    head: Row | None
    rows: tuple[Row, ...]
    widths: tuple[int, ...] = field(compare=False)
    kind: Literal["plain", "elements", "grid", "dense"] = "plain"
    change: Change = ""


@dataclass(frozen=True, slots=True)
class ItemList:
    """Numbered from `start`, or else with bullets."""

    items: "tuple[Blocks, ...]"
    start: int | None = None
    change: Change = ""


@dataclass(frozen=True, slots=True)
class Group:
    """A gray box, something set in from the margin, or one entry of a list of changes."""

    kind: Literal["box", "inset", "change"]
    blocks: "Blocks"
    anchor: str = field(default="", compare=False)
    change: Change = ""


Block = Paragraph | Table | ItemList | Group
Blocks = tuple[Block, ...]


@dataclass(frozen=True, slots=True)
class Part:
    """Something under a heading, with a place in the contents. `depth` is how deep a segment lies in its loops."""

    title: Runs
    anchor: str
    blocks: Blocks = ()
    parts: "tuple[Part, ...]" = ()
    kind: Literal["", "segment", "example", "wide"] = ""
    depth: int = 0
    change: Change = ""


def text(words: str, look: Look = "", *, is_bold: bool = False, link: str = "") -> Runs:
    return (Run(words, look, is_bold, link=link),) if words else ()


def paragraph(words: str, style: Style = "body") -> Paragraph:
    return Paragraph(text(words), style)


def without_empty_columns(table: Table) -> Table:
    """For a table whose rows all have every cell."""
    is_filled = [any(row.cells[index] for row in table.rows) for index in range(len(table.widths))]

    def narrowed(row: Row) -> Row:
        return replace(row, cells=tuple(compress(row.cells, is_filled)))

    head, rows = table.head and narrowed(table.head), tuple(map(narrowed, table.rows))
    return replace(table, head=head, rows=rows, widths=tuple(compress(table.widths, is_filled)))


def plain_row(*cells: str) -> Row:
    return Row(tuple(map(text, cells)))


def plain_text(runs: Runs) -> str:
    return "".join(run.text for run in runs)


def visible(words: str) -> str:
    """With each character that does not print spelled out: [U+001B]."""
    return _INVISIBLE.sub(lambda found: spelled(found[0]), words.replace("\r\n", "\n").replace("\t", " "))


def spelled(character: str) -> str:
    return f"[U+{ord(character):04X}]"


Piece = Part | Block | Row | Run


def walk(pieces: Iterable[Piece]) -> Iterator[Piece]:
    """These and all that is in them, in reading order."""
    for piece in pieces:
        yield piece
        match piece:
            case Paragraph():
                yield from (*piece.label, *piece.runs)
            case Row():
                yield from (run for cell in piece.cells for run in cell)
                yield from walk(piece.detail)
            case Table():
                yield from walk(filter(None, (piece.head, *piece.rows)))
            case ItemList():
                yield from walk(block for item in piece.items for block in item)
            case Group():
                yield from walk(piece.blocks)
            case Part():
                yield from walk((*piece.title, *piece.blocks, *piece.parts))


def is_long(pieces: Iterable[Piece]) -> bool:
    """Something short is kept on one page. Something long must be free to break, or it would leave a gap."""
    lines = 0.0
    for piece in walk(pieces):
        lines += (
            len(piece.text) / 80 + piece.text.count("\n") + 9 * bool(piece.picture) if isinstance(piece, Run) else 0.6
        )
        if lines > _MOST_LINES_KEPT_TOGETHER:
            return True
    return False
