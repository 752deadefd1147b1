"""Transactions as named fields: read them, write them, and describe them as JSON Schema or as a table."""

from graybox.records.envelopes import DEFAULT_DELIMITERS, Envelope
from graybox.records.layout import UNPLACED, ElementField, NamedField, SegmentField, named_fields
from graybox.records.record_files import RECORD_JSON, Entry, read_record_file, records_in
from graybox.records.rows import Rows
from graybox.records.schema import json_schema
from graybox.records.stream import Record, RecordReader, Records, read_outcomes
from graybox.records.writing import RecordInput, Written

__all__ = [
    "DEFAULT_DELIMITERS",
    "RECORD_JSON",
    "UNPLACED",
    "ElementField",
    "Entry",
    "Envelope",
    "NamedField",
    "Record",
    "RecordInput",
    "RecordReader",
    "Records",
    "Rows",
    "SegmentField",
    "Written",
    "json_schema",
    "named_fields",
    "read_outcomes",
    "read_record_file",
    "records_in",
]
