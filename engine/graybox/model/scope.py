"""A place in a guide, and what names and paths mean from there. The nearest match always wins."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from graybox.errors import listing, suggestion
from graybox.language import ELEMENT_REFERENCE, GuideError, refusal, sentence, split_label
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model.expressions import Hop, Route
from graybox.model.guide import ContextKey, Element, Guide, Node
from graybox.model.ranges import range_of
from graybox.model.rules import Rule
from graybox.x12 import SyntaxNote


class Definition(NamedTuple):
    """A situation or a term, the scope that defines it, and how many loops up that is."""

    statement: s.Situation | s.Term
    scope: "Scope"
    up: int


@dataclass(frozen=True)
class Scope:
    """`chain` runs from the guide's root to a segment or loop. It is also the `Vocabulary` for sentences."""

    guide: Guide
    chain: tuple[Node, ...]
    element: Element | None = None

    @classmethod
    def of(cls, guide: Guide) -> "Scope":
        return cls(guide, (guide.root,))

    @property
    def node(self) -> Node:
        return self.chain[-1]

    @property
    def parent(self) -> "Scope":
        return Scope(self.guide, self.chain[:-1])

    def member(self, node: Node) -> "Scope":
        return Scope(self.guide, (*self.chain, node))

    def walk(self) -> "Iterator[Scope]":
        """This segment or loop and every one under it, in the guide's order."""
        yield self
        for member in self.node.members:
            yield from self.member(member).walk()

    def elements(self) -> "list[Scope]":
        return [replace(self, element=element) for element in self.node.elements.values()]

    def places(self) -> "Iterator[Scope]":
        """Like `walk`, with each segment's elements after it."""
        return (place for scope in self.walk() for place in (scope, *scope.elements()))

    @property
    def place(self) -> str:
        return (self.element or self.node).place

    @property
    def rules(self) -> tuple[Rule, ...]:
        return (self.element or self.node).rules

    def for_rule(self, rule: Rule | s.Rule) -> "Scope":
        """Whether a segment is used is judged from the loop around it, since the segment may not be there."""
        is_usage = isinstance(rule.requirement, s.Usage)
        return self.parent if is_usage and self.element is None and len(self.chain) > 1 else self

    def sentence(self, rule: Rule | s.Rule) -> str:
        return sentence(rule.statement if isinstance(rule, Rule) else rule, self.for_rule(rule))

    def code_sentence(self, code: s.Code) -> str | None:
        """To print beside one of the element's codes: when it may be sent, if not always."""
        return self.sentence(s.Rule(s.Usage("only"), (code.only,))) if code.only else None

    @property
    def is_mandatory(self) -> bool:
        """Whether X12 itself demands this very variant, or this element."""
        node, element = self.node, self.element
        if element:
            return element.table.mandatory and "-" not in element.reference
        return bool(node.id) and node.slot.mandatory and len(self.parent.node.variants_at[node.slot]) == 1

    def reject_code(self, *, is_missing: bool) -> str | None:
        """The nearest `reject with` that covers a finding here."""
        for owner in filter(None, (self.element, *reversed(self.chain))):
            for default in sorted(owner.reject_codes, key=lambda default: not default.if_missing):
                if is_missing or not default.if_missing:
                    return default.code.text
        return None

    # Names.

    def lookup(self, name: str) -> Definition | ContextKey | None:
        for up, node in enumerate(reversed(self.chain)):
            if statement := node.situations.get(name) or node.terms.get(name):
                return Definition(statement, Scope(self.guide, self.chain[: len(self.chain) - up]), up)
        return self.guide.context_keys.get(name)

    def names(self) -> list[str]:
        return [*(name for node in self.chain for name in (*node.situations, *node.terms)), *self.guide.context_keys]

    # Paths.

    def routes(self, path: c.Path, *, counted: bool = False) -> list[Route]:
        """Raises GuideError unless the path names exactly one thing or, if `counted`, at least one.

        A counted path follows "any", "every", "no" or "number of". Its first step is every loop of that kind,
        not just the one around this scope.
        """
        labels, element, is_bare = _steps(path)
        if is_bare and self.node.id == labels[0] and not counted:
            routes = [Route(0, (), self.chain)]
        else:
            routes = self._first_step(labels[0], counted and not is_bare)
        if not routes:
            raise self._no_such_segment(path, labels[0], self.guide.root)
        for label in labels[1:]:
            start = routes[0].node
            if not (routes := [longer for route in routes for longer in _descend(route, label)]):
                raise self._no_such_segment(path, label, start)
        if len(routes) > 1 and not counted:
            choices = listing(dict.fromkeys(_spelled(route, element) for route in routes[:6]))
            raise refusal(path.span, f'"{path}" could be several things here. Say which: {choices}.')
        if element:
            _check_element(routes, element, path)
        return [Route(route.up, route.down, route.chain, element, path.in_request) for route in routes]

    @property
    def here(self) -> Route:
        """To this very segment or element."""
        return Route(0, (), self.chain, self.element.reference if self.element else None)

    def at(self, route: Route) -> "Scope":
        return Scope(self.guide, route.chain, route.listed_element)

    def loop_named(self, path: c.Path | None) -> Node:
        """The nearest such loop around this segment, or else the whole transaction."""
        return next((loop for loop in reversed(self.chain[:-1]) if str(path) in (loop.id, loop.label)), self.chain[0])

    def _first_step(self, label: str, all_of_kind: bool) -> list[Route]:
        for up, node in enumerate(reversed(self.chain)):
            around = Route(up, (), self.chain[: len(self.chain) - up])
            if node.is_loop and label in (node.id, node.label) and not all_of_kind:
                return [around]
            if routes := _descend(around, label):
                return routes
        return []

    def _no_such_segment(self, path: c.Path, label: str, within: Node) -> GuideError:
        known = [name for node in within.walk() if node is not within for name in (node.label, node.id)]
        where = f"the {within.label} loop" if within.is_loop and within.id else within.label or "this guide"
        if len(path.steps) == 1 and (not label[:1].isupper() or label == path.steps[0]):
            known += [*self.node.elements, *self.names()]
        advice = self.guide.missing_segment_advice(label, known)
        return refusal(path.span, f'{where} has no segment "{label}".{advice}')

    # The vocabulary.

    def own_element(self) -> str:
        return self.element.reference if self.element else "the value"

    def title(self, name: str) -> str:
        found = self.lookup(name)
        return found.statement.title if isinstance(found, Definition) else found.title if found else name

    def is_situation(self, name: str) -> bool:
        found = self.lookup(name)
        return isinstance(found, Definition) and isinstance(found.statement, s.Situation)

    def value_titles(self, subject: c.Operand | None, values: Iterable[str]) -> list[str] | None:
        if isinstance(subject, c.Aggregate) and subject.function in c.PICKING:
            return self.value_titles(subject.of, values)
        if isinstance(subject, c.Name) and isinstance(key := self.lookup(subject.text), ContextKey):
            return [key.titles[value] for value in values]
        if isinstance(subject, c.Lookup):
            codes = self.guide.tables[subject.table.text].columns[subject.column.text].codes.by_value
            return [f"“{codes[value].title or value}”" for value in values] if codes else None
        if isinstance(subject, c.Path) and self.noun(subject) != "element":
            return [self.inside(subject).title(value) for value in values]
        return None

    def list_title(self, name: str) -> str:
        return self.guide.code_lists[name].title

    def format_title(self, name: str) -> str:
        return self.guide.formats[name].title

    def table_title(self, name: str) -> str:
        return self.guide.tables[name].title

    def column_title(self, lookup: c.Lookup) -> str:
        return self.guide.tables[lookup.table.text].columns[lookup.column.text].title

    def noun(self, path: c.Path) -> Literal["element", "segment", "loop"]:
        if ELEMENT_REFERENCE.fullmatch(path.steps[-1]):
            return "element"
        return "loop" if self.inside(path).node.is_loop else "segment"

    def inside(self, operand: c.Operand) -> "Scope":
        if isinstance(operand, c.Path):
            return self.at(self.routes(operand, counted=True)[0])
        if not isinstance(operand, c.Aggregate) or (operand.of == c.Name("one") and not self.lookup("one")):
            return self
        return self.at(range_of(operand, self)[0])

    def holidays_title(self) -> str | None:
        return self.guide.calendar.title if self.guide.calendar else None

    def syntax_note(self, code: str) -> str:
        note = SyntaxNote.parse(code)
        return note.sentence(self.node.id) if note else code


def _steps(path: c.Path) -> tuple[list[str], str | None, bool]:
    """The segment labels, the element if any, and whether the element stood alone."""
    *labels, last = path.steps
    if not (element := ELEMENT_REFERENCE.fullmatch(last)):
        return [*labels, last], None, False
    if labels and split_label(labels[-1]).id == element[1]:
        return labels, last, False
    return [*labels, element[1]], last, not labels


def _check_element(routes: list[Route], reference: str, path: c.Path) -> None:
    node = routes[0].node
    if reference not in node.table.by_reference:
        raise refusal(path.span, f'{node.id} has no element "{reference}".{suggestion(reference, node.elements)}')
    is_used = reference == node.qualifier_reference or any(reference in route.node.elements for route in routes)
    if not (is_used or path.in_request):
        advice = f" It has {listing(node.elements, 'and')}." if node.elements else ""
        raise refusal(path.span, f"this guide does not list {reference} under {node.label}.{advice}")


def _descend(start: Route, label: str) -> list[Route]:
    """To the members with this label, or failing that to the nearest such segments in inner loops."""
    level = [start]
    while level:
        if found := [_longer(route, hop) for route in level for hop in _matching(route.node, label)]:
            return found
        level = [_longer(route, Hop(member)) for route in level for member in route.node.members if member.members]
    return []


def _longer(route: Route, hop: Hop) -> Route:
    return Route(route.up, (*route.down, hop), (*route.chain, hop.node))


def _matching(loop: Node, label: str) -> list[Hop]:
    segment_id, qualifier, tag = split_label(label)
    nodes = [node for node in loop.members_by_id.get(segment_id, ()) if tag in (None, node.tag)]
    if exact := [Hop(node) for node in nodes if qualifier in (None, node.qualifier)]:
        return exact
    return [Hop(node, qualifier) for node in nodes if node.qualifier is None and _may_have(node, qualifier)]


def _may_have(catch_all: Node, qualifier: str | None) -> bool:
    element = catch_all.elements.get(catch_all.qualifier_reference)
    return element is not None and (qualifier in element.codes.by_value or not element.codes.entries)


def _spelled(route: Route, element: str | None) -> str:
    return ".".join([*(hop.node.label for hop in route.down), *filter(None, [element])])
