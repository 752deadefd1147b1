"""The smallest and the fullest valid transaction for each situation, and for each context value that matters."""

from collections.abc import Iterator
from typing import NamedTuple

from graybox.analysis.samples.condition_goals import ALWAYS
from graybox.analysis.samples.draft import Draft, in_order, node_of, read
from graybox.analysis.samples.repair import Repairer
from graybox.analysis.samples.search import Found, Target, search
from graybox.analysis.samples.violations import Check
from graybox.model import Assumption, ContextKey, Guide, Rule, Scope, main_situations, situations_of
from graybox.model import expressions as e
from graybox.tree import Instance

_MOST_STARTS = 8
_MOST_WAYS = 3


class Case(NamedTuple):
    """`name` is for a file, and `title` follows "for"."""

    name: str
    title: str
    target: Target


def cases_of(repairer: Repairer) -> Iterator[Case]:
    """Each situation and each context value. Values that rules tell apart also come with each main situation."""
    guide = repairer.condition_goals.guide
    cases = {
        name: Case(
            name, situation.title, Target(repairer.condition_goals.situation(scope.node.situation(name)), scope, {})
        )
        for name, (situation, scope) in situations_of(guide).items()
    }
    plain = Case("any", "any case", Target(ALWAYS, Scope.of(guide), {}))
    yield plain
    yield from cases.values()
    main = [cases[situation.name.text] for situation in main_situations(guide)]
    for key, tested in _context_tests(guide).items():
        kinds = {tuple(value in values for values in tested): value for value in reversed(key.choices)}
        for value in key.choices:
            for name, title, target in (plain, *main) if value in kinds.values() else (plain,):
                given = target._replace(context={key.name: value})
                if target is plain.target or Assumption(guide, given.context, name).can_hold:
                    yield Case(f"{name}-{key.name}-{value}", f"{title}, with {key.name}={value}", given)


def _context_tests(guide: Guide) -> dict[ContextKey, list[frozenset[str]]]:
    """For each key that a rule reads, the sets of values that rules ask about."""
    tests: dict[ContextKey, list[frozenset[str]]] = {}
    rules = (rule for place in Scope.of(guide).places() for rule in place.rules)
    for node in e.walk(*(expression for rule in rules for expression in rule.expressions)):
        if isinstance(node, e.ContextIs):
            tests.setdefault(node.key, []).append(node.values)
    return tests


def smallest(repairer: Repairer, case: Case, starts: list[Draft]) -> Found | None:
    found = search(repairer, case.target, starts[:_MOST_STARTS], _MOST_WAYS)
    if found is None or found.flaws.errors:
        return None
    draft, invariants = found.draft, case.target.invariants(found.draft, found.at)
    for segment in reversed(in_order(draft.root)):  # a repair may have added what a later one made needless
        mark = draft.mark
        if not node_of(segment).slot.mandatory:
            draft.remove(segment)
            if not all(invariant() for invariant in invariants) or _is_missed(repairer, draft, segment):
                draft.back_to(mark)
    return found


def _is_missed(repairer: Repairer, draft: Draft, removed: Instance) -> bool:
    """The segment's own rules mostly settle it, and are far quicker than the validator."""
    usages = (check for check in _checks(repairer, node_of(removed).rules) if check.rule and check.rule.usages)
    if any(violation.holds(draft, removed.above(1)) is True for check in usages for violation in check.violations):
        return True
    return bool(repairer.verdicts.of(draft).faults)


def fullest(repairer: Repairer, case: Case, least: Found) -> Draft:
    """Add all that the guide allows at once. If that cannot be mended, add it piece by piece."""
    draft, at = _copied(least)
    for _ in _additions(repairer, draft, draft.root):
        pass
    context = dict(draft.context)
    invariants = [*case.target.invariants(draft, at), lambda: draft.context == context]
    if repairer.repair(draft, invariants) <= least.flaws:
        return draft
    draft, at = _copied(least)
    invariants = [*case.target.invariants(draft, at), lambda: draft.context == context]
    mark = draft.mark
    for _ in _additions(repairer, draft, draft.root):
        if repairer.repair(draft, invariants) > least.flaws:
            draft.back_to(mark)
        mark = draft.mark
    return draft


def _copied(found: Found) -> tuple[Draft, Instance]:
    draft, index = found.draft.copy(), [found.draft.root, *in_order(found.draft.root)].index(found.at)
    return draft, [draft.root, *in_order(draft.root)][index]


def _additions(repairer: Repairer, draft: Draft, at: Instance) -> Iterator[None]:
    """Adds a segment, or a segment's other elements, at each step."""
    node, values, mark = node_of(at), repairer.condition_goals.values, draft.mark
    for reference, element in node.elements.items():
        if not (read(at, reference) or element.table.components or _is_barred(repairer, element.rules, draft, at)):
            draft.write(at, reference, values.best(node, reference))
    if draft.mark > mark:
        yield
    for member in node.members:
        if not (at.members.get(member) or _is_barred(repairer, member.rules, draft, at)):
            draft.add(values.segment(member, at))
            yield
        for segment in list(at.members.get(member, ())):
            yield from _additions(repairer, draft, segment)


def _is_barred(repairer: Repairer, rules: tuple[Rule, ...], draft: Draft, at: Instance) -> bool:
    return any(goal.holds(draft, at) is True for check in _checks(repairer, rules) for goal in check.bars)


def _checks(repairer: Repairer, rules: tuple[Rule, ...]) -> Iterator[Check]:
    return (check for rule in rules for check in repairer.checks[rule.id] if check.rule is rule)
