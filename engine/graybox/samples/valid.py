"""The smallest and the fullest valid transaction for each situation, and for each context value that matters."""

from collections.abc import Iterator
from typing import NamedTuple

from graybox.checks.tree import Instance
from graybox.guide import expressions as e
from graybox.guide.model import ContextKey, Guide
from graybox.guide.resolving import Assumption, main_situations, situations_of
from graybox.guide.rules import Rule
from graybox.guide.scope import Scope
from graybox.samples.breaches import Check
from graybox.samples.draft import Draft, in_order, node_of, read
from graybox.samples.repairing import Repairer
from graybox.samples.searching import Found, Quest, search
from graybox.samples.steering import ALWAYS

_MOST_STARTS = 8
_MOST_WAYS = 3


class Case(NamedTuple):
    """`name` is for a file, and `title` follows "for"."""

    name: str
    title: str
    quest: Quest


def cases_of(repairer: Repairer) -> Iterator[Case]:
    """Each situation and each context value. Values that rules tell apart also come with each main situation."""
    guide = repairer.steering.guide
    cases = {
        name: Case(name, situation.title, Quest(repairer.steering.situation(scope.node.situation(name)), scope, {}))
        for name, (situation, scope) in situations_of(guide).items()
    }
    plain = Case("any", "any case", Quest(ALWAYS, Scope.of(guide), {}))
    yield plain
    yield from cases.values()
    main = [cases[situation.name.text] for situation in main_situations(guide)]
    for key, tested in _context_tests(guide).items():
        kinds = {tuple(value in values for values in tested): value for value in reversed(key.choices)}
        for value in key.choices:
            for name, title, quest in (plain, *main) if value in kinds.values() else (plain,):
                given = quest._replace(context={key.name: value})
                if quest is plain.quest or Assumption(guide, given.context, name).can_hold:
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
    found = search(repairer, case.quest, starts[:_MOST_STARTS], _MOST_WAYS)
    if found is None or found.flaws.errors:
        return None
    draft, goals = found.draft, case.quest.goals(found.draft, found.at)
    for segment in reversed(in_order(draft.root)):  # a repair may have added what a later one made needless
        mark = draft.mark
        if not node_of(segment).slot.mandatory:
            draft.remove(segment)
            if not all(goal() for goal in goals) or _is_missed(repairer, draft, segment):
                draft.back_to(mark)
    return found


def _is_missed(repairer: Repairer, draft: Draft, removed: Instance) -> bool:
    """The segment's own rules mostly settle it, and are far quicker than the validator."""
    usages = (check for check in _checks(repairer, node_of(removed).rules) if check.rule and check.rule.usages)
    if any(breach.holds(draft, removed.above(1)) is True for check in usages for breach in check.breaches):
        return True
    return bool(repairer.judging.of(draft).faults)


def fullest(repairer: Repairer, case: Case, least: Found) -> Draft:
    """Add all that the guide allows at once. If that cannot be mended, add it piece by piece."""
    draft, at = _copied(least)
    for _ in _additions(repairer, draft, draft.root):
        pass
    context = dict(draft.context)
    goals = [*case.quest.goals(draft, at), lambda: draft.context == context]
    if repairer.repair(draft, goals) <= least.flaws:
        return draft
    draft, at = _copied(least)
    goals = [*case.quest.goals(draft, at), lambda: draft.context == context]
    mark = draft.mark
    for _ in _additions(repairer, draft, draft.root):
        if repairer.repair(draft, goals) > least.flaws:
            draft.back_to(mark)
        mark = draft.mark
    return draft


def _copied(found: Found) -> tuple[Draft, Instance]:
    draft, index = found.draft.copy(), [found.draft.root, *in_order(found.draft.root)].index(found.at)
    return draft, [draft.root, *in_order(draft.root)][index]


def _additions(repairer: Repairer, draft: Draft, at: Instance) -> Iterator[None]:
    """Adds a segment, or a segment's other elements, at each step."""
    node, values, mark = node_of(at), repairer.steering.values, draft.mark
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
    return any(aim.holds(draft, at) is True for check in _checks(repairer, rules) for aim in check.bars)


def _checks(repairer: Repairer, rules: tuple[Rule, ...]) -> Iterator[Check]:
    return (check for rule in rules for check in repairer.checks[rule.id] if check.rule is rule)
