"""The two ways to validate from Python."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import IO

from graybox.catalog.choosing import chooser_for
from graybox.catalog.installed import installed_catalog
from graybox.findings import Finding
from graybox.report import Outcome, Report, TransactionResult, acknowledge
from graybox.validation import Context, Validation
from graybox.x12.acknowledgment import AcknowledgmentWriter
from graybox.x12.decoding import Source


def validate(
    data: Source,
    guide: str | Path,
    context: Context | None = None,
    request: Source | None = None,
    *,
    processing_date: date | None = None,
) -> Report:
    """Validate X12, with or without an envelope.

    `guide` is a guide's id, a market's name or the Path of a `.guide` file. `request` is the X12 that `data` answers.
    Rules that need a context key, the request or the processing date are reported as unchecked without it.

    Bad X12 never raises. A wrong call raises GrayboxError.
    """
    validation = Validation(chooser_for(guide, installed_catalog()), context, request, processing_date)
    return Report(validation.outcomes(data), validation.standard)


def validate_stream(
    data: Source,
    guide: str | Path,
    context: Context | None = None,
    request: Source | None = None,
    *,
    processing_date: date | None = None,
    acknowledgment: IO[str] | None = None,
    control_number: int | None = None,
) -> Iterator[TransactionResult | Finding]:
    """Like `validate`, but yield each transaction's result and each envelope finding as it is read, keeping none.

    Given a text file as `acknowledgment`, write each interchange's 997 to it as that interchange ends. If the input
    turns out to have had no envelope, GrayboxError is then raised after the last result.
    """
    validation = Validation(chooser_for(guide, installed_catalog()), context, request, processing_date)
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
