"""What a guide comes down to for one context or situation: which rules then apply, with their conditions resolved."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from graybox.errors import GrayboxError, listing
from graybox.findings import quoted
from graybox.guide import logic
from graybox.guide.logic import Formula, Is, Translator, all_of, any_of, is_possible, negation
from graybox.guide.model import ContextKey, Guide, Rule
from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.language import statements as s

Usage = Literal["Required", "Recommended", "Optional", "Conditional", "Discouraged", "Not used"]

_MOST_COLUMNS = 8


def situations_of(guide: Guide) -> dict[str, tuple[s.Situation, Scope]]:
    """Those that can arise, by name. Of two with one name, the inner one says more."""
    translator = Translator(uniform=True)
    return {
        name: (situation, scope)
        for scope in Scope.of(guide).walk()
        for name, situation in scope.node.situations.items()
        if is_possible(translator.formula(situation.condition, scope))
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
            facts.append(Is(logic.context_variable(key), frozenset([value])))
            self._titles.append(_said(key, value))
        if situation is not None:
            if situation not in (known := situations_of(guide)):
                raise GrayboxError(
                    f"{guide.id} has no situation {quoted(situation)}. It has {listing(known) or 'none'}."
                )
            statement, scope = known[situation]
            facts.append(self._translator.formula(statement.condition, scope))
            self._titles.append(f"this is {statement.title}")
        self._facts = all_of(facts)

    @property
    def title(self) -> str:
        """To follow "when". Empty if nothing is assumed."""
        return listing(self._titles, "and")

    @property
    def can_hold(self) -> bool:
        return is_possible(self._facts)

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
                    cases[_called(word, rule)].append(self._translator.formula(condition, scope.for_rule(rule)))
        element = scope.element
        cases["Required"].append(
            element.table.mandatory and "-" not in element.reference if element else scope.node.slot.mandatory
        )
        decided = {usage: self._decide(any_of(formulas)) for usage, formulas in cases.items()}
        if decided["Not used"] is None or decided["Required"] is None:
            return "Not used" if decided["Not used"] else "Required" if decided["Required"] else "Conditional"
        is_open = None in decided.values()
        return next((usage for usage, holds in decided.items() if holds), "Conditional" if is_open else "Optional")

    def rules(self, scope: Scope) -> list[Rule]:
        """Without those that cannot apply, and without the conditions that are settled."""
        if self._facts is True:
            return list(scope.rules)
        reduced = [(rule.id, self._reduced(rule, scope.for_rule(rule))) for rule in scope.rules]
        rules = [Rule(name, statement) for name, statement in reduced if statement]
        if not scope.node.id or (usage := self.usage(scope)) not in ("Required", "Not used"):
            return rules
        outright = [rule for rule in rules if rule.usages == ((usage.lower(), None),) and not rule.statement.is_warning]
        others = [] if usage == "Not used" else [rule for rule in rules if not rule.usages]
        return [*(outright[:1] or [rule for rule in rules if rule.usages]), *others]

    def simplified(self, condition: c.Condition, scope: Scope) -> c.Condition | bool:
        if self._facts is True:
            return condition
        if (decided := self._decide(self._translator.formula(condition, scope))) is not None:
            return decided
        if isinstance(condition, c.Not) and not isinstance(inner := self.simplified(condition.condition, scope), bool):
            return c.Not(inner)
        if isinstance(condition, c.Junction):
            parts = [self.simplified(part, scope) for part in condition.conditions]
            undecided = tuple(part for part in parts if not isinstance(part, bool))
            return c.Junction(condition.word, undecided) if len(undecided) > 1 else next(iter(undecided), condition)
        return condition

    def _reduced(self, rule: Rule, scope: Scope) -> s.Rule | None:
        statement, usage = rule.statement, rule.statement.requirement
        applies = self._decide(self._translator.formula(rule.guard, scope))
        if isinstance(usage, s.Usage) and usage.word == "only" and applies is not None:
            return None if applies else replace(statement, requirement=s.Usage("not used"), guards=())
        if not (isinstance(usage, s.Usage) and usage.otherwise):
            return None if applies is False else replace(statement, guards=self._undecided(statement.guards, scope))
        framing = self._undecided(rule.framing, scope)
        frame, choice = (
            self._decide(self._translator.formula(Rule.holding(part), scope)) for part in (rule.framing, rule.deciding)
        )
        if frame is False:
            return None
        if choice is None:
            return replace(statement, guards=(*framing, *self._undecided(rule.deciding, scope)))
        return replace(statement, requirement=s.Usage(usage.word if choice else usage.otherwise), guards=framing)

    def _undecided(self, guards: tuple[s.Guard, ...], scope: Scope) -> tuple[s.Guard, ...]:
        conditions = ((guard, self.simplified(guard.condition, scope)) for guard in guards)
        return tuple(replace(guard, condition=rest) for guard, rest in conditions if not isinstance(rest, bool))

    def _decide(self, formula: Formula) -> bool | None:
        if not is_possible(all_of([self._facts, formula])):
            return False
        return None if is_possible(all_of([self._facts, negation(formula)])) else True


def _said(key: ContextKey, value: str) -> str:
    if key.yes_or_no:
        return key.title if value == logic.YES else f"it is not the case that {key.title}"
    return f"{key.title} is {key.titles[value]}"


def _called(word: s.UsageWord, rule: Rule) -> Usage:
    is_soft = rule.statement.is_warning or word == "recommended"
    if word == "not used":
        return "Discouraged" if is_soft else "Not used"
    return "Recommended" if is_soft else "Required"
