"""A guide's fields: the name and shape that each segment, loop and element has in a record.

Reading, writing, the JSON Schema and the printed guide all follow this one layout.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from graybox.language import statements as s
from graybox.model import Element, Guide, Node, Rule, Scope, only
from graybox.model import expressions as e
from graybox.records.formats import Text, format_of
from graybox.records.names import Candidate, distinct_names
from graybox.records.order import ordered_segments
from graybox.x12 import HIERARCHY, ElementTable, SegmentTable, SyntaxNote

UNPLACED = "_unplaced"
"""The key of whatever was sent and has no field. No field's own name starts with an underscore."""
FIELDS = "fields"
"""No record has a field of this name, so that one can be told from an entry of `read`'s output, which holds one."""
CONTROL_ELEMENTS = ("ST01", "ST02", "SE01", "SE02")
_LINKS = (HIERARCHY.number, HIERARCHY.parent, HIERARCHY.has_children)


@dataclass(frozen=True, eq=False)
class ElementField:
    """An element or a component. A qualifier that can have only one code has no `name`, and writing fills it in."""

    name: str | None
    title: str
    place: str
    table: ElementTable
    format: Text
    is_required: bool
    """A component is so only where its composite is sent."""
    codes: Mapping[str, str | None]
    """With their descriptions: its own codes, and those of the lists that its rules name."""
    allowed: tuple[str, ...]
    """The only values that it can have. Empty if the guide does not limit them."""
    max_use: int | None
    """How often it, or its composite, may repeat."""
    counted: tuple[e.Route, ...]
    """The segments that it is the number of, if a rule says so."""

    @cached_property
    def position(self) -> int:
        return int(self.table.reference.partition("-")[0][-2:])

    @cached_property
    def component(self) -> int:
        return int(self.table.reference.partition("-")[2] or 0)

    @cached_property
    def is_list(self) -> bool:
        return self.max_use != 1

    @cached_property
    def single_code(self) -> str | None:
        return self.allowed[0] if len(self.allowed) == 1 else None


@dataclass(frozen=True, eq=False)
class SegmentField:
    """A segment, a loop or the whole record. It is an object, or else just the value of its element `plain`."""

    name: str
    node: Node
    elements: tuple[ElementField, ...]
    members: "tuple[SegmentField, ...]"
    plain: ElementField | None
    is_required: bool
    notes: tuple[SyntaxNote, ...]
    """X12's, and those that the guide adds without a condition."""
    ordered: frozenset[str]
    """The names of the members whose order among each other has a meaning."""

    @cached_property
    def is_list(self) -> bool:
        return self.node.max_use != 1

    @cached_property
    def is_hidden(self) -> bool:
        """The ST and the SE mostly hold nothing that a record need say."""
        return self.node.id in ("ST", "SE") and not self.children

    @cached_property
    def children(self) -> "dict[str, ElementField | SegmentField]":
        """By name, in the guide's order."""
        named = {element.name: element for element in self.elements if element.name}
        return {**named, **{member.name: member for member in self.members if not member.is_hidden}}

    @cached_property
    def may_be_empty(self) -> bool:
        """Whether X12 and the guide let it be sent with none of its fields."""
        fixed = {element.position for element in self.elements if not element.name}
        return not any(element.name and self.demands(element) for element in self.elements) and not any(
            note.relation == "R" and fixed.isdisjoint(note.positions) for note in self.notes
        )

    def demands(self, element: ElementField) -> bool:
        """Whether it is never sent without that element."""
        return element.is_required and (not element.component or element.position in self._required_composites)

    def needs_given(self, element: ElementField) -> bool:
        """Whether a record must hold that element, which is required and cannot be filled in."""
        is_link = self.node.id == HIERARCHY.id and element.position in _LINKS
        return self.demands(element) and not (element.single_code or element in self.counts or is_link)

    @cached_property
    def counts(self) -> list[ElementField]:
        return [element for element in self.elements if element.counted and element.is_required]

    @cached_property
    def _required_composites(self) -> set[int]:
        tables = enumerate(self.node.table.elements, start=1)
        return {position for position, table in tables if table.components and _is_required(table, self.node)}

    @cached_property
    def is_implied(self) -> bool:
        """It is required, and all that it requires can be filled in. Writing then needs nothing from the record."""
        required = [element for element in self.elements if self.demands(element)]
        sent = {element.position for element in required}
        return (
            self.is_required
            and bool(required)
            and not any(map(self.needs_given, required))
            and not any(note.relation == "R" and sent.isdisjoint(note.positions) for note in self.notes)
            and all(member.is_implied for member in self.members if member.is_required)
        )

    @cached_property
    def by_place(self) -> "dict[str, NamedField]":
        return dict(_named(self, ""))

    def walk(self) -> "Iterator[SegmentField]":
        yield self
        for member in self.members:
            yield from member.walk()


class NamedField(NamedTuple):
    """`path` is dotted, with [] after each list: service[].meter[].meter_number."""

    path: str
    field: ElementField | SegmentField


_layouts = WeakKeyDictionary[Guide, SegmentField]()


def layout_of(guide: Guide) -> SegmentField:
    if guide not in _layouts:
        _layouts[guide] = _segment_field(Scope.of(guide), ordered_segments(guide))
    return _layouts[guide]


def named_fields(guide: Guide) -> Mapping[str, NamedField]:
    """By the place of each segment, loop and element that has a field. A plain value is under two places."""
    return layout_of(guide).by_place


def _named(segment: SegmentField, prefix: str) -> Iterator[tuple[str, NamedField]]:
    for name, child in segment.children.items():
        if isinstance(child, ElementField):
            yield child.place, NamedField(prefix + name + "[]" * child.is_list, child)
            continue
        path = prefix + name + "[]" * child.is_list
        yield child.node.place, NamedField(path, child)
        yield from [(child.plain.place, NamedField(path, child.plain))] if child.plain else _named(child, f"{path}.")


def _segment_field(scope: Scope, ordered: frozenset[Node]) -> SegmentField:
    """Its own name is left for the loop around it to give."""
    node = scope.node
    notes = (*node.table.syntax_notes, *(r.requirement for r in _firm(node.rules) if type(r.requirement) is SyntaxNote))
    elements = _element_fields(node)
    shown = [element for element in elements if not _is_filled_in(element, elements, node, notes)]
    members = [_segment_field(scope.member(one), ordered) for one in node.members if not _always(one, "not used")]
    pins = [_pin(node.elements.get(element.table.reference)) for element in shown]
    candidates = [
        *(Candidate(element.title, element.table.reference, pin) for element, pin in zip(shown, pins, strict=True)),
        *(Candidate(_title(member.node), member.node.label, _pin(member.node)) for member in members),
    ]
    names = distinct_names(candidates, reserved=() if node.id else (FIELDS,))
    named = {element: replace(element, name=name) for element, name in zip(shown, names, strict=False)}
    members = [replace(member, name=name) for member, name in zip(members, names[len(shown) :], strict=True)]
    is_plain = node.qualifier and not node.is_loop and pins == [None] and not shown[0].is_list
    return SegmentField(
        name="",
        node=node,
        elements=tuple(named.get(element, element) for element in elements),
        members=tuple(members),
        plain=named[shown[0]] if is_plain else None,
        is_required=scope.is_mandatory or _always(node, "required"),
        notes=notes,
        ordered=frozenset(member.name for member in members if member.node in ordered),
    )


def _element_fields(node: Node) -> list[ElementField]:
    """Without names yet. What X12 demands may be sent though the guide does not list it, so it has a field too."""
    tables = [table for table in _usable(node.table, node) if table.reference not in CONTROL_ELEMENTS]
    listed = {table.reference for table in tables}
    required = {table.reference for table in tables if _is_required(table, node)}
    fields = []
    for table in tables:
        element = node.elements.get(table.reference)
        codes, allowed = _codes(element) if element else ({}, ())
        is_variant = bool(node.qualifier) and table.reference == node.qualifier_reference
        whole = node.elements.get(table.reference.removesuffix("-01"))
        title = (element or whole or Candidate(table.name, "", None)).title
        fields.append(
            ElementField(
                name=None,
                title=title,
                place=f"{node.place}/{table.reference}",
                table=table,
                format=format_of(table, node.table, listed, required),
                is_required=is_variant or table.reference in required,
                codes=codes,
                allowed=(node.qualifier,) if is_variant and node.qualifier else allowed,
                max_use=node.table.by_reference[table.reference.partition("-")[0]].max_use,
                counted=_counted(element) if element else (),
            )
        )
    return fields


def _usable(segment: SegmentTable, node: Node) -> Iterator[ElementTable]:
    unlisted = set(node.unlisted_elements)
    for table in segment.elements:
        element = node.elements.get(table.reference)
        if table.reference not in unlisted and not (element and _always(element, "not used")):
            yield from _usable(table.components, node) if table.components else [table]


def _is_filled_in(field: ElementField, siblings: list[ElementField], node: Node, notes: tuple[SyntaxNote, ...]) -> bool:
    """Whether it is a qualifier that says nothing: it has one code, and the other fields tell whether it is sent."""
    if node.qualifier and field.table.reference == node.qualifier_reference:
        return True
    if not _is_fixed_qualifier(field) or _pin(node.elements.get(field.table.reference)):
        return False
    others = [other for other in siblings if not _is_fixed_qualifier(other)]
    if field.component:
        return field.is_required and any(other.position == field.position and other.is_required for other in others)
    pairs = (note.positions for note in notes if note.relation == "P" and field.position in note.positions)
    return field.is_required or any(other.position in pair for pair in pairs for other in others)


def _is_fixed_qualifier(field: ElementField) -> bool:
    is_alone = not field.is_list or bool(field.component)
    return bool(field.single_code) and is_alone and "qualifier" in f"{field.table.name} {field.title}".lower()


def _codes(element: Element) -> tuple[dict[str, str | None], tuple[str, ...]]:
    described: dict[str, str | None] = {}
    allowed = list(element.codes.by_value)
    for rule in element.rules:
        test = rule.assertion.test if rule.assertion else None
        for listed in e.walk(test):
            if isinstance(listed, e.ListedIn) and len(listed.lists) == 1:
                described = {value: code.title for value, code in listed.lists[0].by_value.items()} | described
                if listed is test and _firm((rule,)):
                    allowed = allowed or list(listed.lists[0].by_value)
    return described | {value: code.title for value, code in element.codes.by_value.items()}, tuple(allowed)


def _counted(element: Element) -> tuple[e.Route, ...]:
    for rule in element.rules:
        match rule.assertion and not rule.guards and rule.assertion.condition:
            case e.AnyValue(e.Route(is_here=True) as own, e.Compare("=", e.Count(parts))):
                routes = tuple(part for part in parts if isinstance(part, e.Route) and _is_plain_count(part))
                if own.element == element.reference and "-" not in own.element and len(routes) == len(parts):
                    return routes
    return ()


def _is_plain_count(route: e.Route) -> bool:
    return not (route.element or route.in_request or any(hop.qualifier for hop in route.down))


def _title(node: Node) -> str:
    """A variant without a title of its own goes by its qualifier's description."""
    qualifier = node.elements.get(node.qualifier_reference)
    code = qualifier.codes.by_value.get(node.qualifier or "") if qualifier else None
    return node.statement.title or (code and code.title) or node.title


def _pin(owner: Node | Element | None) -> str | None:
    return next((pin.name.text for pin in only(s.FieldName, owner.statement.children)), None) if owner else None


def _is_required(table: ElementTable, node: Node) -> bool:
    element = node.elements.get(table.reference)
    return table.mandatory or (element is not None and _always(element, "required"))


def _always(owner: Node | Element, usage: s.UsageWord) -> bool:
    return any(rule.usages == ((usage, None),) for rule in _firm(owner.rules))


def _firm(rules: tuple[Rule, ...]) -> list[Rule]:
    """Those that hold without a condition, and whose breach is an error."""
    return [rule for rule in rules if not (rule.guards or rule.statement.is_warning)]
