"""One call's guide, context and request, checked once and then applied to each transaction of a file."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from itertools import chain

from graybox.catalog.choosing import Chooser
from graybox.checks.judge import Judge
from graybox.checks.run import Supplied
from graybox.checks.validator import Validator
from graybox.errors import GrayboxError, listing
from graybox.findings import AckCode, Finding, Kind, quoted
from graybox.guide.model import ContextKey
from graybox.report import Outcome, TransactionResult
from graybox.x12.decoding import Source
from graybox.x12.envelopes import Transaction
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
        self._judges: dict[Validator, Judge] = {}

    def outcomes(self, data: Source) -> Iterator[Outcome]:
        judge = self.judge
        return (judge(event) if isinstance(event, Transaction) else event for event in self.events(data))

    def events(self, data: Source) -> Iterator[Event]:
        """With the transactions not yet judged, so that the judging can be shared out."""
        events = read(data, self.chooser.covered)
        if not self._has_request or self._requests:
            return events
        found = f"The request holds no {listing(self.chooser.covered)}, so the rules that need it are unchecked."
        kind = Kind.NO_REQUEST
        return chain([Finding(kind=kind, rule=kind.value, severity="warning", layer="guide", found=found)], events)

    def judge(self, transaction: Transaction) -> TransactionResult:
        is_covered = transaction.set_id in self.chooser.covered
        chosen = self.chooser.choose(transaction) if is_covered else self._uncovered(transaction)
        if isinstance(chosen, tuple):
            return TransactionResult.of(transaction, None, {}, chosen, ())
        judge = self._judges.get(chosen) or self._start_judge(chosen)
        return TransactionResult.of(transaction, judge.guide, *judge.verdict(transaction))

    def _start_judge(self, validator: Validator) -> Judge:
        supplied = Supplied(self._context, self._processing_date, validator.request_finder(self._requests))
        judge = self._judges[validator] = Judge(validator, supplied, may_use_gate=not self._requests)
        return judge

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
