"""Which rules a segment's own pattern settles. The closures are spared those on a segment that matches it."""

from typing import Literal

from graybox.checks.gate.values import Ends, assertion
from graybox.checks.steps import Step
from graybox.guide.model import Node, Rule
from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.x12.standard import SyntaxNote

MOST_NOTE_POSITIONS = 6

Screen = Literal["segment", "member"]
"""A step can find nothing if its segment matches its pattern, or is in its loop just as it always must be."""

Suspects = frozenset[tuple[Node, Screen]]
"""The nodes that did not pass a screen."""


def value_condition(rule: Rule, scope: Scope) -> c.Condition | None:
    """What the rule always asks of a value, if a pattern can say so."""
    requirement = rule.statement.requirement
    if rule.statement.guards or isinstance(requirement, s.Usage | s.Syntax):
        return None
    condition = requirement.condition if isinstance(requirement, s.EveryElement) else requirement
    return condition if assertion(condition, scope.guide, Ends("*")) else None


def plain_usage(rules: tuple[Rule, ...]) -> set[s.UsageWord]:
    """The usages that hold always. A warning keeps a transaction from the gate as an error does."""
    words = {word for rule in rules for word, condition in rule.usages if condition is None}
    return {"required" if word == "recommended" else word for word in words}


def syntax_note(rule: Rule) -> SyntaxNote | None:
    requirement = rule.statement.requirement
    note = (
        SyntaxNote.parse(requirement.code) if isinstance(requirement, s.Syntax) and not rule.statement.guards else None
    )
    return note if note and len(note.positions) <= MOST_NOTE_POSITIONS else None


def screen_of(step: Step) -> Screen | None:
    if (rule := step.rule) is None:
        return None if step.conditions else "segment"
    if rule.usages:
        return None if rule.statement.guards else "segment" if step.settles[1] else "member"
    return "segment" if syntax_note(rule) or value_condition(rule, step.scope) else None


def required_members(loop: Node) -> frozenset[Node]:
    return frozenset(member for member in loop.members if "required" in plain_usage(member.rules))


def barred_members(loop: Node) -> frozenset[Node]:
    return frozenset(member for member in loop.members if "not used" in plain_usage(member.rules))
