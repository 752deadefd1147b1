"""Changes to the rules of one place: its usage as a whole, and each other rule by itself."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.analysis.diff.pairing import paired
from graybox.analysis.diff.wording import closing_quote, quote
from graybox.language import conditions as c
from graybox.language import sentence
from graybox.language import statements as s
from graybox.model import Rule, Scope

_PLAIN_OPTIONAL = s.Usage("optional")
# A warning's "should" cannot follow "was".
_AS_ADJECTIVES = {
    "should not be sent": "discouraged",
    "should be sent only": "expected only",
    "should be sent": "recommended",
    "; otherwise": ", otherwise",
}
_SAME_WORDS = "reads the same, but what it refers to has changed"


class _Placed(NamedTuple):
    rule: Rule
    scope: Scope

    @property
    def printed(self) -> str:
        return self.scope.sentence(self.rule)

    @property
    def name(self) -> str | None:
        return self.rule.id if self.rule.statement.id else None

    @property
    def logic(self) -> tuple[object, ...]:
        return self.rule.statement.requirement, self.rule.statement.guards

    @property
    def words(self) -> str:
        """Without its severity or its reason."""
        return self.said(is_warning=False)

    def said(self, *, is_warning: bool) -> str:
        return sentence(
            replace(self.rule.statement, is_warning=is_warning, reason=None), self.scope.for_rule(self.rule)
        )

    def restates(self, other: "_Placed") -> bool:
        """Renaming a situation changes only the statement, and retitling it only the sentence."""
        return self.logic != other.logic and self.words != other.words


def usage_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    olds, news = _usage_rules(old), _usage_rules(new)
    pairs = _paired(olds, news)
    differing = [(was, now) for was, now in pairs if not (was and now) or _reads_differently(was, now)]
    before = comparison.effect([placed.rule for placed in olds], old)
    after = comparison.effect([placed.rule for placed in news], new)
    subject, printed = Subject.at(new), (printed_usage(old), printed_usage(new))
    if differing or not comparison.is_explained(before, after):
        fresh = [now for _, now in differing if now]
        about = fresh or [was for was, _ in differing if was] or news
        is_addition = bool(olds and differing) and not any(was for was, _ in differing)
        summary = f"Was{_phrase(olds)}; now{' also' * is_addition}{_phrase(fresh if is_addition else news, fresh)}."
        if _phrase(olds) == _phrase(news):
            summary = (
                f"Its usage {_SAME_WORDS}." if printed[0] == printed[1] else "The reason for its usage has changed."
            )
        rule = about[0].rule.id if len(about) == 1 else None
        yield subject.change(summary, *printed, rule=rule, may_reject=after.is_stricter_than(before))
    for was, now in pairs:
        if was and now:
            yield from _label_changes(was, now, subject)


def printed_usage(scope: Scope) -> str:
    return " ".join(placed.printed for placed in _usage_rules(scope)) or "Optional."


def usage_phrase(scope: Scope) -> str:
    """To follow a verb directly: it starts with its own space or comma."""
    return _phrase(_usage_rules(scope))


def rule_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    olds, news = ([_Placed(rule, scope) for rule in scope.rules if not rule.usages] for scope in (old, new))
    subject = Subject.at(new)
    # Against all the old rules, so that splitting one in two is no danger.
    all_before = comparison.effect([placed.rule for placed in olds], old)
    for was, now in _paired(olds, news):
        if was and not now:
            summary = f"This {_noun(was.rule)} is dropped: {closing_quote(was.printed)}"
            yield subject.change(summary, was.printed, None, rule=was.rule.id)
        if not now:
            continue
        after = comparison.effect([now.rule], new)
        may_reject = after.is_stricter_than(all_before)
        if not was:
            summary = f"A new {_noun(now.rule)} says: {closing_quote(now.printed)}"
            yield subject.change(summary, None, now.printed, rule=now.rule.id, may_reject=may_reject)
            continue
        if _reads_differently(was, now) or not comparison.is_explained(comparison.effect([was.rule], old), after):
            yield subject.change(_summary(was, now), was.printed, now.printed, rule=now.rule.id, may_reject=may_reject)
        yield from _label_changes(was, now, subject)


def _usage_rules(scope: Scope) -> list[_Placed]:
    """A bare "optional" says no more than silence does."""
    placed = (_Placed(rule, scope) for rule in scope.rules if rule.usages)
    return [one for one in placed if one.logic != (_PLAIN_OPTIONAL, ()) or one.rule.statement.reason]


def _paired(olds: Sequence[_Placed], news: Sequence[_Placed]) -> list[tuple[_Placed | None, _Placed | None]]:
    return paired(
        olds, news, lambda one: one.name, lambda one: one.printed, lambda one: one.words, lambda one: one.logic
    )


def _reads_differently(was: _Placed, now: _Placed) -> bool:
    old, new = was.rule.statement, now.rule.statement
    return (now.restates(was) or (old.is_warning, old.reason) != (new.is_warning, new.reason)) and (
        was.printed != now.printed or old.is_warning != new.is_warning
    )


def _phrase(rules: Sequence[_Placed], with_reasons: Sequence[_Placed] = ()) -> str:
    phrases = []
    for placed in rules:
        statement = placed.rule.statement
        text = placed.said(is_warning=statement.is_warning).removesuffix(".")
        text = text[:1].lower() + text[1:]
        for words, adjective in _AS_ADJECTIVES.items():
            text = text.replace(words, adjective)
        if statement.reason and placed in with_reasons:
            text += f", because {statement.reason.removesuffix('.')}"
        phrases.append(f", {text}" if text.startswith(("on ", "when ")) else f" {text}")
    return ", and".join(phrases) or " optional"


def _noun(rule: Rule) -> str:
    if isinstance(rule.statement.requirement, c.Outside):
        return "rule, which cannot be checked from the transaction,"
    return "warning" if rule.statement.is_warning else "rule"


def _summary(was: _Placed, now: _Placed) -> str:
    old, new = was.rule.statement, now.rule.statement
    severity = "only a warning" if new.is_warning else "an error"
    if was.words != now.words:
        turned = f", and breaking it is now {severity}" * (old.is_warning != new.is_warning)
        return f"The rule was {quote(was.printed)}; now it is {quote(now.printed)}{turned}."
    if old.is_warning != new.is_warning:
        return f"Breaking this rule is now {severity}: {closing_quote(now.printed)}"
    if old.reason != new.reason:
        return f"The reason for this rule has changed: {closing_quote(now.printed)}"
    return f"The rule {quote(now.printed)} {_SAME_WORDS}."


def _label_changes(was: _Placed, now: _Placed, subject: Subject) -> Iterator[Change]:
    """What a finding carries besides the sentence. Partners' programs read both."""
    rule, words = now.rule.id, quote(now.printed)
    if was.name != now.name:
        summary = f"Findings under the rule {words} now carry the id {now.rule.id}, in place of {was.rule.id}."
        yield subject.change(summary, was.rule.id, now.rule.id, rule=rule)
    old, new = (code.text if (code := one.rule.statement.reject_code) else None for one in (was, now))
    if old != new:
        outcome = f"now has the reject code {new}" if new else f"no longer has its own reject code, {old}"
        summary = f"The rule {words} {outcome}{f', in place of {old}' if old and new else ''}."
        yield subject.change(summary, old and f"Reject with {old}.", new and f"Reject with {new}.", rule=rule)
