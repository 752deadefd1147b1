"""What every reader gives: a document as rows of cells, in reading order."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Literal

from graybox.importing.printed import Location

LOCKED = "The document is locked with a password. Save a copy without one, and import that."

CHARACTER_WIDTH = 5.0
"""In points. Stands in where a format does not say how wide its text is."""

# Word keeps the bullets of the Symbol and Wingdings fonts in the private use area.
_BULLETS = re.compile("[\uf020-\uf0ff·▪■●◦]")
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_PLAIN = _LIGATURES | {0x2010: "-", 0x2011: "-"}


def tidy(text: str) -> str:
    """With single spaces and plain letters, and without what does not print."""
    text = " ".join(text.split())
    if text.isascii() and text.isprintable():
        return text
    text = _BULLETS.sub("•", text).translate(_PLAIN)
    return " ".join("".join(filter(str.isprintable, text)).split())


@dataclass(slots=True)
class Cell:
    """A run of text that a gap, a tab or a table's grid sets apart. Never empty."""

    text: str
    # In points from the left.
    left: float
    right: float
    shaded: bool = False
    bold: bool = False


@dataclass(slots=True)
class Row:
    """A line of a page. Where a format does not wrap its lines, a whole paragraph."""

    cells: list[Cell]
    at: Location
    # What its cells' positions are worth: "measured" ones are as on the page, "tabbed" ones only number the columns,
    # and "scanned" ones are those of a program that guessed at the columns, and may have joined or broken them.
    columns: Literal["measured", "tabbed", "scanned"] = "measured"
    # Where vertical lines cross it. Structure tables draw their loops with them.
    rules: tuple[float, ...] = ()
    # Counts from 1, or is 0 in a format without pages.
    page: int = 0
    # How far down its page it is, from 0 to 1, where that is known.
    depth: float | None = None
    # Extra space sets it apart from the row above.
    spaced: bool = False
    # It is the next line of the paragraph above it.
    continues: bool = False
    text: str = field(init=False)

    def __post_init__(self) -> None:
        self.text = " ".join(cell.text for cell in self.cells)

    @property
    def left(self) -> float:
        return self.cells[0].left

    @property
    def measured(self) -> bool:
        return self.columns == "measured"

    @property
    def shaded(self) -> bool:
        return self.cells[-1].shaded


@dataclass
class Document:
    rows: list[Row]
    # Running heads and feet, in a format that keeps them apart from its text.
    margins: list[str] = field(default_factory=list)
    # Its paragraphs are broken into lines.
    wrapped: bool = False
    # Pages that hold a picture and no text.
    scanned_pages: list[int] = field(default_factory=list)
