"""The model of a guide, with everything that it inherits in place. Once loaded, it never changes.

Each piece keeps the statement that it came from, whose span says where it was written. Rules and the like refer to
other segments, so type-checking fills those in after the whole structure is there.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from graybox.errors import suggestion
from graybox.language import Span
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.model.prose import Prose
from graybox.model.rules import Rule
from graybox.x12 import ElementTable, SegmentTable, Slot, TransactionSet

ReferenceKind = Literal["place", "situation", "term", "context", "context value", "list", "format", "table", "column"]


class Key(NamedTuple):
    """A value that identifies the transaction, or a loop, to a person."""

    label: str
    route: e.Route
    path: c.Path


class RequestMatch(NamedTuple):
    """The request, or its loop, is the one whose value at `theirs` is our value at `ours`."""

    ours: e.Route
    theirs: e.Route
    statement: s.MatchRequest


class Reference(NamedTuple):
    """A name or a path in the guide's text, and what it means where it is used.

    `owner` is the place that defines a situation or a term, the key of a context value, or the table of a column.
    For a path, `name` is the place that it leads to. `statement` holds the reference, at the place `used_at`.
    """

    kind: ReferenceKind
    name: str
    owner: str
    span: Span
    statement: s.Statement
    used_at: str


@dataclass(frozen=True, eq=False)
class Codes:
    """An element's own codes, or a named list."""

    title: str
    entries: tuple[s.Code, ...]

    @cached_property
    def by_value(self) -> dict[str, s.Code]:
        return {value: entry for entry in self.entries for value in entry.expanded()}


@dataclass(eq=False)
class Element:
    reference: str
    title: str
    place: str
    table: ElementTable
    codes: Codes
    notes: tuple[s.Note, ...]
    reject_codes: tuple[s.RejectWith, ...]
    statement: s.Element
    rules: tuple[Rule, ...] = ()
    requires: Mapping[s.Code, e.Condition] = field(default_factory=dict)
    """For each code that needs something else to be sent, that it is."""


@dataclass(eq=False, repr=False)
class Node:
    """A segment of the guide. A loop is the segment that opens it, with `members`; the root is a loop with no id."""

    id: str
    qualifier: str | None
    tag: str | None
    title: str
    place: str
    slot: Slot
    table: SegmentTable
    max_use: int | None
    elements: Mapping[str, Element]
    members: "tuple[Node, ...]"
    situations: Mapping[str, s.Situation]
    terms: Mapping[str, s.Term]
    notes: tuple[s.Note, ...]
    examples: tuple[s.X12Line, ...]
    reject_codes: tuple[s.RejectWith, ...]
    statement: s.Segment
    rules: tuple[Rule, ...] = ()
    definitions: dict[str, e.Situation | e.Term] = field(default_factory=dict)
    """What its situations and terms mean."""
    keys: tuple[Key, ...] = ()
    request_matches: tuple[RequestMatch, ...] = ()
    waived: frozenset[str] = frozenset()
    """On the root: the ids of the rules that the guide waives."""
    parents: "tuple[Node, ...] | None" = None
    """For an HL loop, those that its HL02 may name. None if the guide does not say."""

    def __repr__(self) -> str:
        return f"<Node {self.place}>"

    def situation(self, name: str) -> e.Situation:
        found = self.definitions[name]
        assert isinstance(found, e.Situation)
        return found

    @cached_property
    def label(self) -> str:
        return self.statement.label.text

    @cached_property
    def is_loop(self) -> bool:
        return self.slot.is_loop

    @property
    def purpose(self) -> str:
        return next((child.text for child in self.statement.children if isinstance(child, s.Purpose)), "")

    @property
    def qualifier_reference(self) -> str:
        return f"{self.id}{self.table.qualifier or 1:02}"

    @cached_property
    def variants(self) -> "dict[str, dict[str | None, Node]]":
        """The members by segment id and qualifier. Of one that stands at several places, it has the first."""
        found: dict[str, dict[str | None, Node]] = {}
        for member in self.members:
            found.setdefault(member.id, {}).setdefault(member.qualifier, member)
        return found

    @cached_property
    def variants_at(self) -> "dict[Slot, dict[str | None, Node]]":
        """The members by their place in X12 and their qualifier. The one under None takes any other qualifier."""
        found: dict[Slot, dict[str | None, Node]] = {}
        for member in self.members:
            found.setdefault(member.slot, {})[member.qualifier] = member
        return found

    @cached_property
    def members_by_id(self) -> "dict[str, list[Node]]":
        found: dict[str, list[Node]] = {}
        for member in self.members:
            found.setdefault(member.id, []).append(member)
        return found

    @cached_property
    def unlisted_elements(self) -> list[str]:
        """The elements and components that may not be sent, because the guide does not list them."""
        wholes = {reference.partition("-")[0] for reference in self.elements if "-" in reference}
        listed = {*self.elements, *wholes, *[self.qualifier_reference] * bool(self.qualifier)}
        return [
            reference
            for reference, table in self.table.by_reference.items()
            if reference not in listed and not table.mandatory and ("-" not in reference or reference[:-3] in wholes)
        ]

    @property
    def all_rules(self) -> list[Rule]:
        """Its own, and its elements'."""
        return [*self.rules, *(rule for element in self.elements.values() for rule in element.rules)]

    @cached_property
    def ways(self) -> "dict[str, Way]":
        """By segment id, for those that have just one place in this loop."""
        return {
            name: Way(
                indexes[0],
                self.slot.members[indexes[0]].max_use is not None,
                next(iter(variants.values())).table.qualifier or 1,
                variants,
                variants.get(None),
            )
            for name, variants in self.variants.items()
            if len(indexes := self.slot.index_of[name]) == 1
        }

    @cached_property
    def wanted_elements(self) -> list[str]:
        """The listed elements, those that some rule requires first."""

        def is_optional(reference: str) -> bool:
            return all(word != "required" for rule in self.elements[reference].rules for word, _ in rule.usages)

        return sorted(self.elements, key=is_optional)

    @cached_property
    def family(self) -> "frozenset[Node]":
        """It, and every node under it."""
        return frozenset(self.walk())

    def walk(self) -> "Iterator[Node]":
        yield self
        for member in self.members:
            yield from member.walk()


@dataclass(frozen=True, slots=True)
class Way:
    """How a segment finds its variant in a loop: its slot's index, and the position of its qualifier."""

    index: int
    is_limited: bool
    qualifier: int
    variants: Mapping[str | None, Node]
    catch_all: Node | None


@dataclass(frozen=True, eq=False)
class ContextKey:
    name: str
    title: str
    yes_or_no: bool
    values: Mapping[str, s.ContextValue]
    groups: Mapping[str, s.ContextGroup]

    @property
    def choices(self) -> list[str]:
        return ["yes", "no"] if self.yes_or_no else list(self.values)

    @property
    def titles(self) -> dict[str, str]:
        """Of its values and its groups."""
        return {name: value.title for name, value in self.values.items()} | {
            name: group.title for name, group in self.groups.items()
        }

    def expand(self, name: str) -> list[str]:
        """The values that a value or a group stands for."""
        return [member.text for member in self.groups[name].members] if name in self.groups else [name]


@dataclass(frozen=True, eq=False)
class TableColumn:
    name: str
    title: str
    is_date: bool
    codes: Codes


@dataclass(frozen=True, eq=False)
class TableDeclaration:
    """Rows are found by the first column."""

    name: str
    title: str
    columns: Mapping[str, TableColumn]
    notes: tuple[s.Note, ...]


@dataclass(frozen=True, eq=False)
class Example:
    """`edi` is the bare transaction. `breaks` is the rule that it claims to break, if any."""

    title: str
    edi: str
    context: Mapping[str, str]
    answers: str | None
    breaks: str | None
    notes: tuple[s.Note, ...]
    span: Span


@dataclass(frozen=True, eq=False)
class Guide:
    id: str
    title: str
    version: str
    market: str | None
    source: str | None
    notice: str | None
    calendar: e.Calendar | None
    bases: tuple[str, ...]
    standard: TransactionSet
    root: Node
    removed_labels: frozenset[str]
    context_keys: Mapping[str, ContextKey]
    code_lists: Mapping[str, Codes]
    tables: Mapping[str, TableDeclaration]
    formats: Mapping[str, s.Format]
    examples: tuple[Example, ...]
    request_kind: s.RequestKind | None
    reject_draft: s.RejectDraft | None
    prose: Prose
    definitions: dict[str, e.Format] = field(default_factory=dict)
    """What its formats mean."""
    references: list[Reference] = field(default_factory=list)

    def missing_segment_advice(self, label: str, known: Iterable[str]) -> str:
        """To append to a message. A segment that was removed is no slip for one that is spelt like it."""
        if label in self.removed_labels:
            return " It has been removed. Put it back, or change this too."
        return suggestion(label, known, most_listed=0)

    @cached_property
    def qualifier_positions(self) -> dict[str, list[int | None]]:
        """By segment id: the elements that tell its variants apart, at one place or another."""
        found: dict[str, dict[int | None, None]] = {}
        for node in self.root.walk():
            found.setdefault(node.id, {})[node.table.qualifier] = None
        return {name: list(positions) for name, positions in found.items()}
