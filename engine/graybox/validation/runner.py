"""One call's guides and all that it supplies, checked once and then applied to each transaction of a file."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Literal, get_args

from graybox.catalog import Chooser, Context, OneGuide, Partners, Route, checked_context
from graybox.errors import GrayboxError, listing
from graybox.evaluator import Judge, RequestFinder, Run, Supplied, Unknown, Validator, no_request
from graybox.findings import AckCode, Finding, Kind, Unchecked, quoted
from graybox.history import HistorySession
from graybox.model import Guide, TableDeclaration, checked_waivers
from graybox.rejects import Drafter
from graybox.tables import RowsWith, TableInput, opened_tables
from graybox.tree import Instance
from graybox.validation.limits import within_fault_limit, within_size_limit
from graybox.validation.report import Outcome, Report, TransactionResult
from graybox.x12 import (
    BY_CLOCK,
    DecodedText,
    Event,
    Numbering,
    ReplyNumbers,
    Transaction,
    TransactionSet,
    X12Input,
    header_fault,
    read,
)

logger = logging.getLogger("graybox")

Others = Literal["refuse", "ignore"]
"""What to do with a transaction set that no guide covers."""

ResultMaker = Callable[
    [Transaction, Guide | None, Mapping[str, str], tuple[Finding, ...], tuple[Unchecked, ...]], TransactionResult
]


def declared_tables(chooser: Chooser) -> dict[str, TableDeclaration]:
    return {name: table for validator in chooser.candidates() for name, table in validator.guide.tables.items()}


def _opened_for_partners(
    partners: Partners, given: Mapping[Route, Mapping[str, TableInput]]
) -> dict[Route, dict[str, RowsWith]]:
    """A file is read once, though several rows of one guide name it."""
    opened: dict[Route, dict[str, RowsWith]] = {}
    shared: dict[object, dict[str, RowsWith]] = {}
    for route in partners.routes:
        for name, table in {**(route.partner.tables if route.partner else {}), **given.get(route, {})}.items():
            if (key := (route.chooser.name, name, table if isinstance(table, Path) else id(table))) not in shared:
                with partners.refusing_at(route):
                    shared[key] = opened_tables({name: table}, declared_tables(route.chooser), logger.warning)
            opened.setdefault(route, {}).update(shared[key])
    return opened


class Validation:
    """A wrong call raises GrayboxError here, before any X12 is judged.

    `partner_tables` are for a caller that keeps partners' tables elsewhere than in the files that their rows name.
    `is_limited` is for a server, whose callers wait for the answer: too large a call then raises TooLargeError.
    """

    def __init__(
        self,
        chooser: Chooser,
        context: Context | None = None,
        request: X12Input | None = None,
        processing_date: date | None = None,
        *,
        tables: Mapping[str, TableInput] | None = None,
        partner_tables: Mapping[Route, Mapping[str, TableInput]] | None = None,
        history: HistorySession | None = None,
        numbering: Numbering = BY_CLOCK,
        is_limited: bool = False,
        others: Others = "refuse",
        waive: Iterable[str] = (),
    ) -> None:
        if others not in get_args(Others):
            raise GrayboxError(f'"others" is "refuse" or "ignore", not {quoted(str(others))}.')
        if processing_date is not None and not isinstance(processing_date, date):
            raise GrayboxError(f"The processing date must be a datetime.date, not {type(processing_date).__name__}.")
        self.chooser = chooser
        self.history = history
        self.standard = next(iter(chooser.covered.values()))
        self._partners = chooser if isinstance(chooser, Partners) else None
        self._sole_route = Route(chooser)
        self._context = checked_context(context, chooser) if context else {}
        self._processing_date = processing_date.date() if isinstance(processing_date, datetime) else processing_date
        self._tables = opened_tables(tables, declared_tables(chooser), logger.warning) if tables else {}
        self._partner_tables = _opened_for_partners(self._partners, partner_tables or {}) if self._partners else {}
        self._numbering = numbering
        self._is_limited = is_limited
        self._others = others
        self._waived = checked_waivers(waive, (each.guide for each in chooser.candidates())) if waive else frozenset()
        self.ignored: Counter[str] = Counter()
        """How many transactions of each set have been passed over."""
        self._has_request = request is not None
        events = () if request is None else self._read(request, {})
        self._requests = [
            event for event in events if isinstance(event, Transaction) and event.set_id in chooser.covered
        ]
        self._judges: dict[object, Judge] = {}
        self._sole_judges: dict[str, Judge] = {}
        """By transaction set, where there is nothing to choose or to remember."""
        self._request_savers: dict[Validator, Callable[[Transaction], None]] = {}

    def report(self, data: X12Input) -> Report:
        text = DecodedText(data)
        before = self.ignored.copy()
        report = Report(self.outcomes(text), self.standard, self.drafter(), self._numbering, text.single_bytes)
        report.ignored = dict(self.ignored - before)
        return report

    def drafter(self) -> Drafter:
        return Drafter(self.chooser, self._context)

    def reply_numbers(self, first: int | None) -> ReplyNumbers:
        return ReplyNumbers(first, self._numbering)

    def outcomes(
        self, data: X12Input | DecodedText, result_of: ResultMaker = TransactionResult.of
    ) -> Iterator[Outcome]:
        """A caller that also wants each transaction and its guide, which a result does not keep, gives `result_of`."""
        events, judged = self._events(data), partial(self._judged, result_of=result_of)
        outcomes = self.history.in_batches(events, judged) if self.history else judged(events)
        return within_fault_limit(outcomes) if self._is_limited else outcomes

    def _read(self, data: X12Input | DecodedText, covered: Mapping[str, TransactionSet]) -> Iterator[Event]:
        events = read(data, covered, self._partners.other_versions if self._partners and covered else ())
        return within_size_limit(events) if self._is_limited else events

    def _judged(self, events: Iterator[Event], result_of: ResultMaker) -> Iterator[Outcome]:
        sole_judges = self._sole_judges
        for event in events:
            if not isinstance(event, Transaction):
                yield event
            elif judge := sole_judges.get(event.set_id):
                keys, findings, unchecked = judge.verdict(event)
                yield result_of(event, judge.guide, keys, findings, unchecked)
            else:
                yield self.judge(event, result_of)

    def events(self, data: X12Input | DecodedText) -> Iterator[Event]:
        """With the transactions not yet judged, so that the judging can be shared out."""
        events = self._events(data)
        return self.history.with_interchanges_checked(events) if self.history else events

    def _events(self, data: X12Input | DecodedText) -> Iterator[Event]:
        events = self._read(data, self.chooser.covered)
        if self._others == "ignore":
            events = self._without_others(events)
        if not self._has_request or self._requests:
            return events
        found = f"The request holds no {listing(self.chooser.covered)}, so the rules that need it are unchecked."
        kind = Kind.NO_REQUEST
        return chain([Finding(kind=kind, rule=kind.value, severity="warning", layer="guide", found=found)], events)

    def _without_others(self, events: Iterator[Event]) -> Iterator[Event]:
        covered = self.chooser.covered
        for event in events:
            # The reader reports a cut-off file on the transaction that it ends in, so that one stays.
            if not isinstance(event, Transaction) or event.set_id in covered or _is_excused(event) or event.is_cut:
                yield event
                continue
            self.ignored[event.set_id] += 1
            if event.group:
                event.group.ignored_count += 1

    def judge(self, transaction: Transaction, result_of: ResultMaker = TransactionResult.of) -> TransactionResult:
        if transaction.set_id not in self.chooser.covered:
            return result_of(transaction, None, {}, self._uncovered(transaction), ())
        route = self._partners.route(transaction) if self._partners else self._sole_route
        if isinstance(chosen := route.chooser.choose(transaction), tuple):
            return result_of(transaction, None, {}, chosen, ())
        if self._partners and (wrong := _wrong_version(transaction, chosen.guide, self._partners)):
            return result_of(transaction, None, {}, (wrong, *transaction.faults), ())
        key = chosen, route
        judge = self._judges.get(key) or self._judges.setdefault(key, self._new_judge(chosen, route))
        keys, findings, unchecked = judge.verdict(transaction)
        if self.history:
            self._save_request(self.history, chosen, transaction)
        elif isinstance(self.chooser, OneGuide):
            self._sole_judges[transaction.set_id] = judge
        return result_of(transaction, judge.guide, keys, findings, unchecked)

    def _new_judge(self, validator: Validator, route: Route) -> Judge:
        """Requests that the caller gave outrank those in the history."""
        history = self.history
        request: Callable[[Run], Instance | Unknown] = no_request
        if self._requests:
            request = RequestFinder(self._requests, validator.matching)
        elif history and not self._has_request:
            request = history.request_finder(validator)
        supplied = Supplied(
            context={**self._context, **route.context},
            processing_date=self._processing_date,
            request=request,
            tables={**self._tables, **self._partner_tables.get(route, {})},
            is_first_use=history.first_use_test(validator) if history else None,
            waived=self._waived | route.waived_on(self._processing_date or date.today()),
        )
        return Judge(validator, supplied)

    def _save_request(self, history: HistorySession, validator: Validator, transaction: Transaction) -> None:
        if validator not in self._request_savers:
            self._request_savers[validator] = history.request_saver(self.chooser.relatives(validator))
        self._request_savers[validator](transaction)

    def _uncovered(self, transaction: Transaction) -> tuple[Finding, ...]:
        if _is_excused(transaction) or self._others == "ignore":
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


def _wrong_version(transaction: Transaction, guide: Guide, partners: Partners) -> Finding | None:
    """The reader has let its group's version pass, as that of another partner's guide."""
    group, version = transaction.group, guide.standard.version
    if group is None or not partners.other_versions or group.is_in_version(version):
        return None
    standards = (partners.covered[transaction.set_id], *partners.other_versions)
    if not any(each.id == transaction.set_id and group.is_in_version(each.version) for each in standards):
        return None
    found = f"It is {quoted(group.header[8])}, and this partner's guide, {guide.id}, is for another version."
    fault = header_fault(group, 8, Kind.NO_GUIDE, found, f"Send {version}.")
    return replace(fault, layer="guide", _ack=AckCode("AK502", "1"))


def _is_excused(transaction: Transaction) -> bool:
    """From having a guide: it is an acknowledgment, or its ST01 names no set and has been reported."""
    is_acknowledgment = transaction.group and transaction.group.holds_acknowledgments
    return is_acknowledgment or any(fault.element == "ST01" for fault in transaction.faults)
