"""Say what an edit removed from a guide's text, for its history."""

from collections.abc import Iterator, Sequence

from graybox.editing.blocks import Block, read_blocks
from graybox.editing.descriptions import title_of
from graybox.editing.matching import keyed, matched
from graybox.language import GuideError
from graybox.language import statements as s


def removed_statements(before: str, after: str) -> list[str]:
    """Each by its name and place. A statement that was reworded or renamed was not removed."""
    try:
        return list(_removed(read_blocks(before)[0], read_blocks(after)[0], ()))
    except GuideError:
        return []


def _removed(before: Sequence[Block], after: Sequence[Block], path: tuple[s.Statement, ...]) -> Iterator[str]:
    original = keyed(before)
    edited = matched(after, original)
    for key, block in original.items():
        if key not in edited and block.statement and not isinstance(block.statement, s.Remove):
            yield title_of((*path, block.statement))
    for key, block in edited.items():
        old = original.get(key)
        if old and old.content == block.content:
            continue
        if isinstance(block.statement, s.Remove):
            yield title_of((*path, block.statement))
        elif not isinstance(block.statement, s.Example):
            inner = (*path, block.statement) if block.statement else path
            yield from _removed(old.children if old else (), block.children, inner)
