"""A draft while it is being written: a tree of statements that can still change, each with its page or line."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple, TypeVar

from graybox.importing.gray_boxes.sentences import slug, tidy
from graybox.importing.printed import Location, Paragraph
from graybox.language import Word, format_document, lines_of, own_lines
from graybox.language import statements as s
from graybox.x12 import SegmentTable

T = TypeVar("T", bound=s.Statement)

LONGEST_TEXT = 4_000
"""Doubled quotation marks and indentation must leave a note within the limit on a statement."""

_LONGEST_TITLE = 300
_AT_THE_MARGIN = (s.Heading, s.Section, s.ContextKey, s.Situation, s.Rule, s.Note, s.Part, s.Segment, s.CodeList)
_INDENTED = (s.Purpose, s.Situation, s.Rule, s.Note, s.X12Line, s.Code, s.Include, s.Element, s.Segment)


class Remark(NamedTuple):
    """A sentence for the report."""

    text: str
    at: Location | None = None

    def __str__(self) -> str:
        return f"{str(self.at).capitalize()}: {self.text}" if self.at else self.text


@dataclass(eq=False)
class Line:
    """A statement, with the lines under it."""

    statement: s.Statement
    at: Location | None = None
    children: "list[Line]" = field(default_factory=list)
    box: list[Paragraph] = field(default_factory=list)
    """The gray box of a segment, element or code, until it has been read."""
    words: str = ""
    """What the document says, if this is a rule made from that."""
    code_lists: "dict[str, Line]" = field(default_factory=dict)
    """The named lists that hold an element's codes, by the heading that each was printed under."""
    headings: list[str] = field(default_factory=list)
    """Those that an element is printed under, if a page has it several times. They label its gray box's paragraphs."""
    is_partial: bool = False
    """The document allows more than was read: more elements of a segment, or more codes of an element."""
    is_shared: bool = False
    """It stands for several variants or several pages, so a usage in its gray box may be about just one."""

    def add(self, statement: s.Statement, at: Location | None = None, words: str = "") -> "Line":
        self.children.append(line := Line(statement, at, words=words))
        return line

    def add_note(self, text: str, at: Location, *, is_open: bool = False, is_semantic: bool = False) -> None:
        text = tidy(text)
        for start in range(0, len(text), LONGEST_TEXT):
            note = s.Note(text[start : start + LONGEST_TEXT].strip(), is_open=is_open, is_semantic=is_semantic)
            if all(child.statement != note for child in self.children):
                self.add(note, at)

    def under(self, kind: type[T]) -> "list[tuple[Line, T]]":
        return [(child, child.statement) for child in self.children if isinstance(child.statement, kind)]

    def codes(self) -> "list[tuple[Line, s.Code]]":
        """An element's own, and those in its lists."""
        return [code for owner in (self, *self.code_lists.values()) for code in owner.under(s.Code)]

    def walk(self) -> "Iterator[Line]":
        yield self
        for child in self.children:
            yield from child.walk()


class DraftTree(Line):
    """The whole draft. Its children stand at the left margin."""

    def __init__(self) -> None:
        super().__init__(s.Statement())
        self.known: Mapping[str, SegmentTable] = {}
        """What Graybox's own tables have for the set's segments."""
        self.warnings: list[Remark] = []
        self.contradictions: list[Remark] = []
        self.outcomes: list[Remark] = []
        """What became of each sentence that is now a usage, a limit or codes, and so has no rule of its own."""
        self._names: set[tuple[str, str]] = set()

    def new_name(self, kind: str, words: str) -> Word:
        """One that nothing else of that kind has."""
        base = slug(words, most_words=12) or kind
        name = next(name for n in count(1) if (kind, name := base + f"-{n}" * (n > 1)) not in self._names)
        self._names.add((kind, name))
        return Word(name)

    def record(self, words: str, outcome: str, at: Location) -> None:
        self.outcomes.append(Remark(f"“{words}” became: {outcome}", at))

    def written(self) -> tuple[str, dict[int, Line]]:
        """The text, and what starts on each of its lines."""
        order: list[tuple[Line, int]] = []
        text = format_document(s.Document(_statements(self, None, 0, order)))
        starts, rows = {}, enumerate(lines_of(text), start=1)
        for line, depth in order:
            opening = own_lines(line.statement, "  " * depth)[0]
            starts[next(number for number, row in rows if row.startswith(opening))] = line
        return text, starts


def title(text: str) -> str | None:
    return tidy(text)[:_LONGEST_TITLE].strip() or None


def _statements(
    parent: Line, at: Location | None, depth: int, order: list[tuple[Line, int]]
) -> tuple[s.Statement, ...]:
    kinds: tuple[type[s.Statement], ...] = _INDENTED if depth else _AT_THE_MARGIN

    def rank(line: Line) -> int:
        statement = line.statement
        if isinstance(statement, s.Note) and statement.is_semantic:
            return 0
        is_last = type(statement) not in kinds or (isinstance(statement, s.Section) and statement.is_closing)
        return len(kinds) if is_last else kinds.index(type(statement))

    statements = []
    for line in sorted(parent.children, key=rank):
        order.append((line, depth))
        is_cited = line.at not in (None, at) and not isinstance(line.statement, s.X12Line)
        comments = (*line.statement.comments, *[str(line.at)] * is_cited)
        children = _statements(line, line.at or at, depth + 1, order)
        statements.append(replace(line.statement, comments=comments, children=children))
    return tuple(statements)
