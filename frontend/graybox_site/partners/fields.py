"""The fields of the transactions that the inspector shows."""

import json
from collections.abc import Iterable

from graybox import Report, TransactionResult
from graybox.model import Guide
from graybox.records import RecordReader
from graybox.x12 import Transaction, read

_LONGEST = 30_000


def fields_shown(shown: Iterable[TransactionResult], report: Report, text: str, guide: Guide) -> list[str]:
    """As JSON, for those of the report's results. A long one is cut short."""
    sent = (event for event in read(text, {}) if isinstance(event, Transaction))
    transactions, reader = dict(zip(map(id, report.transactions), sent, strict=True)), RecordReader()
    records = (reader.fields(transactions[id(result)], guide if result.guide else None) for result in shown)
    return [_shortened(json.JSONEncoder(indent=2, ensure_ascii=False).iterencode(fields)) for fields in records]


def _shortened(pieces: Iterable[str]) -> str:
    text = ""
    for piece in pieces:
        if len(text := text + piece) > _LONGEST:
            return text[:_LONGEST] + "\n… `graybox read` and the API give the rest."
    return text
