"""The immutable model of a guide, with everything that it inherits in place.

Each piece keeps the statement that it came from, whose span says where it was written.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.mistakes import Span
from graybox.x12.standard import ElementTable, SegmentTable, Slot, TransactionSet


@dataclass(frozen=True, eq=False)
class Rule:
    """`id` is the name that the text gives the rule, or else is made from its place."""

    id: str
    statement: s.Rule

    @cached_property
    def usages(self) -> tuple[tuple[s.UsageWord, c.Condition | None], ...]:
        """For a usage rule: each usage, and when it holds. None is always."""
        usage, guards = self.statement.requirement, self.statement.guards
        if not isinstance(usage, s.Usage):
            return ()
        if usage.word == "only":
            return (("not used", _negated(guards)),)
        if usage.otherwise is None:
            return ((usage.word, self.guard),)
        otherwise = _all([*_conditions(self.framing), _negated(self.deciding)])
        return (usage.word, self.guard), (usage.otherwise, otherwise)

    @cached_property
    def guard(self) -> c.Condition | None:
        """When the rule applies. None is always."""
        return self.holding(self.statement.guards)

    @property
    def deciding(self) -> tuple[s.Guard, ...]:
        """The guards that choose between a usage and its "otherwise"."""
        return tuple(guard for guard in self.statement.guards if guard.word != "on") or self.statement.guards

    @property
    def framing(self) -> tuple[s.Guard, ...]:
        """The situations that "otherwise" stays within, if a further condition divides them."""
        return tuple(guard for guard in self.statement.guards if guard not in self.deciding)

    @staticmethod
    def holding(guards: tuple[s.Guard, ...]) -> c.Condition | None:
        return _all(_conditions(guards)) if guards else None


def _conditions(guards: tuple[s.Guard, ...]) -> list[c.Condition]:
    return [c.Not(guard.condition) if guard.word == "unless" else guard.condition for guard in guards]


def _all(conditions: list[c.Condition]) -> c.Condition:
    return conditions[0] if len(conditions) == 1 else c.Junction("and", tuple(conditions))


def _negated(guards: tuple[s.Guard, ...]) -> c.Condition:
    return c.Not(_all(_conditions(guards)))


@dataclass(frozen=True, eq=False)
class Codes:
    """An element's own codes, or a named list."""

    title: str
    entries: tuple[s.Code, ...]

    @cached_property
    def by_value(self) -> dict[str, s.Code]:
        return {value: entry for entry in self.entries for value in entry.expanded()}


@dataclass(frozen=True, eq=False)
class Element:
    reference: str
    title: str
    place: str
    table: ElementTable
    codes: Codes
    rules: tuple[Rule, ...]
    notes: tuple[s.Note, ...]
    reject_codes: tuple[s.RejectWith, ...]
    statement: s.Element


@dataclass(frozen=True, eq=False)
class Node:
    """A segment of the guide. A loop is the segment that opens it, with `members`; the root is a loop with no id."""

    id: str
    qualifier: str | None
    title: str
    place: str
    slot: Slot
    table: SegmentTable
    max_use: int | None
    elements: Mapping[str, Element]
    members: "tuple[Node, ...]"
    rules: tuple[Rule, ...]
    situations: Mapping[str, s.Situation]
    terms: Mapping[str, s.Term]
    keys: tuple[s.Key, ...]
    request_matches: tuple[s.MatchRequest, ...]
    notes: tuple[s.Note, ...]
    examples: tuple[s.X12Line, ...]
    reject_codes: tuple[s.RejectWith, ...]
    statement: s.Segment

    @cached_property
    def label(self) -> str:
        return f"{self.id}*{self.qualifier}" if self.qualifier else self.id

    @cached_property
    def is_loop(self) -> bool:
        return bool(self.slot.members)

    @property
    def qualifier_reference(self) -> str:
        return f"{self.id}{self.table.qualifier or 1:02}"

    @cached_property
    def variants(self) -> "dict[str, dict[str | None, Node]]":
        """The members by segment id and qualifier. The one under None takes any other qualifier."""
        found: dict[str, dict[str | None, Node]] = {}
        for member in self.members:
            found.setdefault(member.id, {})[member.qualifier] = member
        return found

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
    bases: tuple[str, ...]
    standard: TransactionSet
    root: Node
    context_keys: Mapping[str, ContextKey]
    code_lists: Mapping[str, Codes]
    tables: Mapping[str, TableDeclaration]
    formats: Mapping[str, s.Format]
    examples: tuple[Example, ...]
    request_kind: s.RequestKind | None
    reject_draft: s.RejectDraft | None
