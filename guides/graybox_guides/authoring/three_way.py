"""Combine two people's changes to one text, if they touched different lines."""

from difflib import SequenceMatcher
from itertools import pairwise

_Change = tuple[int, int, tuple[str, ...]]


def merged(original: str, ours: str, theirs: str) -> str | None:
    """None if the changes overlap or adjoin, since then only a person can tell what was meant."""
    lines = original.split("\n")
    changes = sorted(_changes(lines, ours) | _changes(lines, theirs))
    if any(later[0] <= earlier[1] for earlier, later in pairwise(changes)):
        return None
    for start, end, new in reversed(changes):
        lines[start:end] = new
    return "\n".join(lines)


def _changes(lines: list[str], text: str) -> set[_Change]:
    new = text.split("\n")
    operations = SequenceMatcher(None, lines, new).get_opcodes()
    return {(start, end, tuple(new[first:last])) for tag, start, end, first, last in operations if tag != "equal"}
