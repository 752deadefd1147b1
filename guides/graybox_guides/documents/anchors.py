"""The names that links within a document go by."""

import re
from collections.abc import Iterable

from graybox_guides.documents.blocks import ItemList, Part, Piece, Run, Table, walk


def anchor(place: str, rule: str = "") -> str:
    """A rule from a part stands in several places, so its anchor names the place too."""
    return re.sub(r"[^A-Za-z0-9-]", ".", f"{place}--{rule.rpartition(':')[2]}" if rule else place)


def section_anchor(name: str) -> str:
    return f"section-{name}"


class Anchors:
    """For one printing of a document. A reduced guide or a redline lacks some of what its links lead to."""

    def __init__(self, pieces: Iterable[Piece], *, is_excerpt: bool = False) -> None:
        """An excerpt keeps its links to the rest of the document, so that whoever previews it sees them."""
        self._is_excerpt = is_excerpt
        everything = list(walk(pieces))
        self._present = {piece.anchor for piece in everything if not isinstance(piece, Table | ItemList)} - {""}
        self._wanted = {piece.link[1:] for piece in everything if isinstance(piece, Run) and piece.link[:1] == "#"}
        self._wanted |= {piece.anchor for piece in everything if isinstance(piece, Part)}
        self._placed = {""}

    def link(self, run: Run) -> str:
        """Empty if it would lead nowhere."""
        is_broken = run.link[:1] == "#" and run.link[1:] not in self._present
        return "" if is_broken and not self._is_excerpt else run.link

    def place(self, name: str, *, only_if_linked: bool = False) -> str:
        """Empty if the name has been placed already."""
        if name in self._placed or (only_if_linked and name not in self._wanted):
            return ""
        self._placed.add(name)
        return name
