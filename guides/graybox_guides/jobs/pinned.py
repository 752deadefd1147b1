"""The guides that judged a job, and how they word each rule that its findings name."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from django.urls import reverse

from graybox.model import ContextKey, Guide, Scope
from graybox.validation import Kind, Validator
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.documents.anchors import anchor
from graybox_guides.jobs.models import Job
from graybox_guides.tables.declarations import declared_by

_TABLE_CHECKS = {
    "usage": "This guide does not use it.",
    "codes": "Must be one of the guide's codes.",
    "requires": "What its code requires must be sent too.",
    "repeats": "Must not be sent more often than the guide allows.",
    "segments": "Must hold only the segments that the guide lists.",
}
"""What a guide's tables check without a rule of their own, by the end of the finding's rule id."""

_X12_CHECKS = {
    Kind.NOT_X12: "The file must be X12.",
    Kind.LIMIT_EXCEEDED: "Size and findings must stay within Graybox's limits.",
    Kind.ENVELOPE_VALUE: "The values of ISA, GS and ST must be ones that X12 allows.",
    Kind.OUTSIDE_ENVELOPE: "Every segment must lie inside its envelope.",
    Kind.TRAILER_MISSING: "Every ST, GS and ISA must have its trailer.",
    Kind.COUNT_WRONG: "A trailer's count must be right.",
    Kind.CONTROL_NUMBERS_DIFFER: "A trailer must repeat its header's control number.",
    Kind.CONTROL_NUMBER_REPEATED: "A control number must not be used twice.",
    Kind.TERMINATOR_MISSING: "Every segment must end with the terminator.",
    Kind.LINE_BREAK: "A segment should have no line break inside it.",
    Kind.TRAILING_SEPARATOR: "A segment should not end with a separator.",
    Kind.BLANK_ELEMENT: "An element should not hold only blanks.",
    Kind.EMPTY_SEGMENT: "A terminator should not be doubled.",
    Kind.LOWER_CASE_CODE: "A code should be in capitals.",
    Kind.SEPARATOR_IN_VALUE: "A value must not hold the element separator.",
    Kind.ELEMENT_MISPLACED: "Each value must be in its own element.",
    Kind.SEGMENT_UNKNOWN: "Every segment must be one that the transaction set has.",
    Kind.SEGMENT_OUT_OF_ORDER: "Segments must come in X12's order.",
    Kind.TOO_MANY_ELEMENTS: "A segment must have no more elements than X12 defines.",
    Kind.TOO_SHORT: "A value must not be shorter than X12 allows.",
    Kind.TOO_LONG: "A value must not be longer than X12 allows.",
    Kind.BAD_CHARACTER: "A value must hold only the characters that its type allows.",
    Kind.BAD_DATE: "A date must be a real date.",
    Kind.BAD_TIME: "A time must be a real time.",
    Kind.SYNTAX_NOTE: "Elements must be sent together as X12's syntax notes say.",
    Kind.MISSING: "What X12 makes mandatory must be sent.",
    Kind.REPEATED: "A segment or loop must not be sent more often than X12 allows.",
    Kind.NO_GUIDE: "One of the job's guides must fit the transaction.",
}


class Wording(NamedTuple):
    """`place` names the segment or element, and `anchor` is the rule's in the published guide."""

    place: str
    sentence: str
    anchor: str = ""


class PinnedGuides:
    def __init__(self, job: Job) -> None:
        self._job = job

    @cached_property
    def _versions(self) -> dict[str, Version]:
        versions = Version.objects.filter(pk__in=self._job.shelf, guide__in=list(self._job.versions)).defer("text")
        return {version.guide_id: version for version in versions}

    def validator(self, guide_id: str | None) -> Validator | None:
        version = self._versions.get(guide_id or "")
        return compiled(version).validator if version and not compiled(version).mistakes else None

    def address(self, guide_id: str | None) -> str:
        version = self._versions.get(guide_id or "")
        return reverse("partners:guide", kwargs={"guide_id": guide_id, "number": version.number}) if version else ""

    def key_labels(self) -> list[str]:
        """Of the values that identify a transaction, such as its account."""
        return list(dict.fromkeys(key.label for guide in self._guides() for key in guide.root.keys))

    def loop_key_labels(self) -> list[str]:
        """Of the values that identify a loop, such as one account in a transaction of many."""
        loops = (scope.node for guide in self._guides() for scope in Scope.of(guide).places() if scope.node.id)
        return list(dict.fromkeys(key.label for loop in loops for key in loop.keys))

    @cached_property
    def context_keys(self) -> dict[str, ContextKey]:
        return {name: key for guide in self._guides() for name, key in guide.context_keys.items()}

    def markets(self) -> set[str]:
        return {table.market for table in declared_by(filter(None, map(self.validator, self._versions)))}

    def _guides(self) -> Iterator[Guide]:
        return (validator.guide for validator in map(self.validator, self._versions) if validator)

    def wording(self, guide_id: str, rule: str) -> Wording:
        validator = self.validator(guide_id)
        if validator and (wording := _wordings(validator.guide).get(rule)):
            return wording
        sentences: dict[str, str] = {kind.value: sentence for kind, sentence in _X12_CHECKS.items()}
        if rule in sentences:
            return Wording("" if rule == Kind.NO_GUIDE else "X12 syntax", sentences[rule])
        place, _, check = rule.rpartition(":")
        return Wording(place.rpartition("/")[2], _TABLE_CHECKS.get(check) or f"{check.replace('-', ' ').capitalize()}.")


@lru_cache(maxsize=32)
def _wordings(guide: Guide) -> dict[str, Wording]:
    """By rule id. A rule that stands in several places is worded as in the first."""
    found: dict[str, Wording] = {}
    for scope in Scope.of(guide).places():
        place = _place_name(scope)
        for rule in scope.rules:
            found.setdefault(rule.id, Wording(place, scope.sentence(rule), anchor(scope.place, rule.id)))
        for check, sentence in _TABLE_CHECKS.items():
            found.setdefault(f"{scope.place}:{check}", Wording(place, sentence, anchor(scope.place)))
    return found


def _place_name(scope: Scope) -> str:
    node, element = scope.node, scope.element
    if element:
        return f"{element.title} ({f'{node.label}, ' * bool(node.qualifier)}{element.reference})"
    return f"{node.title} ({node.label})" if node.id else "The transaction"
