"""Decide whether a transaction gets a reject, and draft it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from graybox.catalog import Chooser, Partners
from graybox.errors import GrayboxError
from graybox.evaluator import NOTHING_SUPPLIED, Validator
from graybox.findings import Finding, Kind
from graybox.language import GuideError
from graybox.language import statements as s
from graybox.model import answer_mistakes
from graybox.rejects.builder import DraftBuilder
from graybox.rejects.corrections import corrected
from graybox.rejects.reasons import Reasons
from graybox.rejects.request import Request
from graybox.x12 import ReplyFormat, Transaction, TransactionSet


class Reject(NamedTuple):
    """`segments` are those between ST and SE. The set may be another than the request's."""

    standard: TransactionSet
    segments: list[list[str]]


class Drafter:
    def __init__(self, chooser: Chooser, context: Mapping[str, str | bool]) -> None:
        self._chooser = chooser
        self._context = context
        self._reject_validators: dict[Validator, Validator] = {}

    def check_guides(self) -> None:
        """Raises GrayboxError unless some guide can draft a reject."""
        drafting = [validator for validator in self._chooser.candidates() if validator.guide.reject_draft]
        if not drafting:
            raise GrayboxError(f"There is no reject to draft, because {self._chooser.name} defines none.")
        for validator in drafting:
            if not (answer := self._reject_validator(validator).guide).standard.functional_group:
                advice = f"Say it in that guide's heading: \"transaction {answer.standard.id} in X12 "
                advice += f'{answer.standard.version}, functional group …".'
                raise GrayboxError(f"A reject needs the functional group of {answer.id} for its GS01. {advice}")

    def draft(
        self, transaction: Transaction, findings: Sequence[Finding], form: ReplyFormat, reference: str
    ) -> Reject | None:
        """Made safe for `form`. None if the transaction gets no reject."""
        chooser, context = self._chooser, self._context
        if transaction.set_id not in chooser.covered or not _is_whole_and_invalid(transaction, findings):
            return None
        if isinstance(chooser, Partners):
            route = chooser.route(transaction)
            chooser, context = route.chooser, {**context, **route.context}
        validator = chooser.choose(transaction)
        if isinstance(validator, tuple) or not (plan := validator.guide.reject_draft):
            return None
        lines = (step.label.text for step in plan.children if isinstance(step, s.ForEach) and step.is_rejected)
        request = Request(transaction, validator, findings, next(lines, None))
        if not request.meets(plan.proviso, None):
            return None
        reasons, reject_validator = Reasons(validator.guide), self._reject_validator(validator)
        standard = reject_validator.guide.standard
        today = f"{form.now:%Y%m%d}"[-standard.group_date_length :]
        draft = DraftBuilder(request, findings, reasons, {"new": reference, "today": today}).segments(plan)
        for drafted in draft:
            drafted.values = _without_unsafe_characters(drafted.values, standard, form)
        supplied = NOTHING_SUPPLIED._replace(context=context)
        if standard.id == transaction.set_id:
            answered = reject_validator.matching.arrange(transaction).root
            supplied = supplied._replace(request=lambda _: answered)
        draft = corrected(draft, transaction, reject_validator, supplied, reasons.other)
        return Reject(standard, [drafted.values for drafted in draft])

    def _reject_validator(self, validator: Validator) -> Validator:
        """The guide that the reject has to pass."""
        plan = validator.guide.reject_draft
        if not (plan and plan.guide):
            return validator
        if validator not in self._reject_validators:
            relatives = {other.guide.id: other for other in self._chooser.relatives(validator)}
            if plan.guide.text not in relatives:
                raise GrayboxError(
                    f"The reject of {validator.guide.id} follows {plan.guide.text}, which is not a guide of its market."
                )
            if mistakes := list(answer_mistakes(plan, relatives[plan.guide.text].guide.standard)):
                raise GuideError(mistakes)
            self._reject_validators[validator] = relatives[plan.guide.text]
        return self._reject_validators[validator]


def _is_whole_and_invalid(transaction: Transaction, findings: Sequence[Finding]) -> bool:
    is_whole = not transaction.is_cut and all(fault.kind is not Kind.TRAILER_MISSING for fault in transaction.faults)
    return is_whole and any(finding.severity == "error" for finding in findings)


def _without_unsafe_characters(values: list[str], standard: TransactionSet, form: ReplyFormat) -> list[str]:
    """A delimiter or control character becomes a space. Only a composite keeps its component separators."""
    elements, safe = standard.segments[values[0]].by_reference, values[:1]
    gap = form.unsafe.sub("", " ")  # even a space can be a delimiter
    for position, value in enumerate(values[1:], start=1):
        parts = value.split(form.component) if f"{values[0]}{position:02}-01" in elements else [value]
        safe.append(form.component.join(form.unsafe.sub(gap, part) for part in parts).rstrip())
    return safe
