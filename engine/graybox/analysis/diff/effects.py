"""When rules find fault with a transaction, so that one set of rules can be shown to be no stricter than another."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from typing import assert_never

from graybox.analysis.diff.dependencies import Dependency, Use, uses_in
from graybox.language import statements as s
from graybox.model import (
    Assertion,
    EveryElement,
    Formula,
    Guide,
    Is,
    Node,
    Rule,
    Scope,
    Translator,
    Variable,
    all_of,
    any_of,
    implies,
)
from graybox.model import expressions as e
from graybox.x12 import SyntaxNote


@dataclass(frozen=True)
class Effect:
    """For each kind of fault that is possible at one place, when it is an error and when a warning."""

    errors: Mapping[str, Formula]
    warnings: Mapping[str, Formula]
    uses: frozenset[Use]

    @property
    def forbids_sending(self) -> bool:
        return self.errors.get("not used") is True

    def is_same_as(self, other: "Effect") -> bool:
        pairs = ((self.errors, other.errors), (self.warnings, other.warnings))
        return all(_is_covered(ours, theirs) and _is_covered(theirs, ours) for ours, theirs in pairs)

    def is_stricter_than(self, other: "Effect") -> bool:
        """True unless it is plain that it is not."""
        return not _is_covered(self.errors, other.errors)


class Effects(Translator):
    """Reasons as the evaluator does, where what is unknown makes no finding, and in terms that suit several guides.

    `absent` are the places that a transaction which suits them all cannot have.
    """

    def __init__(self, *guides: Guide, absent: Set[str] = frozenset()) -> None:
        super().__init__()
        self._absent = absent
        self._repeating = {node.place for guide in guides for node in guide.root.walk() if node.max_use != 1}

    def of(self, rules: Iterable[Rule], scope: Scope) -> Effect:
        errors: dict[str, Formula] = defaultdict(bool)
        warnings: dict[str, Formula] = defaultdict(bool)
        uses = {Use(Dependency("place", node.place)) for node in scope.chain}
        for rule in rules:
            uses |= _uses(rule)
            for fault, when in self._faults(rule):
                found = warnings if rule.statement.is_warning or fault == "recommended" else errors
                if when is not False and not (fault == "required" and _is_always_sent(scope)):
                    found[fault] = any_of([found[fault], when])
        return Effect(dict(errors), dict(warnings), frozenset(uses))

    def _faults(self, rule: Rule) -> Iterator[tuple[str, Formula]]:
        broken: Formula
        match requirement := rule.requirement:
            case s.Usage():
                yield from ((word, self.holds(when)) for word, when in rule.usages if word != "optional")
                return
            case SyntaxNote():
                broken = Is(Variable(requirement, "the syntax note is broken"))
            case EveryElement(test):
                fails = self.passes(test, False)
                broken = fails is not False and Is(Variable("every element", "some element fails", extent=fails))
            case Assertion(condition, focus, needs_value):
                # A rule about one element is checked only if that is sent, so an "or" about another can tighten it.
                broken = all_of([not needs_value or self.is_sent(focus), self.holds(condition, False)])
            case _:
                assert_never(requirement)
        yield "broken", all_of([self.holds(rule.guard), broken])

    def _is_known(self, key: Hashable) -> Formula:
        return Is(Variable(("known", key), "it is known"))

    def _unsettled(self, variable: Variable, want: bool) -> Formula:
        return False

    def _choices(self, values: tuple[str, ...]) -> None:
        """Another guide may allow others."""

    def _max_use(self, node: Node) -> int | None:
        return 0 if node.place in self._absent else None if node.place in self._repeating else 1


def _uses(rule: Rule) -> set[Use]:
    if rule.usages:
        return uses_in((when, False) for word, when in rule.usages if word != "optional")
    required: list[e.Expression] = rule.expressions[: len(rule.expressions) - len(rule.guards)]
    return uses_in([(rule.guard, False), *((expression, True) for expression in required)])


def _is_covered(faults: Mapping[str, Formula], others: Mapping[str, Formula]) -> bool:
    return all(implies(when, others.get(fault, False)) for fault, when in faults.items())


def _is_always_sent(scope: Scope) -> bool:
    """Whatever the guide's rules say."""
    node, element = scope.node, scope.element
    if element:
        return element.table.mandatory or bool(node.qualifier and element.reference == node.qualifier_reference)
    return scope.is_mandatory
