"""Validate X12 against implementation guides whose rules are both the printed sentence and the check.

Everything in `__all__` keeps working in later releases. All other modules and names are internal.
"""

from graybox.api import validate, validate_stream
from graybox.catalog.hooks import hookimpl
from graybox.errors import GrayboxError
from graybox.findings import Finding, Unchecked
from graybox.history.file import History
from graybox.reference import Table
from graybox.report import Report, TransactionResult

__all__ = [
    "Finding",
    "GrayboxError",
    "History",
    "Report",
    "Table",
    "TransactionResult",
    "Unchecked",
    "hookimpl",
    "validate",
    "validate_stream",
]
