"""The two ways to validate from Python."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import IO

from graybox.catalog import Context
from graybox.findings import Finding
from graybox.history import History
from graybox.rejects import RejectWriter
from graybox.tables import TableInput
from graybox.validation import Others, Outcome, ReplyWriters, Report, TransactionResult, validation_for
from graybox.x12 import AcknowledgmentWriter, DecodedText, ReplyFile, X12Input


def validate(
    data: X12Input,
    guide: str | Path | None = None,
    context: Context | None = None,
    request: X12Input | None = None,
    *,
    processing_date: date | None = None,
    tables: Mapping[str, TableInput] | None = None,
    history: History | Path | None = None,
    partners: Path | None = None,
    others: Others = "refuse",
    waive: Iterable[str] = (),
) -> Report:
    """Validate X12, with or without an envelope.

    `guide` is a guide's id, a market's name or the Path of a `.guide` file or of a folder of them.
    `request` is the X12 that `data` answers. `waive` lists the ids of rules whose errors count only as warnings.
    `partners` is a CSV or XLSX file that chooses each transaction's guide and context; `guide` then takes the rest.
    A rule that needs context, the request, the processing date, a table or history is unchecked without it.
    With `others="ignore"`, sets that no guide covers are passed over and not acknowledged.

    Bad X12 never raises. A wrong call raises GrayboxError.
    """
    validation = validation_for(
        guide, context, request, processing_date, tables, history, partners, others=others, waive=waive
    )
    return validation.report(data)


def validate_stream(
    data: X12Input,
    guide: str | Path | None = None,
    context: Context | None = None,
    request: X12Input | None = None,
    *,
    processing_date: date | None = None,
    tables: Mapping[str, TableInput] | None = None,
    history: History | Path | None = None,
    partners: Path | None = None,
    others: Others = "refuse",
    waive: Iterable[str] = (),
    acknowledgment: IO[str] | IO[bytes] | None = None,
    rejects: IO[str] | IO[bytes] | None = None,
    control_number: int | None = None,
) -> Iterator[TransactionResult | Finding]:
    """Like `validate`, but yield each transaction's result and each envelope finding as it is read, keeping none.

    Given a file as `acknowledgment`, write each interchange's 997 to it as that interchange ends. If the input
    turns out to have had no envelope, GrayboxError is then raised after the last result. Given one as `rejects`,
    write each invalid request's reject to it. The two share one sequence of control numbers. In a binary file,
    a delimiter or letter that came as one byte goes back as that byte.
    """
    validation = validation_for(
        guide, context, request, processing_date, tables, history, partners, others=others, waive=waive
    )
    numbers = validation.reply_numbers(control_number)
    text, writer, rejecter = DecodedText(data), None, None
    if acknowledgment is not None:
        writer = AcknowledgmentWriter(ReplyFile(acknowledgment, text.single_bytes), validation.standard, numbers)
    if rejects is not None:
        rejecter = RejectWriter(ReplyFile(rejects, text.single_bytes), validation.drafter(), numbers)
    return _stream(validation.outcomes(text), ReplyWriters(writer, rejecter))


def _stream(outcomes: Iterator[Outcome], writers: ReplyWriters) -> Iterator[TransactionResult | Finding]:
    yield from writers.answering(outcomes)
    writers.finish()
