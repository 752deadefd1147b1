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
from graybox.report import Outcome, Report, TransactionResult, acknowledge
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
    return Report(validation.outcomes(data), validation.standard)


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
    control_number: int | None = None,
) -> Iterator[TransactionResult | Finding]:
    """Like `validate`, but yield each transaction's result and each envelope finding as it is read, keeping none.

    Given a text file as `acknowledgment`, write each interchange's 997 to it as that interchange ends. If the input
    turns out to have had no envelope, GrayboxError is then raised after the last result.
    """
    validation = validation_for(guide, context, request, processing_date, tables, history, partners)
    writer = (
        None if acknowledgment is None else AcknowledgmentWriter(acknowledgment, validation.standard, control_number)
    )
    return _stream(validation.outcomes(data), writer)


def _stream(outcomes: Iterator[Outcome], writer: AcknowledgmentWriter | None) -> Iterator[TransactionResult | Finding]:
    for outcome in outcomes:
        if writer:
            acknowledge(outcome, writer)
        if isinstance(outcome, TransactionResult | Finding):
            yield outcome
    if writer:
        writer.finish()
