"""A rule, type-checked at one place of a guide: what it asks for, and when."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.x12 import SyntaxNote

Reach = Literal["file", "call", "records", "beyond"]
"""The file alone; also context, the request or the date; also tables or history; nothing that Graybox can be given."""


class Guard(NamedTuple):
    word: Literal["on", "when", "unless"]
    condition: e.Condition


@dataclass(frozen=True)
class EveryElement:
    test: e.Test


@dataclass(frozen=True)
class Assertion:
    """A finding goes on the `focus`: the rule's element, or else the one thing that the condition starts by naming.

    With `needs_value`, the rule is checked only if that element is sent. `test` is the same condition as a test of
    the value of the element that the rule stands under, if it reads nothing else.
    """

    condition: e.Condition
    focus: e.Route
    needs_value: bool
    test: e.Test | None


@dataclass(frozen=True, eq=False)
class Rule:
    """`id` is the name that the text gives the rule, or else is made from its place.

    With a `code`, the rule is that code's "only when", and is printed beside it.
    """

    id: str
    statement: s.Rule
    requirement: s.Usage | SyntaxNote | EveryElement | Assertion
    guards: tuple[Guard, ...]
    code: s.Code | None = None

    @cached_property
    def usages(self) -> tuple[tuple[s.UsageWord, e.Condition | None], ...]:
        """For a usage rule: each usage, and when it holds. None is always."""
        if not isinstance(usage := self.requirement, s.Usage):
            return ()
        if usage.word == "only":
            return (("not used", _failing(self.guards)),)
        if usage.otherwise is None:
            return ((usage.word, self.guard),)
        otherwise = e.junction("and", [*_conditions(self.framing), _failing(self.deciding)])
        return (usage.word, self.guard), (usage.otherwise, otherwise)

    @cached_property
    def guard(self) -> e.Condition | None:
        """When the rule applies. None is always."""
        return holding(self.guards)

    @property
    def deciding(self) -> tuple[Guard, ...]:
        """The guards that choose between a usage and its "otherwise"."""
        return tuple(guard for guard in self.guards if guard.word != "on") or self.guards

    @property
    def framing(self) -> tuple[Guard, ...]:
        """The situations that "otherwise" stays within, if a further condition divides them."""
        return tuple(guard for guard in self.guards if guard not in self.deciding)

    @property
    def assertion(self) -> Assertion | None:
        return self.requirement if isinstance(self.requirement, Assertion) else None

    @property
    def expressions(self) -> list[e.Expression]:
        """Its requirement, if that is one, and its guards."""
        guards: list[e.Expression] = [guard.condition for guard in self.guards]
        match self.requirement:
            case Assertion(expression) | EveryElement(expression):
                return [expression, *guards]
        return guards

    @cached_property
    def needs(self) -> set[e.Need]:
        """What it may take, besides the transaction, to judge the rule."""
        return e.needs_of(*self.expressions)

    @property
    def lists_used(self) -> list[str]:
        """The named code lists that its own words, or its formats, refer to."""
        leaves = [leaf for expression in self.expressions for leaf in e.leaves(expression)]
        tests = (leaf for leaf in leaves if not isinstance(leaf, e.InSituation | e.AnySegment))
        return [name for node in e.walk(*tests) if isinstance(node, e.ListedIn) for name in node.names]

    @property
    def empty_lists(self) -> list[str]:
        return [name for node in e.walk(*self.expressions) if isinstance(node, e.ListedIn) for name in node.empty_lists]

    @property
    def reach(self) -> Reach:
        """The most that it may take to judge the rule. An empty list is one more table."""
        if self.needs & {"fact", "history"}:
            return "beyond"
        return "records" if self.needs & {"table", "store"} or self.empty_lists else "call" if self.needs else "file"

    def restated(self, guards: tuple[Guard, ...], usage: s.UsageWord | None = None) -> "Rule":
        """With other guards, and perhaps just one of its usages."""
        written = tuple(s.Guard(word, condition.source) for word, condition in guards if condition.source)
        rule = replace(self, statement=replace(self.statement, guards=written), guards=guards)
        if usage is None:
            return rule
        return replace(rule, statement=replace(rule.statement, requirement=s.Usage(usage)), requirement=s.Usage(usage))


def holding(guards: tuple[Guard, ...]) -> e.Condition | None:
    return e.junction("and", _conditions(guards)) if guards else None


def _conditions(guards: tuple[Guard, ...]) -> list[e.Condition]:
    return [e.negation(condition) if word == "unless" else condition for word, condition in guards]


def _failing(guards: tuple[Guard, ...]) -> e.Condition:
    return e.negation(e.junction("and", _conditions(guards)))
