"""A guide as one document shows it: whole, or reduced to a context and a situation."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from graybox.language import clause
from graybox.language import statements as s
from graybox.model import Assumption, Guide, Scope, UsageGrids
from graybox.records import named_fields
from graybox_guides.documents.blocks import Block, Blocks, Paragraph, Style, text
from graybox_guides.documents.markdown import MarkdownPrinter


class View:
    """It holds what the parts of a document share."""

    def __init__(self, guide: Guide, assumed: Assumption | None = None) -> None:
        self.guide, self.root, self.assumed = guide, Scope.of(guide), assumed or Assumption(guide)
        self.markdown = MarkdownPrinter(guide)

    @cached_property
    def grids(self) -> UsageGrids:
        return UsageGrids(self.root, self.assumed)

    @cached_property
    def fields(self) -> dict[str, str]:
        """By place: what a record calls it."""
        return {place: field.path for place, field in named_fields(self.guide).items()}

    def is_ruled_out(self, scope: Scope) -> bool:
        return bool(self.assumed.title and scope.node.id) and self.assumed.usage(scope) == "Not used"

    def audience(self, statement: s.Note | s.Section) -> str | None:
        """Whom it is for, as "when the state is Maryland". Empty if for all this view's readers, None if for none."""
        if not (guard := statement.guard):
            return ""
        rest = self.assumed.simplified(self.guide.prose.conditions[guard.condition])
        if isinstance(rest, bool):
            return "" if rest == (guard.word == "when") else None
        return f"{guard.word} {clause(rest.source or guard.condition, self.root)}"

    def notes(self, statements: Iterable[s.Statement], style: Style = "note") -> Blocks:
        """The notes among these statements. `style` is for those that are plain text."""
        return tuple(block for note in statements if isinstance(note, s.Note) for block in self._note(note, style))

    def _note(self, note: s.Note, style: Style) -> Iterator[Block]:
        if (audience := self.audience(note)) is None:
            return
        blocks = self.markdown.blocks(note.text) if note.is_markdown else (Paragraph(text(note.text), style),)
        lead = text(audience and f"{capital(audience)}: ", is_bold=True)
        if lead and blocks and isinstance(first := blocks[0], Paragraph) and first.style in (style, "body"):
            yield replace(first, runs=(*lead, *first.runs))
            yield from blocks[1:]
        else:
            yield from [Paragraph(lead)] * bool(lead)
            yield from blocks


def capital(words: str) -> str:
    return words[:1].upper() + words[1:]
