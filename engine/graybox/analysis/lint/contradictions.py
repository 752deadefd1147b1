"""Find two rules that no transaction can both obey, and a case in which both apply."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

from graybox.analysis.lint.problem import Problem, cited, name_of
from graybox.errors import listing
from graybox.findings import Severity
from graybox.language import Span
from graybox.language import statements as s
from graybox.model import (
    Fact,
    Formula,
    Guide,
    Rule,
    Scope,
    Translator,
    Variable,
    all_of,
    any_of,
    is_possible,
    logic,
    negation,
)
from graybox.model import expressions as e

_MOST_RULES = 100
"""At one place. Each pair of them takes a search."""
_SPECIAL_VALUES = {logic.ABSENT: "not sent", logic.OTHER: "any other value"}


def contradictions(guide: Guide, is_own: Callable[[Span], bool]) -> Iterator[Problem]:
    finder = _Finder(guide)
    for scope in Scope.of(guide).places():
        if len(scope.rules) > _MOST_RULES:
            advice = f"{name_of(scope)} has more than {_MOST_RULES} rules, so they were not checked for contradictions."
            yield Problem(scope.rules[_MOST_RULES].statement.span, advice, "too-complex", "warning")
            continue
        for rules, clash in finder.clashes(scope):
            if not (found := finder.case(clash, scope)):
                continue
            severity, case = found
            # The line to mend is likelier the later one, and the guide's own than its base's.
            span = max((rule.statement.span for rule in rules), key=lambda span: (is_own(span), span.line))
            first, *others = (cited(rule, scope, span) for rule in rules)
            second = others[0] if others else "X12, which requires it,"
            verb = "contradict" if severity == "error" else "may contradict"
            advice = f"for {name_of(scope)}, {first} and {second} {verb} each other {case}."
            yield Problem(span, advice, "contradiction", severity)


class _Demand(NamedTuple):
    """What one of the guide's other rules demands. With `needs_segment`, only where its segment is sent."""

    scope: Scope
    formula: Formula
    variables: set[Variable]
    needs_segment: bool


class _Finder:
    def __init__(self, guide: Guide) -> None:
        self._guide = guide
        self._translator = Translator(uniform=True)

    def clashes(self, scope: Scope) -> Iterator[tuple[tuple[Rule, ...], Formula]]:
        """Rules that cannot be obeyed together, and when they all apply."""
        forbidding = self._usages(scope, "not used")
        for (requirer, required), (forbidder, forbidden) in product(self._usages(scope, "required"), forbidding):
            if requirer is not forbidder:
                yield (requirer, forbidder), all_of([required, forbidden])
        if scope.is_mandatory:
            yield from (((rule,), when) for rule, when in forbidding)
        if scope.element:
            sent = self._is_sent(scope)
            for (one, when, holds), (other, also_when, also_holds) in combinations(self._assertions(scope), 2):
                is_each_possible = is_possible(all_of([sent, holds])) and is_possible(all_of([sent, also_holds]))
                if is_each_possible and not is_possible(all_of([sent, holds, also_holds])):
                    # Such rules are mostly the branches of one choice, so a doubtful overlap is not worth a warning.
                    yield (one, other), _certain(all_of([when, also_when, negation(self._is_forbidden(scope))]))

    def case(self, clash: Formula, scope: Scope) -> tuple[Severity, str] | None:
        """None if only a transaction that is invalid anyway could meet the clash."""
        if not is_possible(clash):
            return None
        around = [Scope(self._guide, scope.chain[:end]) for end in range(2, len(scope.chain) + bool(scope.element))]
        reached = all_of([clash, *(negation(self._is_forbidden(outer)) for outer in around)])
        variables = logic.variables(reached)
        facts = [
            fact.formula
            for fact in self._demands
            if fact.scope.place != scope.place
            and fact.variables & variables
            and (not fact.needs_segment or self._is_present(fact.scope, scope))
        ]
        severity: Severity = "error"
        if (values := _example_of([_certain(reached), *facts])) is None:
            # Two facts in different words are seldom independent, so a doubtful case may not lean on a further one.
            further = {v for v in logic.variables(all_of(facts)) - variables if isinstance(v.key, Fact)}
            severity, values = "warning", _example_of([reached, _without(further, all_of(facts))])
        if values is None:
            return None
        return severity, self._said({v: value for v, value in values.items() if v in logic.variables(clash)}, scope)

    @cached_property
    def _demands(self) -> list[_Demand]:
        facts = []
        for scope in Scope.of(self._guide).places():
            sent = self._is_sent(scope)
            broken = [all_of([when, negation(holds)]) for _, when, holds in self._assertions(scope)]
            for fault in (self._is_forbidden(scope), *broken):
                formula = negation(all_of([sent, fault]))
                facts.append(_Demand(scope, formula, logic.variables(formula), needs_segment=False))
                if not scope.element and fault is not True and self._is_always_required(scope):
                    facts.append(_Demand(scope, negation(fault), logic.variables(fault), needs_segment=True))
            if scope.element and self._is_always_required(scope):
                facts.append(_Demand(scope, sent, logic.variables(sent), needs_segment=True))
        return facts

    def _is_present(self, owner: Scope, scope: Scope) -> bool:
        """Whether the owner's segment is sure to be there when the scope is judged."""
        there = scope.chain if scope.element else scope.chain[:-1]
        return all(
            node in there or self._is_always_required(Scope(self._guide, owner.chain[:end]))
            for end, node in enumerate(owner.chain, start=1)
        )

    def _is_always_required(self, scope: Scope) -> bool:
        return scope.is_mandatory or any(when is True for _, when in self._usages(scope, "required"))

    def _usages(self, scope: Scope, wanted: s.UsageWord) -> list[tuple[Rule, Formula]]:
        return [
            (rule, self._translator.holds(condition))
            for rule in scope.rules
            for word, condition in rule.usages
            if word == wanted and not rule.statement.is_warning
        ]

    def _assertions(self, scope: Scope) -> list[tuple[Rule, Formula, Formula]]:
        return [
            (rule, self._translator.holds(rule.guard), self._translator.holds(rule.assertion.condition))
            for rule in scope.rules
            if rule.assertion and not rule.statement.is_warning
        ]

    def _is_forbidden(self, scope: Scope) -> Formula:
        return any_of(when for _, when in self._usages(scope, "not used"))

    def _is_sent(self, scope: Scope) -> Formula:
        if scope.element or not scope.node.id:
            return self._translator.is_sent(scope.here)
        return self._translator.is_sent(e.Route(0, (e.Hop(scope.node),), scope.chain))

    def _said(self, values: dict[Variable, str], scope: Scope) -> str:
        """Situations by their titles, and then whatever they leave unsaid."""
        case = all_of(logic.Is(variable, frozenset([value])) for variable, value in values.items())
        titles, unsaid = [], dict(values)
        for home in reversed(scope.chain):
            for name, situation in home.situations.items():
                formula = self._translator.holds(home.situation(name).condition)
                covered = logic.variables(formula) & unsaid.keys()
                if covered and not is_possible(all_of([case, negation(formula)])):
                    titles.append(situation.title)
                    unsaid = {v: value for v, value in unsaid.items() if v not in covered or self._is_context(v)}
        facts = [self._fact(variable, value) for variable, value in unsaid.items()]
        parts = [f"on {listing(titles, 'and')}" * bool(titles), f"when {listing(facts, 'and')}" * bool(facts)]
        return " ".join(filter(None, parts)) or "in every case"

    def _is_context(self, variable: Variable) -> bool:
        return variable.key == ("context", variable.name)

    def _fact(self, variable: Variable, value: str) -> str:
        name = variable.name
        if self._is_context(variable):
            key = self._guide.context_keys[name]
            if not key.yes_or_no:
                return f"{key.title} is {key.titles[value]} ({name}={value})"
            name = key.title
        if name.endswith(" is sent") and not variable.is_opaque and value != logic.YES:
            return f"{name.removesuffix(' is sent')} is not sent"
        if variable.values == (logic.YES, logic.NO):
            return name if value == logic.YES else f"it is not the case that {name}"
        return f"{name} is {_SPECIAL_VALUES.get(value, value)}"


def _example_of(formulas: list[Formula]) -> dict[Variable, str] | None:
    """None also if the search is given up, since a contradiction is reported only with its case."""
    try:
        return logic.satisfy(all_of(formulas))
    except logic.TooComplexError:
        return None


def _certain(formula: Formula) -> Formula:
    return _without({variable for variable in logic.variables(formula) if variable.is_opaque}, formula)


def _without(unknown: set[Variable], formula: Formula) -> Formula:
    """What is left if each test of these variables comes out the unhelpful way."""
    if isinstance(formula, logic.Junction):
        return logic.junction((_without(unknown, part) for part in formula.parts), every=formula.every)
    return False if isinstance(formula, logic.Is) and formula.variable in unknown else formula
