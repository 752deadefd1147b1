"""Validate X12 against implementation guides whose rules are both the printed sentence and the check.

Everything in `__all__` keeps working in later releases. All other modules and names are internal.
"""

from graybox.api import validate, validate_stream
from graybox.catalog import hookimpl
from graybox.conversion import read, write
from graybox.errors import GrayboxError
from graybox.findings import Finding, Unchecked
from graybox.guides import Guide, list_guides, load_guide
from graybox.history import History
from graybox.tables import Table
from graybox.validation import Report, TransactionResult

__all__ = [
    "Finding",
    "GrayboxError",
    "Guide",
    "History",
    "Report",
    "Table",
    "TransactionResult",
    "Unchecked",
    "hookimpl",
    "list_guides",
    "load_guide",
    "read",
    "validate",
    "validate_stream",
    "write",
]
