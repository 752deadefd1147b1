"""Find conditions that can never hold."""

from collections.abc import Iterator

from graybox.guide.logic import Translator, is_possible
from graybox.guide.model import Guide
from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.language.english import clause
from graybox.language.mistakes import Span
from graybox.proving.problem import Problem


def impossible_conditions(guide: Guide) -> list[Problem]:
    """A statement in a part is at fault only if it is so wherever the part is included."""
    translator = Translator(uniform=False)
    verdicts: dict[Span, list[Problem | None]] = {}
    for span, owner, conditions, scope in _statements(guide):
        verdicts.setdefault(span, []).append(next(_problems(span, owner, conditions, scope, translator), None))
    return [found[0] for found in verdicts.values() if found[0] and all(found)]


def _statements(guide: Guide) -> Iterator[tuple[Span, str, list[c.Condition], Scope]]:
    for scope in Scope.of(guide).places():
        for name, situation in () if scope.element else scope.node.situations.items():
            yield situation.span, f"the situation {name}", [situation.condition], scope
        for rule in scope.rules:
            statement = rule.statement
            conditions = [*(guard.condition for guard in statement.guards), *filter(None, [rule.guard])]
            if isinstance(statement.requirement, c.Condition):
                conditions.append(statement.requirement)
            yield statement.span, f"the rule {rule.id}", conditions, scope.for_rule(rule)


def _problems(
    span: Span, owner: str, conditions: list[c.Condition], scope: Scope, translator: Translator
) -> Iterator[Problem]:
    for condition in conditions:
        if not is_possible(translator.formula(condition, scope)):
            advice = f"{owner} has a condition that can never hold: “{clause(condition, scope)}”."
            yield Problem(span, advice, "never-holds")
    for part in (part for condition in conditions for part in _inner_junctions(condition)):
        if not is_possible(translator.formula(part, scope)):
            advice = f"part of a condition in {owner} can never hold: “{clause(part, scope)}”."
            yield Problem(span, advice, "never-holds", "warning")


def _inner_junctions(condition: c.Condition) -> Iterator[c.Junction]:
    if isinstance(condition, c.Not | c.Junction):
        for part in [condition.condition] if isinstance(condition, c.Not) else condition.conditions:
            if isinstance(part, c.Junction):
                yield part
            yield from _inner_junctions(part)
