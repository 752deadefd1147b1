"""Which rules a segment's own pattern settles. They are skipped on a segment that matches it."""

from typing import Literal

from graybox.evaluator.fastpath.values import Ends, assertion
from graybox.evaluator.steps import RuleStep
from graybox.language import statements as s
from graybox.model import Assertion, EveryElement, Node, Rule
from graybox.model import expressions as e
from graybox.x12 import SyntaxNote

MOST_NOTE_POSITIONS = 6

PatternRules = Literal["segment", "member"]
"""What settles a step: that its segment matches its pattern, or that a member is present or absent as it must be."""

Suspects = frozenset[tuple[Node, PatternRules]]
"""The nodes whose pattern did not match, or which were missing or barred. Their rules must run after all."""


def value_test(rule: Rule) -> e.Test | None:
    """What the rule always asks of a value, if a pattern can say so."""
    test = rule.requirement.test if isinstance(rule.requirement, Assertion | EveryElement) else None
    return test if test and not rule.guards and assertion(test, Ends("*")) else None


def plain_usage(rules: tuple[Rule, ...]) -> set[s.UsageWord]:
    """The usages that hold always. A warning keeps a transaction from the fast path as an error does."""
    words = {word for rule in rules for word, condition in rule.usages if condition is None}
    return {"required" if word == "recommended" else word for word in words}


def syntax_note(rule: Rule) -> SyntaxNote | None:
    note = rule.requirement
    if isinstance(note, SyntaxNote) and len(note.positions) <= MOST_NOTE_POSITIONS and not rule.guards:
        return note
    return None


def pattern_rules_of(step: RuleStep) -> PatternRules | None:
    if (rule := step.rule) is None:
        return None if step.expressions else "segment"
    if rule.usages:
        return None if rule.guards else "segment" if step.settles[1] else "member"
    return "segment" if syntax_note(rule) or value_test(rule) else None


def required_members(loop: Node) -> frozenset[Node]:
    return frozenset(member for member in loop.members if "required" in plain_usage(member.rules))


def barred_members(loop: Node) -> frozenset[Node]:
    return frozenset(member for member in loop.members if "not used" in plain_usage(member.rules))
