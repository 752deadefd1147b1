"""A finished job's transactions as named fields: its upload read again, beside the stored results."""

import json
from collections.abc import Iterator
from itertools import chain

from graybox.records import Record, RecordReader, Rows
from graybox.x12 import read
from graybox_guides.background.storage import storage
from graybox_guides.jobs.judging import chooser_for
from graybox_guides.jobs.results import Results
from graybox_guides.spreadsheets import write_csv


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
            for transaction, result in results.paired(read(upload, chooser.covered)):
                yield Record(reader.fields(transaction, guides.get(result.guide or "")), result)

    return records()
