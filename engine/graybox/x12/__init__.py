"""Read X12 into envelopes and transactions, check its syntax, and write the 997 and TA1. Knows no guide."""

from graybox.decoding import encoded
from graybox.x12 import headers
from graybox.x12.acknowledgment import AcknowledgmentWriter
from graybox.x12.control_numbers import (
    BY_CLOCK,
    FIRST_COUNTER_NUMBER,
    MAX_CONTROL_NUMBER,
    Numbering,
    ReplyNumbers,
    StoredCounter,
    clock_number,
    counted_on,
    counter_start,
)
from graybox.x12.decoding import DecodedText, X12Input
from graybox.x12.delimiters import BARE_COMPONENT_SEPARATORS, Delimiters, shared_delimiters
from graybox.x12.envelopes import Group, Interchange, Transaction, first_value, value_at
from graybox.x12.headers import REPEATED_NUMBER, header_fault, is_sound
from graybox.x12.reader import Event, read
from graybox.x12.replies import ReplyFile, ReplyFormat
from graybox.x12.standard import (
    AREAS,
    ENVELOPE_SEGMENTS,
    HIERARCHY,
    ElementTable,
    SegmentTable,
    Slot,
    Standards,
    SyntaxNote,
    TransactionSet,
)
from graybox.x12.syntax import LOWER_CASE, element_faults, is_of_type, lower_case_codes
from graybox.x12.time_codes import TIME_CODES, is_time_zone
from graybox.x12.values import (
    BAD_CHARACTER,
    FORMATS,
    PARTY_QUALIFIERS,
    as_date,
    as_number,
    is_digits,
    is_time,
    same_number,
)

__all__ = [
    "AREAS",
    "BAD_CHARACTER",
    "BARE_COMPONENT_SEPARATORS",
    "BY_CLOCK",
    "ENVELOPE_SEGMENTS",
    "FIRST_COUNTER_NUMBER",
    "FORMATS",
    "HIERARCHY",
    "LOWER_CASE",
    "MAX_CONTROL_NUMBER",
    "PARTY_QUALIFIERS",
    "REPEATED_NUMBER",
    "TIME_CODES",
    "AcknowledgmentWriter",
    "DecodedText",
    "Delimiters",
    "ElementTable",
    "Event",
    "Group",
    "Interchange",
    "Numbering",
    "ReplyFile",
    "ReplyFormat",
    "ReplyNumbers",
    "SegmentTable",
    "Slot",
    "Standards",
    "StoredCounter",
    "SyntaxNote",
    "Transaction",
    "TransactionSet",
    "X12Input",
    "as_date",
    "as_number",
    "clock_number",
    "counted_on",
    "counter_start",
    "element_faults",
    "encoded",
    "first_value",
    "header_fault",
    "headers",
    "is_digits",
    "is_of_type",
    "is_sound",
    "is_time",
    "is_time_zone",
    "lower_case_codes",
    "read",
    "same_number",
    "shared_delimiters",
    "value_at",
]
