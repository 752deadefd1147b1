"""Read and write X12 as named fields, from Python."""

from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from graybox.catalog import Context
from graybox.history import History
from graybox.tables import TableInput
from graybox.validation import Others, validation_for
from graybox.x12 import BY_CLOCK, DecodedText, X12Input

if TYPE_CHECKING:
    from graybox.records import RecordInput, Records, Written


def read(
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
    describe: bool = False,
) -> "Records":
    """Like `validate_stream`, but yield a record for each transaction: its `fields` and its `result`.

    Findings about the file and its envelopes gather in the iterator's own `findings`. With `describe`, each code
    comes with its description.
    """
    from graybox.records import Records  # validating never needs it

    validation = validation_for(
        guide, context, request, processing_date, tables, history, partners, others=others, waive=waive
    )
    return Records(validation, DecodedText(data), describe=describe)


def write(
    records: "Iterable[RecordInput]",
    guide: str | Path,
    context: Context | None = None,
    sender: str | None = None,
    receiver: str | None = None,
    control_number: int | None = None,
    *,
    test: bool = False,
    delimiters: str = "*>~",
    request: X12Input | None = None,
    processing_date: date | None = None,
    tables: Mapping[str, TableInput] | None = None,
    history: History | Path | None = None,
    waive: Iterable[str] = (),
) -> "Written":
    """Write each record's fields as a transaction, and validate it. Gives a `Report` that also has the `text`.

    With a `sender` and a `receiver`, such as "01:614882307", the transactions go in one interchange.
    A field that the guide lacks is a wrong call, and raises GrayboxError. A bad value is a finding.
    What is written has not been sent yet, so a `history` is only consulted.
    """
    from graybox.records import Envelope, Written

    envelope = Envelope(sender, receiver, control_number, BY_CLOCK, delimiters, is_test=test)
    validation = validation_for(
        guide, context, request, processing_date, tables, history, None, dry_run=True, waive=waive
    )
    return Written(validation, envelope, records)
