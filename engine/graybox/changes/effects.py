"""When rules find fault with a transaction, so that one set of rules can be shown to be no stricter than another."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass

from graybox.changes.formulas import ALWAYS, NEVER, Atom, Formula, implies, joined, quantified
from graybox.changes.meaning import Reader, Source, Use
from graybox.guide.model import Rule
from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.language import statements as s


@dataclass(frozen=True)
class Effect:
    """For each kind of fault that is possible at one place, when it is an error and when a warning."""

    errors: Mapping[str, Formula]
    warnings: Mapping[str, Formula]
    uses: frozenset[Use]

    @property
    def forbids_sending(self) -> bool:
        return self.errors.get("not used") == ALWAYS

    def is_same_as(self, other: "Effect") -> bool:
        return (self.errors, self.warnings) == (other.errors, other.warnings)

    def is_stricter_than(self, other: "Effect") -> bool:
        """True unless it is plain that it is not."""
        return not all(implies(when, other.errors.get(fault, NEVER)) for fault, when in self.errors.items())


def effect_of(rules: Iterable[Rule], scope: Scope, absent: Set[str]) -> Effect:
    reader = Reader(scope.guide, absent)
    errors: dict[str, Formula] = defaultdict(lambda: NEVER)
    warnings: dict[str, Formula] = defaultdict(lambda: NEVER)
    for rule in rules:
        for fault, when in _faults(rule, scope.for_rule(rule), reader):
            found = warnings if rule.statement.is_warning or fault == "recommended" else errors
            if when != NEVER and not (fault == "required" and _is_always_sent(scope)):
                found[fault] = joined([found[fault], when], every=False)
    own_places = {Use(Source("place", node.place)) for node in scope.chain}
    return Effect(dict(errors), dict(warnings), frozenset(reader.uses | own_places))


def _faults(rule: Rule, scope: Scope, reader: Reader) -> Iterator[tuple[str, Formula]]:
    match rule.statement.requirement:
        case s.Usage():
            yield from ((word, reader.condition(when, scope)) for word, when in rule.usages if word != "optional")
            return
        case s.Syntax() as note:
            broken: Formula = Atom(note, True)
        case s.EveryElement(condition):
            broken = quantified("every element", reader.of_value(condition, negated=True), every=False)
        case condition:
            sent = _needed_value(condition, scope, reader)
            is_checked = quantified(sent, ALWAYS, every=False) if sent else ALWAYS
            broken = joined([is_checked, reader.condition(condition, scope, True, sent)], every=True)
    yield "broken", joined([reader.condition(rule.guard, scope), broken], every=True)


def _needed_value(condition: c.Condition, scope: Scope, reader: Reader) -> Hashable:
    """A rule about one element is checked only if that is sent, so adding an "or" about another can tighten it."""
    if scope.element:
        return reader.operand(None, scope)
    first = next(c.leaves(condition))
    if not isinstance(first, c.Test) or not isinstance(path := first.subject, c.Path):
        return None
    tests = [leaf for leaf in c.leaves(condition) if isinstance(leaf, c.Test)]
    if first.quantifier or path.in_request or any(t.subject != path or t.predicate == c.Sent() for t in tests):
        return None
    (route,) = scope.routes(path)
    return reader.operand(path, scope) if route.element and not route.is_plural else None


def _is_always_sent(scope: Scope) -> bool:
    """Whatever the guide's rules say."""
    node, element = scope.node, scope.element
    if element:
        return element.table.mandatory or bool(node.qualifier and element.reference == node.qualifier_reference)
    return bool(node.id) and node.slot.mandatory and len(scope.parent.node.variants[node.id]) == 1
