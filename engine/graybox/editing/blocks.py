"""A guide's text as a tree of blocks of lines, which can be rearranged and written back without reformatting.

A statement that does not parse is still a block, so a draft with mistakes can be merged.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from graybox.language import INDENT, Entry, GuideError, lines_of, parse, read_outline
from graybox.language import statements as s


@dataclass(frozen=True, eq=False)
class Block:
    """One statement. `above` holds the blank lines and comments before it, and `line` is its number in its text."""

    statement: s.Statement | None
    above: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()
    children: "tuple[Block, ...]" = ()
    line: int = 0

    @property
    def is_section(self) -> bool:
        """A section has no lines of its own. It gathers a heading, and the statements up to the next one."""
        return not self.lines

    @cached_property
    def indent(self) -> str:
        return self.lines[0].removesuffix(self.lines[0].lstrip()) if self.lines else ""

    @cached_property
    def words(self) -> str:
        return " ".join(" ".join(self.lines).split())

    @property
    def meaning(self) -> object:
        """Equal for two blocks whose own lines differ only in layout."""
        return self.statement or self.words

    @cached_property
    def content(self) -> object:
        """Its meaning and comments, with those of everything under it."""
        comments = tuple(line.strip() for line in self.above if line.strip())
        return comments, self.meaning, tuple(child.content for child in self.children)

    def written(self, indent: str) -> Iterator[str]:
        """Its lines and its children's, moved to that indentation."""
        for line in (*self.above, *self.lines):
            yield indent + line.removeprefix(self.indent) if line.strip() and line.startswith(self.indent) else line
        inner = indent
        if self.children and not self.is_section:
            first = self.children[0].indent
            inner += (first.removeprefix(self.indent) if first.startswith(self.indent) else "") or INDENT
        for child in self.children:
            yield from child.written(inner)


def read_blocks(text: str) -> tuple[list[Block], tuple[str, ...]]:
    """The text's sections, and the lines after the last. Raises GuideError if its indentation cannot be read."""
    lines, taken = lines_of(text), 0

    def blocks(entries: Sequence[Entry]) -> Iterator[Block]:
        nonlocal taken
        for entry in entries:
            start, end = entry.line - 1, entry.span("").end_line
            above, taken = tuple(lines[taken:start]), end
            is_in_transaction = entry.is_x12 and not entry.text.lower().startswith("example")
            statement = s.X12Line(entry.text, in_transaction=True) if is_in_transaction else _parsed(entry.whole_text)
            yield Block(statement, above, tuple(lines[start:end]), tuple(blocks(entry.children)), entry.line)

    sections: list[list[Block]] = []
    for block in blocks(read_outline(text, "")[0]):
        if isinstance(block.statement, s.Heading) or not sections:
            sections.append([])
        sections[-1].append(block)
    return [Block(None, children=tuple(section)) for section in sections], tuple(lines[taken:])


@lru_cache(maxsize=25_000)  # the texts of a merge are nearly the same, and one may hold a long list of codes
def _parsed(text: str) -> s.Statement | None:
    try:
        return parse(text).statements[0]
    except GuideError:
        return None
