"""What a guide comes down to for one context or situation: which rules then apply, with their conditions resolved."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Literal

from graybox.errors import GrayboxError, listing
from graybox.findings import quoted
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.model.guide import ContextKey, Guide
from graybox.model.logic import YES, Formula, Is, all_of, any_of, is_possible, negation
from graybox.model.rules import Guard, Rule, holding
from graybox.model.scope import Scope
from graybox.model.translation import Translator

Usage = Literal["Required", "Recommended", "Optional", "Conditional", "Discouraged", "Not used"]

_MOST_COLUMNS = 8


def situations_of(guide: Guide) -> dict[str, tuple[s.Situation, Scope]]:
    """Those that can arise, by name. Of two with one name, the inner one says more."""
    translator = Translator(uniform=True)
    return {
        name: (situation, scope)
        for scope in Scope.of(guide).walk()
        for name, situation in scope.node.situations.items()
        if is_possible(translator.holds(scope.node.situation(name).condition))
    }


def main_situations(guide: Guide) -> list[s.Situation]:
    """Those that the guide calls main, or else its first few."""
    situations = [situation for situation, _ in situations_of(guide).values()]
    return [situation for situation in situations if situation.is_main] or situations[:_MOST_COLUMNS]


class Assumption:
    """That the context is so, and that every line of the transaction is in that situation. Either may be left out."""

    def __init__(self, guide: Guide, context: Mapping[str, str] | None = None, situation: str | None = None) -> None:
        self.context, self.situation = dict(context or {}), situation
        self._translator = Translator(uniform=situation is not None)
        self._titles: list[str] = []
        self._usages: dict[str, Usage] = {}
        facts: list[Formula] = []
        for name, value in self.context.items():
            if name not in guide.context_keys or value not in (key := guide.context_keys[name]).choices:
                raise GrayboxError(f"{guide.id} has no context {quoted(f'{name}={value}')}.")
            facts.append(Is(self._translator.context(key), frozenset([value])))
            self._titles.append(_said(key, value))
        if situation is not None:
            if situation not in (known := situations_of(guide)):
                raise GrayboxError(
                    f"{guide.id} has no situation {quoted(situation)}. It has {listing(known) or 'none'}."
                )
            statement, scope = known[situation]
            facts.append(self._translator.holds(scope.node.situation(situation).condition))
            self._titles.append(f"this is {statement.title}")
        self._facts = all_of(facts)

    @property
    def title(self) -> str:
        """To follow "when". Empty if nothing is assumed."""
        return listing(self._titles, "and")

    @property
    def can_hold(self) -> bool:
        return is_possible(self._facts)

    def narrowed(self, formula: Formula, translator: Translator) -> "Assumption":
        """With one more fact, which that translator made. Its title stays the same."""
        narrower = copy(self)
        narrower._facts, narrower._translator, narrower._usages = all_of([self._facts, formula]), translator, {}
        return narrower

    def usage(self, scope: Scope) -> Usage:
        """Of a segment in its loop, or of an element in its segment."""
        if (place := scope.place) not in self._usages:
            self._usages[place] = self._usage(scope)
        return self._usages[place]

    def _usage(self, scope: Scope) -> Usage:
        around = replace(scope, element=None) if scope.element else scope.parent
        if around.node.id and self.usage(around) == "Not used":
            return "Not used"
        cases: dict[Usage, list[Formula]] = {"Not used": [], "Required": [], "Discouraged": [], "Recommended": []}
        for rule in scope.rules:
            for word, condition in rule.usages:
                if word != "optional":
                    cases[_called(word, rule)].append(self._translator.holds(condition))
        cases["Required"].append(scope.is_mandatory or not (scope.node.id or scope.element))
        decided = {usage: self._decide(any_of(formulas)) for usage, formulas in cases.items()}
        if decided["Not used"] is None or decided["Required"] is None:
            return "Not used" if decided["Not used"] else "Required" if decided["Required"] else "Conditional"
        is_open = None in decided.values()
        return next((usage for usage, holds in decided.items() if holds), "Conditional" if is_open else "Optional")

    def rules(self, scope: Scope) -> list[Rule]:
        """Without those that cannot apply, and without the conditions that are settled."""
        if self._facts is True:
            return list(scope.rules)
        rules = list(filter(None, map(self._reduced, scope.rules)))
        if not scope.node.id or (usage := self.usage(scope)) not in ("Required", "Not used"):
            return rules
        outright = [rule for rule in rules if rule.usages == ((usage.lower(), None),) and not rule.statement.is_warning]
        others = [] if usage == "Not used" else [rule for rule in rules if not rule.usages]
        return [*(outright[:1] or [rule for rule in rules if rule.usages]), *others]

    def simplified(self, condition: e.Condition) -> e.Condition | bool:
        """Without the parts that are settled."""
        if self._facts is True:
            return condition
        if (decided := self._decide(self._translator.holds(condition))) is not None:
            return decided
        match condition:
            case e.Not(inner, source=c.Not()) if not isinstance(rest := self.simplified(inner), bool):
                return e.negation(rest)
            case e.Junction(word, parts, source=c.Junction()):
                undecided = [part for part in map(self.simplified, parts) if not isinstance(part, bool)]
                return e.junction(word, undecided) if undecided else condition
        return condition

    def _reduced(self, rule: Rule) -> Rule | None:
        usage, applies = rule.requirement, self._decide(self._translator.holds(rule.guard))
        if isinstance(usage, s.Usage) and usage.word == "only" and applies is not None:
            return None if applies else rule.restated((), "not used")
        if not (isinstance(usage, s.Usage) and usage.otherwise):
            return None if applies is False else rule.restated(self._undecided(rule.guards))
        framing = self._undecided(rule.framing)
        frame, choice = (self._decide(self._translator.holds(holding(part))) for part in (rule.framing, rule.deciding))
        if frame is False:
            return None
        if choice is None:
            return rule.restated((*framing, *self._undecided(rule.deciding)))
        return rule.restated(framing, rule.usages[0][0] if choice else usage.otherwise)

    def _undecided(self, guards: tuple[Guard, ...]) -> tuple[Guard, ...]:
        simplified = ((word, self.simplified(condition)) for word, condition in guards)
        return tuple(Guard(word, rest) for word, rest in simplified if not isinstance(rest, bool))

    def _decide(self, formula: Formula) -> bool | None:
        if not is_possible(all_of([self._facts, formula])):
            return False
        return None if is_possible(all_of([self._facts, negation(formula)])) else True


def _said(key: ContextKey, value: str) -> str:
    if key.yes_or_no:
        return key.title if value == YES else f"it is not the case that {key.title}"
    return f"{key.title} is {key.titles[value]}"


def _called(word: s.UsageWord, rule: Rule) -> Usage:
    is_soft = rule.statement.is_warning or word == "recommended"
    if word == "not used":
        return "Discouraged" if is_soft else "Not used"
    return "Recommended" if is_soft else "Required"
