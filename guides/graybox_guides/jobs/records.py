"""A finished job's transactions as named fields: its upload read again, beside the stored results."""

import json
from collections.abc import Iterator
from itertools import chain
from operator import attrgetter

from graybox import TransactionResult
from graybox.records import Record, RecordReader, Rows
from graybox.x12 import Transaction, read
from graybox_guides.jobs.judging import chooser_for
from graybox_guides.jobs.results import Results
from graybox_guides.jobs.storage import storage
from graybox_guides.spreadsheets import write_csv

_identity = attrgetter("line", "set_id", "control_number")


def fields_json_lines(results: Results) -> Iterator[str]:
    return (json.dumps(record.to_dict()) + "\n" for record in _records(results))


def fields_csv(results: Results) -> Iterator[str]:
    rows = Rows([validator.guide for validator in chooser_for(results.job).candidates()], None)
    return write_csv(chain([rows.headings], chain.from_iterable(map(rows.of, _records(results)))))


def _records(results: Results) -> Iterator[Record]:
    chooser, reader = chooser_for(results.job), RecordReader()
    guides = {other.guide.id: other.guide for one in chooser.candidates() for other in chooser.relatives(one)}

    def records() -> Iterator[Record]:
        with storage().open(results.job.upload) as upload:
            sent = (event for event in read(upload, chooser.covered) if isinstance(event, Transaction))
            for result in (outcome for outcome in results.outcomes() if isinstance(outcome, TransactionResult)):
                # One that the job passed over has no result.
                transaction = next(one for one in sent if _identity(one) == _identity(result))
                yield Record(reader.fields(transaction, guides.get(result.guide or "")), result)

    return records()
