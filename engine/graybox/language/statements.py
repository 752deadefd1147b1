"""A guide's statements, as written. One line of text, with what is indented under it, is one statement."""

from dataclasses import dataclass, field
from typing import Literal

from graybox.language.conditions import Condition, Path, Word
from graybox.language.located import Located, record

UsageWord = Literal["required", "recommended", "optional", "not used"]
MaxUse = int | Literal[">1"]
Removable = Literal["segment", "element", "rule", "code", "note", "section", "picture", "waiver"]


@record
class Statement(Located):
    """`span` is the statement's own lines; `children` have theirs. `comments` stand above it."""

    comments: tuple[str, ...] = field(default=(), kw_only=True)
    children: "tuple[Statement, ...]" = field(default=(), kw_only=True)
    overridden: "Statement | None" = field(default=None, compare=False, repr=False, kw_only=True)
    """After merging: what this statement restates, from a base or a part."""

    @property
    def original(self) -> "Statement":
        """As it was first stated."""
        statement = self
        while statement.overridden:
            statement = statement.overridden
        return statement


@dataclass(frozen=True)
class Document:
    statements: tuple[Statement, ...]
    closing_comments: tuple[str, ...] = ()


# The heading.


@record
class Heading(Statement):
    """A library only serves as a base. An amendment is a plugin's change to an installed guide."""

    kind: Literal["guide", "library", "amend"]
    id: Word
    title: str | None = None


@record
class Setting(Statement):
    key: Literal["version", "market", "source", "notice", "extends", "publisher", "contact", "logo", "holiday calendar"]
    value: Word


@record
class Standard(Statement):
    set_id: str
    version: str
    name: str | None = None
    functional_group: str | None = None


@record
class Revision(Statement):
    """An entry of the document's change history. `date` is a year, perhaps with its month and day: 2003-03-21."""

    version: str | None = None
    date: str | None = None
    summary: str | None = None


@record
class ChosenWhen(Statement):
    """Which transactions this guide takes when the caller names only its market."""

    element: Path
    values: tuple[Word, ...]


# Definitions.


@record
class ContextKey(Statement):
    name: Word
    title: str
    yes_or_no: bool = False


@record
class ContextValue(Statement):
    name: Word
    title: str


@record
class ContextGroup(Statement):
    name: Word
    title: str
    members: tuple[Word, ...]


@record
class CodeList(Statement):
    name: Word
    title: str | None = None


@record
class Code(Statement):
    """Several values are spellings of one code. With `last`, it is every number from the first value to that."""

    values: tuple[Word, ...]
    title: str | None = None
    last: Word | None = None
    requires: Path | None = None
    only: "Guard | None" = None
    """When it is allowed, if not always."""

    @property
    def count(self) -> int:
        return int(self.last.text) - int(self.values[0].text) + 1 if self.last else len(self.values)

    def expanded(self) -> list[str]:
        first = self.values[0].text
        if self.last is None:
            return [value.text for value in self.values]
        return [str(number).zfill(len(first)) for number in range(int(first), int(self.last.text) + 1)]


@record
class Table(Statement):
    """A reference table, which the caller supplies. Rows are found by its first column."""

    name: Word
    title: str


@record
class Column(Statement):
    name: Word
    title: str
    is_date: bool = False


@record
class Format(Statement):
    name: Word
    title: str
    condition: Condition


@record
class Situation(Statement):
    """A main one has a column in the data dictionary. An open one is not defined yet, so it stands as a `fact`."""

    name: Word
    title: str
    condition: Condition
    is_main: bool = False
    is_open: bool = field(default=False, kw_only=True)


@record
class Term(Statement):
    """A name for the distinct values of one or more elements."""

    name: Word
    title: str
    paths: tuple[Path, ...]
    excluded: tuple[Word, ...] = ()


@record
class Part(Statement):
    name: Word


@record
class Include(Statement):
    name: Word


# Structure.


@record
class Repeats(Located):
    limit: int | None = None


@record
class SegmentAttributes(Located):
    """What X12 says of a segment at one place. For a loop, `max_use` is the loop's repeat."""

    area: Literal["heading", "detail", "summary"] | None = None
    position: str | None = None
    requirement: Literal["M", "O"] | None = None
    max_use: MaxUse | None = None
    qualifier: str | None = None
    """The element that tells the variants apart."""
    syntax: tuple[str, ...] = ()


@record
class ElementAttributes(Located):
    """What X12 says of an element. Only a composite has syntax notes."""

    number: str | None = None
    requirement: Literal["M", "O", "X"] | None = None
    type: str | None = None
    min_length: int | None = None
    max_length: int | None = None
    max_use: MaxUse | None = None
    syntax: tuple[str, ...] = ()


@record
class Segment(Statement):
    """A loop is the segment that opens it, with other segments among its children."""

    label: Word
    title: str | None = None
    usage: UsageWord | None = None
    repeats: Repeats | None = None
    is_loop: bool = False
    x12: SegmentAttributes | None = None


@record
class Element(Statement):
    reference: Word
    title: str | None = None
    usage: UsageWord | None = None
    x12: ElementAttributes | None = None


@record
class Parent(Statement):
    """The HL loops, one of which this one's HL02 must name. With none, it stands at the top."""

    labels: tuple[Word, ...]


@record
class Remove(Statement):
    kind: Removable
    targets: tuple[Word, ...]


# Rules.


@record
class Usage(Located):
    """`only` is "not used" wherever the guards do not all hold."""

    word: UsageWord | Literal["only"]
    otherwise: UsageWord | None = None


@record
class EveryElement(Located):
    condition: Condition


@record
class Syntax(Located):
    """A syntax note in X12's notation, such as P0304."""

    code: str


@record
class Guard(Located):
    word: Literal["on", "when", "unless"]
    condition: Condition


@record
class Rule(Statement):
    requirement: Usage | EveryElement | Syntax | Condition
    guards: tuple[Guard, ...] = ()
    id: Word | None = None
    is_warning: bool = False
    reject_code: Word | None = None
    reason: str | None = None


@record
class Waiver(Statement):
    """Breaking the rule with this id draws only a warning."""

    rule: Word
    reason: str | None = None


@record
class RejectWith(Statement):
    """The reject code for findings here and below that have none of their own."""

    code: Word
    if_missing: bool = False


@record
class MatchRequest(Statement):
    """How to find the request, or the request's loop, that this one answers."""

    ours: Path
    theirs: Path | None = None


@record
class RequestKind(Statement):
    """Which transactions, among many, can be the request at all."""

    element: Path
    values: tuple[Word, ...]


@record
class Key(Statement):
    """A value that identifies the transaction, or the loop, to a person."""

    label: str
    path: Path


@record
class FieldName(Statement):
    """What records call a segment, loop or element, whatever its title."""

    name: Word


# Reject drafts.


@record
class Proviso(Located):
    """A test of what the request sent. Unlike a rule's condition it is never unknown, since a draft must go on."""

    word: Literal["when", "unless"]
    element: Path
    values: tuple[Word, ...]


@record
class RejectDraft(Statement):
    """How to answer an invalid request. `guide` judges the answer, if this one does not."""

    guide: Word | None = None
    proviso: Proviso | None = None


@record
class ForEach(Statement):
    """`label` opens a loop of the request, or is the word "reason"."""

    label: Word
    is_rejected: bool = False

    @property
    def is_reasons(self) -> bool:
        return self.label.text == "reason"


@record
class Send(Statement):
    template: str
    proviso: Proviso | None = None


@record
class Copy(Statement):
    """With one value, `element` is set to it. With two, each is put for the other."""

    labels: tuple[Word, ...]
    element: Path | None = None
    values: tuple[Word, ...] = ()
    proviso: Proviso | None = None


@record
class RejectOthers(Statement):
    """When a line that meets the proviso is rejected, so are those that do not meet it."""

    code: Word
    text: str
    proviso: Proviso


# Prose and examples.


@record
class Note(Statement):
    """An open one holds a document's words that may yet become a rule."""

    text: str
    id: Word | None = None
    is_open: bool = field(default=False, kw_only=True)
    is_markdown: bool = field(default=False, kw_only=True)
    is_semantic: bool = field(default=False, kw_only=True)
    guard: Guard | None = field(default=None, kw_only=True)
    """The context that it is for."""


@record
class Purpose(Statement):
    """What a segment is for."""

    text: str


@record
class Section(Statement):
    """A titled part of the document, in Markdown. A closing one is printed after the segments."""

    name: Word
    title: str
    text: str
    is_closing: bool = False
    guard: Guard | None = None


@record
class Picture(Statement):
    """`data` is a PNG or JPEG file. `description` says what it shows, for those who cannot see it."""

    name: Word
    description: str
    data: bytes = field(repr=False)


@record
class X12Line(Statement):
    """One segment of an example, with `*` between elements. Under a segment it follows the word `example`."""

    text: str
    in_transaction: bool = False


@record
class Example(Statement):
    """A whole transaction. It claims to be valid, or to break the rule named."""

    title: str
    breaks: Word | None = None


@record
class Given(Statement):
    key: Word
    value: Word


@record
class Answers(Statement):
    """The title of the example that is this one's request."""

    title: str
