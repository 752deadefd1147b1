"""Find where an extension allows what its base forbids without saying so.

A `remove` says so by itself. Anything else says so with a `because` on the rule, or a new note at that place.
"""

from collections.abc import Iterator
from dataclasses import replace

from graybox.analysis.diff.comparison import members, takes_from_catch_all
from graybox.analysis.diff.effects import Effects
from graybox.analysis.lint.problem import Problem, cited, name_of
from graybox.errors import listing
from graybox.language import Span
from graybox.language import statements as s
from graybox.model import Codes, Guide, Rule, Scope

_MOST_CODES_NAMED = 5

_Found = Iterator[tuple[Span, str]]


def loosenings(base: Guide, guide: Guide) -> Iterator[Problem]:
    found = list(_in_segment(Scope.of(base), Scope.of(guide)))
    for name, codes in guide.code_lists.items():
        if name in base.code_lists:
            found += _added_codes(base.code_lists[name], codes, f"the list {name}")
    for span, what in found:
        advice = f"this allows what {base.id} forbids: {what}. If that is meant, say why in a note under it."
        yield Problem(span, advice, "loosening", "warning")


def _in_segment(old: Scope, new: Scope) -> _Found:
    if _is_forbidden(new):
        return
    if not _is_explained(old, new):
        yield from _weakened_rules(old, new)
        if (limit := old.node.max_use) and (new.node.max_use or limit + 1) > limit:
            yield new.node.statement.span, f"more than {limit} of {new.node.label}"
        for place in new.elements():
            yield from _in_element(old, place)
    for was, now in members(old, new):
        if was and now:
            yield from _in_segment(was, now)
        elif now and not (now.node.notes or _is_forbidden(now) or takes_from_catch_all(old.node, now.node)):
            yield now.node.statement.span, f"{now.node.label}, which it does not list here"


def _in_element(segment: Scope, new: Scope) -> _Found:
    element = new.element
    assert element is not None
    if _is_forbidden(new):
        return
    if was := segment.node.elements.get(element.reference):
        if not _is_explained(old := replace(segment, element=was), new):
            yield from _weakened_rules(old, new)
            yield from _added_codes(was.codes, element.codes, name_of(new))
    elif not (element.notes or element.table.mandatory or element.reference == new.node.qualifier_reference):
        yield element.statement.span, f"{name_of(new)}, which it does not list"


def _weakened_rules(old: Scope, new: Scope) -> _Found:
    for rule in old.rules:
        heirs = [heir for heir in new.rules if _replaces(heir, rule)]
        if not heirs or any(heir.statement == rule.statement or _gives_reason(heir, rule) for heir in heirs):
            continue
        effects = Effects(old.guide, new.guide)
        if effects.of([rule], old).is_stricter_than(effects.of(new.rules, new)):
            span = heirs[0].statement.span
            yield span, f"for {name_of(new)}, it replaces {cited(rule, old, span)} with one that may ask for less"


def _replaces(heir: Rule, rule: Rule) -> bool:
    if rule.statement.id or heir.statement.id:
        return heir.id == rule.id
    return bool(heir.usages and rule.usages)


def _gives_reason(heir: Rule, rule: Rule) -> bool:
    return heir.statement.reason not in (None, rule.statement.reason)


def _added_codes(old: Codes, new: Codes, owner: str) -> _Found:
    """A base with no codes leaves them open."""
    added = {
        value: code
        for value, code in new.by_value.items()
        if value not in old.by_value and not any(isinstance(child, s.Note) for child in code.children)
    }
    if old.entries and added:
        named = list(added)[:_MOST_CODES_NAMED]
        more = [f"{len(added) - len(named):,} more"] * (len(added) > len(named))
        yield added[named[0]].span, f"{listing([*named, *more], 'and')} in {owner}"


def _is_explained(old: Scope, new: Scope) -> bool:
    before = (old.element or old.node).notes
    return bool(new.node.id) and any(note not in before for note in (new.element or new.node).notes)


def _is_forbidden(scope: Scope) -> bool:
    return any(rule.usages == (("not used", None),) and not rule.statement.is_warning for rule in scope.rules)
