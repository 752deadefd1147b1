"""Apply guides to a file: one call's arguments, its limits, and the report that it gives."""

from graybox.evaluator import Validator
from graybox.findings import Kind
from graybox.history import HistorySession, Store
from graybox.rejects import RejectWriter
from graybox.tree import Instance
from graybox.validation.arguments import validation_for
from graybox.validation.capping import FindingCap
from graybox.validation.encoding import ResultEncoder
from graybox.validation.limits import TooLargeError
from graybox.validation.packing import Unpacker, pack_events, pack_outcomes
from graybox.validation.repeats import RolledUp, rolled_up
from graybox.validation.report import (
    Outcome,
    ReplyWriters,
    Report,
    TransactionResult,
    acknowledge,
    all_findings,
    capped,
    lacking_input,
)
from graybox.validation.runner import Others, Validation

__all__ = [
    "FindingCap",
    "HistorySession",
    "Instance",
    "Kind",
    "Others",
    "Outcome",
    "RejectWriter",
    "ReplyWriters",
    "Report",
    "ResultEncoder",
    "RolledUp",
    "Store",
    "TooLargeError",
    "TransactionResult",
    "Unpacker",
    "Validation",
    "Validator",
    "acknowledge",
    "all_findings",
    "capped",
    "lacking_input",
    "pack_events",
    "pack_outcomes",
    "rolled_up",
    "validation_for",
]
