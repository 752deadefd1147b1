"""The reports for programs. Each entry also says which file it is from."""

import json
import sys
from typing import Any

from graybox.findings import Finding
from graybox.report import TransactionResult


class JsonReport:
    """One report for all the files, in the shape of `Report.to_dict`."""

    def __init__(self) -> None:
        self._findings: list[dict[str, Any]] = []
        self._transactions: list[dict[str, Any]] = []

    def add(self, file: str, outcome: TransactionResult | Finding) -> None:
        entries = self._findings if isinstance(outcome, Finding) else self._transactions
        entries.append({**outcome.to_dict(), "file": file})

    def finish(self, is_valid: bool) -> None:
        report = {"valid": is_valid, "findings": self._findings, "transactions": self._transactions}
        sys.stdout.write(json.dumps(report, indent=2) + "\n")


class JsonLinesReport:
    """One line for each transaction and each envelope finding, written as it comes."""

    def add(self, file: str, outcome: TransactionResult | Finding) -> None:
        kind = "finding" if isinstance(outcome, Finding) else "transaction"
        sys.stdout.write(json.dumps({"type": kind, **outcome.to_dict(), "file": file}) + "\n")

    def finish(self, is_valid: bool) -> None:
        sys.stdout.flush()
