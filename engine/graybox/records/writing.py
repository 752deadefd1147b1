"""Write records as X12, and validate what was written."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from graybox.catalog import Chooser
from graybox.errors import GrayboxError, listing
from graybox.findings import Kind, quoted
from graybox.model import Guide
from graybox.records.envelopes import Envelope, Outgoing
from graybox.records.layout import FIELDS, layout_of
from graybox.records.problems import with_path
from graybox.records.segments import Draft, WrongShapeError
from graybox.records.stream import Record
from graybox.validation import Outcome, Report, TransactionResult, Validation
from graybox.x12 import Transaction, read

RecordInput = Mapping[str, Any] | Record
"""The fields, a `Record`, or its `to_dict`."""

_ABSENCES = (Kind.MISSING, Kind.SYNTAX_NOTE)


class Written(Report):
    """A report with one transaction for each record, in their order, and the X12 itself.

    `text` holds every record. `valid_text` holds just the valid ones, with the same control numbers.
    """

    def __init__(
        self, validation: Validation, envelope: Envelope, records: Iterable[RecordInput], labels: Sequence[str] = ()
    ) -> None:
        """`labels` are what an error calls each record."""
        self._envelope = envelope
        self._outgoing: list[Outgoing] = []
        drafts = []
        for index, record in enumerate(_each(records)):
            try:
                guide, draft = _drafted(record, validation.chooser, envelope)
            except WrongShapeError as error:
                raise GrayboxError(f"{labels[index] if labels else f'Record {index + 1}'}: {error}") from None
            self._outgoing.append(envelope.transaction(guide.standard, draft.segments, index))
            draft.segments.clear()
            drafts.append(draft)
        self.text = envelope.around(self._outgoing)
        outcomes = _with_paths(validation.outcomes(self.text), iter(drafts)) if drafts else ()
        super().__init__(outcomes, validation.standard, validation.drafter())
        if len(self.transactions) != len(drafts):  # as when one is past the reader's limits
            raise GrayboxError(" ".join(["What was written cannot be read back.", *(f.message for f in self.findings)]))

    @cached_property
    def valid_text(self) -> str:
        pairs = zip(self._outgoing, self.transactions, strict=True)
        is_sound = all(finding.severity != "error" for finding in self.findings)
        return self._envelope.around([outgoing for outgoing, result in pairs if is_sound and result.valid])

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "text": self.text}

    def __repr__(self) -> str:
        return f"<Written valid={self.valid} transactions={len(self.transactions)}>"


def _each(records: Iterable[RecordInput]) -> Iterable[RecordInput]:
    if isinstance(records, Mapping | Record):
        return [records]
    if isinstance(records, str | bytes) or not isinstance(records, Iterable):
        raise GrayboxError(f"Records are given as a list of dicts, not as {type(records).__name__}.")
    return records


def _drafted(record: object, chooser: Chooser, envelope: Envelope) -> tuple[Guide, Draft]:
    named = None
    if isinstance(record, Record):
        named, record = record.result.guide, record.fields
    elif isinstance(record, Mapping) and FIELDS in record:
        named, record = record.get("guide"), record[FIELDS]
    if not isinstance(record, Mapping):
        raise WrongShapeError(f"It must be an object that holds fields, not {quoted(str(record))}.")
    guides = [validator.guide for validator in chooser.candidates()]
    guides = [guide for guide in guides if guide.id == named] or guides
    if len(guides) == 1:
        return guides[0], Draft(layout_of(guides[0]), record, envelope.delimiters)
    fitting = list(_fitting(record, guides, chooser, envelope))
    if len(fitting) != 1:
        choices = listing(guide.id for guide in [guide for guide, _ in fitting] or guides)
        raise WrongShapeError(f"Its fields do not tell which guide of {chooser.name} it follows. Name {choices}.")
    return fitting[0]


def _fitting(
    fields: Mapping[str, Any], guides: list[Guide], chooser: Chooser, envelope: Envelope
) -> Iterator[tuple[Guide, Draft]]:
    """The guides of a market that have all these fields, and that it would choose for what they write."""
    for guide in guides:
        try:
            draft = Draft(layout_of(guide), fields, envelope.delimiters)
        except WrongShapeError:
            continue
        events = read(envelope.transaction(guide.standard, draft.segments, 0).text, chooser.covered)
        chosen = chooser.choose(next(event for event in events if isinstance(event, Transaction)))
        if not isinstance(chosen, tuple) and chosen.guide is guide:
            yield guide, draft


def _with_paths(outcomes: Iterable[Outcome], drafts: Iterator[Draft]) -> Iterator[Outcome]:
    for outcome in outcomes:
        if isinstance(outcome, TransactionResult) and ((draft := next(drafts)).refusals or outcome.findings):
            gaps = {refusal.position for refusal in draft.refusals if refusal.position}
            findings = [with_path(finding, draft.sources, draft.root) for finding in outcome.findings]
            # That a refused value is missing is no second fault.
            others = [one for one in findings if not (one.position in gaps and one.kind in _ABSENCES)]
            yield replace(outcome, findings=(*draft.refusals, *others))
        else:
            yield outcome
