"""A transaction that breaks one rule and, if that can be done, no other."""

from collections.abc import Iterator

from graybox.analysis.samples.condition_goals import ALWAYS
from graybox.analysis.samples.draft import Draft
from graybox.analysis.samples.repair import FLAWLESS, Flaws, Repairer
from graybox.analysis.samples.search import Found, Target, search
from graybox.analysis.samples.values import is_always
from graybox.analysis.samples.violations import Check
from graybox.model import Node, Scope

_MOST_STARTS = 12
_MOST_WAYS = 3


class InvalidSampler:
    """`starts` are valid drafts, as unlike each other as may be."""

    def __init__(self, repairer: Repairer, starts: list[Draft]) -> None:
        self._repairer, self._starts = repairer, starts[:_MOST_STARTS]
        self._hosts: dict[Node, Found | None] = {}

    def breaking(self, checks: list[Check]) -> Draft | None:
        """The checks are one rule's places."""
        best = None
        for check in checks:
            host = self._host(check.home)
            good_enough = self._unavoidable(check, host)
            for violation in check.violations:
                target = Target(violation, check.home, {}, check.id)
                found = search(self._repairer, target, self._starts_from(host), _MOST_WAYS, good_enough)
                if found and found.flaws <= good_enough:
                    return found.draft
                if found and (best is None or found.flaws < best.flaws):
                    best = found
        return best.draft if best and not best.flaws.misses_its_rule else None

    def meeting(self, target: Target) -> Draft | None:
        """The soundest draft found in which the target's goal holds."""
        found = search(self._repairer, target, self._starts_from(self._host(target.scope)), _MOST_WAYS)
        return found.draft if found else None

    def _starts_from(self, host: Found | None) -> Iterator[Draft]:
        if host:
            yield host.draft
        yield from self._starts

    def _host(self, scope: Scope) -> Found | None:
        """The soundest draft that has this segment. All the segment's rules start from it."""
        if scope.node not in self._hosts:
            around = self._host(scope.parent) if len(scope.chain) > 1 else None
            starts, good_enough = self._starts_from(around), around.flaws if around else FLAWLESS
            self._hosts[scope.node] = search(self._repairer, Target(ALWAYS, scope, {}), starts, 1, good_enough)
        return self._hosts[scope.node]

    @staticmethod
    def _unavoidable(check: Check, host: Found | None) -> Flaws:
        """Knowing what cannot be bettered saves a long search."""
        flaws = host.flaws if host else FLAWLESS
        node, element = check.place.node, check.place.element
        if not (element and check.rule and any(word == "required" for word, _ in check.rule.usages)):
            return flaws
        for note in node.table.syntax_notes:
            references = {f"{node.id}{position:02}" for position in note.positions}
            others = [node.elements[other] for other in (references - {element.reference}) & node.elements.keys()]
            needs_unlisted = note.relation == "R" and not others
            takes_its_partner = note.relation == "P" and any(is_always(other.rules, "required") for other in others)
            if element.reference in references and (needs_unlisted or takes_its_partner):
                return flaws._replace(errors=flaws.errors + 1)
        return flaws
