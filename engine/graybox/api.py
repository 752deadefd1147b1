"""The two ways to validate from Python."""

from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import IO

from graybox.calls import validation_for
from graybox.catalog.choosing import Context
from graybox.findings import Finding
from graybox.history.file import History
from graybox.reference import TableSource
from graybox.rejects.writer import RejectWriter
from graybox.report import Outcome, Report, TransactionResult, acknowledge, reject
from graybox.x12.acknowledgment import AcknowledgmentWriter
from graybox.x12.decoding import Source


def validate(
    data: Source,
    guide: str | Path | None = None,
    context: Context | None = None,
    request: Source | None = None,
    *,
    processing_date: date | None = None,
    tables: Mapping[str, TableSource] | None = None,
    history: History | Path | None = None,
    partners: Path | None = None,
) -> Report:
    """Validate X12, with or without an envelope.

    `guide` is a guide's id, a market's name or the Path of a `.guide` file. `request` is the X12 that `data` answers.
    `partners` is a CSV file that chooses the guide and context for each transaction; `guide` then takes the rest.
    A rule that needs context, the request, the processing date, a table or history is unchecked without it.

    Bad X12 never raises. A wrong call raises GrayboxError.
    """
    validation = validation_for(guide, context, request, processing_date, tables, history, partners)
    return validation.report(data)


def validate_stream(
    data: Source,
    guide: str | Path | None = None,
    context: Context | None = None,
    request: Source | None = None,
    *,
    processing_date: date | None = None,
    tables: Mapping[str, TableSource] | None = None,
    history: History | Path | None = None,
    partners: Path | None = None,
    acknowledgment: IO[str] | None = None,
    rejects: IO[str] | None = None,
    control_number: int | None = None,
) -> Iterator[TransactionResult | Finding]:
    """Like `validate`, but yield each transaction's result and each envelope finding as it is read, keeping none.

    Given a text file as `acknowledgment`, write each interchange's 997 to it as that interchange ends. If the input
    turns out to have had no envelope, GrayboxError is then raised after the last result. Given one as `rejects`,
    write each invalid request's reject to it. The two share one sequence of control numbers.
    """
    validation = validation_for(guide, context, request, processing_date, tables, history, partners)
    numbers = validation.reply_numbers(control_number)
    writer = None if acknowledgment is None else AcknowledgmentWriter(acknowledgment, validation.standard, numbers)
    rejecter = None if rejects is None else RejectWriter(rejects, validation.drafter(), numbers)
    return _stream(validation.outcomes(data), writer, rejecter)


def _stream(
    outcomes: Iterator[Outcome], writer: AcknowledgmentWriter | None, rejecter: RejectWriter | None
) -> Iterator[TransactionResult | Finding]:
    for outcome in outcomes:
        if writer:
            acknowledge(outcome, writer)
        if rejecter:
            reject(outcome, rejecter)
        if isinstance(outcome, TransactionResult | Finding):
            yield outcome
    if rejecter:
        rejecter.finish()
    if writer:
        writer.finish()
