"""Two guides, given the same context, requests and waivers. With no tables or history, a replay writes nothing."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import date

from graybox.analysis.replay.tally import Case, Shift, Tally
from graybox.catalog import Context, OneGuide, checked_context
from graybox.errors import GrayboxError
from graybox.evaluator import Validator
from graybox.findings import Finding, printable
from graybox.model import checked_waivers
from graybox.validation import TransactionResult, Validation
from graybox.x12 import Transaction, X12Input

_MOST_SEGMENTS = 200
_LONGEST_LINE = 300
_MOST_FINDINGS = 10


def known_context(context: Context, validator: Validator) -> dict[str, str | bool]:
    """Without the keys and values that this guide lacks, which the other may have."""
    known: dict[str, str | bool] = {}
    for name, value in context.items():
        with suppress(GrayboxError):
            known |= checked_context({name: value}, OneGuide(validator))
    return known


def _known_waivers(rule_ids: Collection[str], validator: Validator) -> set[str]:
    """Without the rules that this guide lacks."""
    known: set[str] = set()
    for rule_id in rule_ids:
        with suppress(GrayboxError):
            known |= checked_waivers([rule_id], [validator.guide])
    return known


class Pair:
    def __init__(
        self,
        old: Validator,
        new: Validator,
        context: Context,
        request: str | bytes | None = None,
        processing_date: date | None = None,
        waive: Collection[str] = (),
    ) -> None:
        self._old, self._new = (
            Validation(
                OneGuide(validator),
                known_context(context, validator),
                request,
                processing_date,
                waive=_known_waivers(waive, validator),
            )
            for validator in (old, new)
        )
        self._context = {name: _spelled(value) for name, value in context.items()}

    def transactions(self, data: X12Input) -> Iterator[Transaction]:
        """Faults of the file and its envelopes are left out, since no guide changes them."""
        return (event for event in self._old.events(data) if isinstance(event, Transaction))

    def judge(self, transaction: Transaction, tally: Tally, source: str, *, is_alone: bool = False) -> None:
        """`source` names where it came from. One that `is_alone` there needs no other name."""
        before, after = self._old.judge(transaction), self._new.judge(transaction)
        if was_valid := before.valid:
            tally.passed += 1
        else:
            tally.failed += 1
        if was_valid != after.valid:
            shift, failing = (tally.now_fail, after) if was_valid else (tally.now_pass, before)
            title = source if is_alone else f"{source}, line {transaction.line}, ST02 {transaction.control_number}"
            self._count(shift, transaction, failing, title)

    def _count(self, shift: Shift, transaction: Transaction, failing: TransactionResult, title: str) -> None:
        errors = [finding for finding in failing.findings if finding.severity == "error"]
        shift.count += 1
        for rule in dict.fromkeys(finding.rule for finding in errors):
            shift.rules[rule] += 1
            if shift.has_room(rule):
                own_first = [finding for finding in errors if finding.rule == rule]
                own_first += (finding for finding in errors if finding.rule != rule)
                shift.cases.setdefault(rule, []).append(self._case(transaction, failing, own_first, title))

    def _case(self, transaction: Transaction, failing: TransactionResult, errors: list[Finding], title: str) -> Case:
        lines = [transaction.delimiters.element.join(values) for values in transaction.segments()]
        return Case(
            title=_shown(title),
            keys={name: _shown(value) for name, value in failing.keys.items()},
            context=self._context,
            segments=[_shown(line) for line in lines[:_MOST_SEGMENTS]],
            is_shortened=len(lines) > _MOST_SEGMENTS or len(errors) > _MOST_FINDINGS,
            findings=[finding.to_dict() for finding in errors[:_MOST_FINDINGS]],
        )


def _spelled(value: str | bool) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _shown(text: str) -> str:
    return printable(text[:_LONGEST_LINE]) + "…" * (len(text) > _LONGEST_LINE)
