"""One call's guide, context and request, checked once and then applied to each transaction of a file."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime

from graybox.catalog.choosing import Chooser
from graybox.checks.run import Supplied
from graybox.checks.validator import Validator, Verdict
from graybox.errors import GrayboxError, listing
from graybox.findings import MAX_FINDINGS, AckCode, Finding, Kind, quoted, too_many_findings
from graybox.guide.model import ContextKey
from graybox.report import Outcome, TransactionResult
from graybox.x12.decoding import Source
from graybox.x12.envelopes import Transaction, value_at
from graybox.x12.reader import Event, read

Context = Mapping[str, str | bool]

_YES_OR_NO = {"yes": True, "true": True, "no": False, "false": False}


class Validation:
    """A wrong call raises GrayboxError here, before any X12 is judged."""

    def __init__(
        self,
        chooser: Chooser,
        context: Context | None = None,
        request: Source | None = None,
        processing_date: date | None = None,
    ) -> None:
        if processing_date is not None and not isinstance(processing_date, date):
            raise GrayboxError(f"The processing date must be a datetime.date, not {type(processing_date).__name__}.")
        self.chooser = chooser
        self.standard = next(iter(chooser.covered.values()))
        self._context = _checked_context(context, chooser) if context else {}
        self._processing_date = processing_date.date() if isinstance(processing_date, datetime) else processing_date
        self._has_request = request is not None
        events = () if request is None else read(request, {})
        self._requests = [
            event for event in events if isinstance(event, Transaction) and event.set_id in chooser.covered
        ]
        self._supplied: dict[Validator, Supplied] = {}

    def outcomes(self, data: Source) -> Iterator[Outcome]:
        return (self.judge(event) if isinstance(event, Transaction) else event for event in self.events(data))

    def events(self, data: Source) -> Iterator[Event]:
        """With the transactions not yet judged, so that the judging can be shared out."""
        return self._with_limit(read(data, self.chooser.covered))

    def _with_limit(self, events: Iterator[Event]) -> Iterator[Event]:
        if self._has_request and not self._requests:
            found = f"The request holds no {listing(self.chooser.covered)}, so the rules that need it are unchecked."
            yield Finding(
                kind=Kind.NO_REQUEST, rule=Kind.NO_REQUEST.value, severity="warning", layer="guide", found=found
            )
        finding_count = 0
        for event in events:
            if not isinstance(event, Finding) or (finding_count := finding_count + 1) <= MAX_FINDINGS:
                yield event
            elif finding_count == MAX_FINDINGS + 1:
                yield too_many_findings()

    def judge(self, transaction: Transaction) -> TransactionResult:
        is_covered = transaction.set_id in self.chooser.covered
        chosen = self.chooser.choose(transaction) if is_covered else self._uncovered(transaction)
        if isinstance(chosen, Validator):
            guide, verdict = chosen.guide, chosen.validate(transaction, self._supplied_for(chosen))
        else:
            guide, verdict = None, Verdict({}, chosen, ())
        group, interchange = transaction.group, transaction.interchange
        return TransactionResult(
            control_number=transaction.control_number,
            set_id=transaction.set_id,
            line=transaction.line,
            guide=guide.id if guide else None,
            version=guide.version if guide else None,
            interchange=interchange.control_number if interchange else None,
            group=group.control_number if group else None,
            sender=interchange.sender if interchange else value_at(group.header, 2) if group else None,
            keys=verdict.keys,
            findings=verdict.findings,
            unchecked=verdict.unchecked,
            _group=group,
        )

    def _supplied_for(self, validator: Validator) -> Supplied:
        if validator not in self._supplied:
            finder = validator.request_finder(self._requests)
            self._supplied[validator] = Supplied(self._context, self._processing_date, finder)
        return self._supplied[validator]

    def _uncovered(self, transaction: Transaction) -> tuple[Finding, ...]:
        if any(fault.element == "ST01" for fault in transaction.faults):
            return tuple(transaction.faults)
        no_guide = Finding(
            kind=Kind.NO_GUIDE,
            rule=Kind.NO_GUIDE.value,
            layer="guide",
            segment="ST",
            element="ST01",
            position=1,
            line=transaction.line,
            value=transaction.set_id,
            found=f"No guide fits transaction set {quoted(transaction.set_id)}.",
            expected=f"{self.chooser.name} covers the {listing(self.chooser.covered, 'and')}.",
            _ack=AckCode("AK502", "1"),
        )
        return no_guide, *transaction.faults


def context_keys(chooser: Chooser) -> dict[str, ContextKey]:
    return {name: key for validator in chooser.candidates() for name, key in validator.guide.context_keys.items()}


def _checked_context(context: Context, chooser: Chooser) -> dict[str, str | bool]:
    if not isinstance(context, Mapping):
        raise GrayboxError(f"The context must be a mapping of keys to values, not {type(context).__name__}.")
    keys = context_keys(chooser)
    checked: dict[str, str | bool] = {}
    for name, given in context.items():
        if name not in keys:
            known = f"Its keys are {listing(keys, 'and')}." if keys else "It takes no context."
            raise GrayboxError(f"{chooser.name} has no context key {quoted(str(name))}. {known}")
        key, text = keys[name], str(given).strip().lower()
        if key.yes_or_no and text in _YES_OR_NO:
            checked[name] = _YES_OR_NO[text]
        elif isinstance(given, str) and text in key.values:
            checked[name] = text
        else:
            raise GrayboxError(f"{quoted(str(given))} is not a value of {name}. Choose {listing(key.choices)}.")
    return checked
