"""Each way in which a guide's rules can be broken, as a goal: made true it gives a sample, and made false a repair."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import assert_never

from graybox.analysis.samples.condition_goals import ConditionGoals
from graybox.analysis.samples.draft import Draft, Ways, node_of, read
from graybox.analysis.samples.goals import Goal, all_of, any_of, opposite
from graybox.evaluator import negate, value_test
from graybox.language import statements as s
from graybox.model import Assertion, Element, EveryElement, Node, Rule, Scope
from graybox.model import expressions as e
from graybox.tree import Instance
from graybox.x12 import SyntaxNote


@dataclass(frozen=True)
class Check:
    """Something that findings name, at one place. `rule` is None for the checks that an element's codes imply."""

    id: str
    place: Scope
    rule: Rule | None
    condition_goals: ConditionGoals

    @cached_property
    def home(self) -> Scope:
        """Where it is judged."""
        return self.place.for_rule(self.rule) if self.rule else self.place

    @cached_property
    def bars(self) -> list[Goal]:
        """When its segment or element must not be sent."""
        usages = self.rule.usages if self.rule else ()
        return [self.condition_goals.condition(condition) for word, condition in usages if word == "not used"]

    @cached_property
    def violations(self) -> list[Goal]:
        """Each names the rule's subject first and its guard last, which is the order in which repairs are tried."""
        if self.rule:
            return list(_of_rule(self.rule, self.place, self.condition_goals))
        element = self.place.element
        assert element is not None
        if self.id.endswith(":requires"):
            return list(_of_requirements(element, self.condition_goals))
        return [self.condition_goals.element(element.reference, lambda value: value not in element.codes.by_value)]


def checks_of(condition_goals: ConditionGoals) -> dict[str, list[Check]]:
    """By id, in the guide's order. A part's rule has one id in several places."""
    checks: dict[str, list[Check]] = {}
    for place in Scope.of(condition_goals.guide).places():
        named: list[tuple[str, Rule | None]] = [(rule.id, rule) for rule in place.rules]
        if place.element and (codes := place.element.codes.entries):
            named.append((f"{place.place}:codes", None))
            named += [(f"{place.place}:requires", None)] if any(code.requires for code in codes) else []
        for name, rule in named:
            checks.setdefault(name, []).append(Check(name, place, rule, condition_goals))
    return checks


def syntax_violation(note: SyntaxNote, node: Node, condition_goals: ConditionGoals) -> Goal:
    references = [f"{node.id}{position:02}" for position in note.positions]
    first, *others = sent = [condition_goals.element(reference) for reference in references]
    if note.relation in "RL":  # any one will do, so one that the guide lists comes first
        listed_first = sorted(references[note.relation == "L" :], key=lambda reference: reference not in node.elements)
        none = opposite(any_of(*map(condition_goals.element, listed_first)))
        return none if note.relation == "R" else all_of(none, first)
    if note.relation == "E":
        return any_of(*(all_of(later, one) for index, one in enumerate(sent) for later in sent[index + 1 :]))
    if note.relation == "C":
        return all_of(opposite(all_of(*others)), first)
    return all_of(opposite(all_of(*sent)), any_of(*sent))


def _of_rule(rule: Rule, place: Scope, condition_goals: ConditionGoals) -> Iterator[Goal]:
    applies = condition_goals.condition(rule.guard)
    match requirement := rule.requirement:
        case s.Usage():
            yield from _of_usage(rule, place, condition_goals)
        case EveryElement(test):
            yield all_of(_some_element_fails(test, condition_goals), applies)
        case SyntaxNote():
            yield all_of(syntax_violation(requirement, place.node, condition_goals), applies)
        case Assertion():
            yield _assertion_violation(requirement, applies, place, condition_goals)
        case _:
            assert_never(requirement)


def _of_usage(rule: Rule, place: Scope, condition_goals: ConditionGoals) -> Iterator[Goal]:
    element = place.element
    is_sent = condition_goals.element(element.reference) if element else condition_goals.member(place.node)
    whole, is_component, _ = element.reference.partition("-") if element else ("", "", "")
    for word, condition in rule.usages:
        applies = condition_goals.condition(condition)
        if word == "not used":
            yield all_of(is_sent, applies)
        elif word != "optional" and is_component:
            others = (reference for reference in place.node.elements if reference.startswith(f"{whole}-"))
            yield all_of(opposite(is_sent), any_of(*map(condition_goals.element, others)), applies)
        elif word != "optional":
            yield all_of(opposite(is_sent), applies)


def _assertion_violation(assertion: Assertion, applies: Goal, place: Scope, condition_goals: ConditionGoals) -> Goal:
    fails = opposite(condition_goals.condition(assertion.condition))
    if not assertion.needs_value:
        return all_of(fails, applies)
    if place.element:
        is_sent = condition_goals.element(place.element.reference)
    else:
        is_sent = condition_goals.condition(e.AnyValue(assertion.focus, e.Sent()))
    breaking, mending = all_of(is_sent, applies, fails), all_of(fails, is_sent, applies)
    return Goal(breaking.holds, lambda draft, at, want: (breaking if want else mending).attempts(draft, at, want))


def _of_requirements(element: Element, condition_goals: ConditionGoals) -> Iterator[Goal]:
    for code, is_sent in element.requires.items():
        spellings = e.OneOf(tuple(word.text for word in code.values))
        is_named = condition_goals.element(element.reference, set(code.expanded()).__contains__, spellings)
        yield all_of(opposite(condition_goals.condition(is_sent)), is_named)


def _some_element_fails(test: e.Test, condition_goals: ConditionGoals) -> Goal:
    passes, hint = value_test(test, condition_goals.functions), next(e.leaves(test))
    failing = partial(condition_goals.element, test=lambda value: negate(passes(value)), hint=hint)

    def places(at: Instance) -> list[tuple[Instance, str]]:
        return [
            (segment, reference)
            for segment in at.walk()
            for reference, table in node_of(segment).table.by_reference.items()
            if not table.components and read(segment, reference)
        ]

    def attempts(draft: Draft, at: Instance, want: bool) -> Ways:
        if want:  # free text is the least likely to break anything else
            for segment, reference in sorted(places(at), key=lambda place: -_room(*place)):
                yield from failing(reference).ways(draft, segment, True)
            return
        mark = draft.mark
        for segment, reference in places(at):
            next(failing(reference).ways(draft, segment, False), None)
        yield
        draft.back_to(mark)

    return Goal(lambda _, at: any(passes(read(*place)) is False for place in places(at)), attempts)


def _room(segment: Instance, reference: str) -> int:
    return node_of(segment).table.by_reference[reference].max_length
