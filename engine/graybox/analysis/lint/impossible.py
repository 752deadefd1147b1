"""Find conditions that can never hold."""

from collections.abc import Iterator

from graybox.analysis.lint.problem import Problem
from graybox.language import Span, clause
from graybox.language import conditions as c
from graybox.model import Guide, Scope, Translator, is_possible
from graybox.model import expressions as e


def impossible_conditions(guide: Guide) -> list[Problem]:
    """A statement in a part is at fault only if it is so wherever the part is included."""
    translator = Translator()
    verdicts: dict[Span, list[Problem | None]] = {}
    for span, owner, conditions, scope in _statements(guide):
        verdicts.setdefault(span, []).append(next(_problems(span, owner, conditions, scope, translator), None))
    return [found[0] for found in verdicts.values() if found[0] and all(found)]


def _statements(guide: Guide) -> Iterator[tuple[Span, str, list[e.Condition], Scope]]:
    for scope in Scope.of(guide).places():
        for name, situation in () if scope.element else scope.node.situations.items():
            yield situation.span, f"the situation {name}", [scope.node.situation(name).condition], scope
        for rule in scope.rules:
            conditions = [*(guard.condition for guard in rule.guards), *filter(None, [rule.guard])]
            conditions += [rule.assertion.condition] if rule.assertion else []
            yield rule.statement.span, f"the rule {rule.id}", conditions, scope.for_rule(rule)


def _problems(
    span: Span, owner: str, conditions: list[e.Condition], scope: Scope, translator: Translator
) -> Iterator[Problem]:
    for condition in conditions:
        if condition.source and not is_possible(translator.holds(condition)):
            advice = f"{owner} has a condition that can never hold: “{clause(condition.source, scope)}”."
            yield Problem(span, advice, "never-holds")
    for part in (part for condition in conditions for part in _inner_junctions(condition)):
        if part.source and not is_possible(translator.holds(part)):
            advice = f"part of a condition in {owner} can never hold: “{clause(part.source, scope)}”."
            yield Problem(span, advice, "never-holds", "warning")
    if any(condition in translator.too_large for whole in conditions for condition in _inner_junctions(whole, True)):
        advice = f"{owner} is built of too many situations to reason about, so it was not checked for contradictions."
        yield Problem(span, advice, "too-complex", "warning")


def _inner_junctions(condition: e.Condition, or_itself: bool = False) -> Iterator[e.Condition]:
    """Those that the text has."""
    if or_itself and isinstance(condition.source, c.Junction):
        yield condition
    if isinstance(condition, e.Not | e.Junction):
        for part in [condition.inner] if isinstance(condition, e.Not) else condition.parts:
            yield from _inner_junctions(part, True)
