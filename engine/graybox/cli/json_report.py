"""The reports for programs. Each entry also says which file it is from."""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import TextIO

from graybox.findings import Finding
from graybox.validation import FindingCap, ResultEncoder, TransactionResult

_Entry = tuple[str, TransactionResult | Finding]


class JsonReport:
    """One report for all the files, with the shape of `Report.to_dict` and its cap on findings."""

    def __init__(self, out: TextIO, ignored: Mapping[str, int]) -> None:
        self._out = out
        self._ignored = ignored
        self._cap = FindingCap()
        self._findings: list[_Entry] = []
        self._transactions: list[_Entry] = []
        self._first_capped_file = ""

    def add(self, file: str, outcome: TransactionResult | Finding) -> None:
        if isinstance(outcome, Finding):
            self._findings.append((file, outcome))
            return
        listed = self._cap.listed(outcome.findings, outcome.line)
        if listed is not outcome.findings:
            self._first_capped_file = self._first_capped_file or file
        self._transactions.append((file, replace(outcome, findings=listed, _faulty=None)))

    def finish(self, is_valid: bool) -> None:
        if notice := self._cap.notice():
            self._findings.append((self._first_capped_file, notice))
        self._out.write(f'{{\n  "valid": {json.dumps(is_valid)}')
        self._write_list("findings", self._findings)
        self._write_list("transactions", self._transactions)
        if self._ignored:
            self._out.write(f',\n  "ignored": {json.dumps(dict(self._ignored))}')
        self._out.write("\n}\n")

    def _write_list(self, name: str, entries: list[_Entry]) -> None:
        """An entry at a time, since the whole as dicts and as text would take several times the memory."""
        self._out.write(f',\n  "{name}": [')
        for index, (file, outcome) in enumerate(entries):
            text = "\n" + json.dumps({**outcome.to_dict(), "file": file}, indent=2)
            self._out.write(("," if index else "") + text.replace("\n", "\n    "))
        self._out.write("\n  ]" if entries else "]")


class JsonLinesReport:
    """One line for each transaction and each envelope finding, written as it comes."""

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._encoder_for = cache(lambda file: ResultEncoder({"type": "transaction"}, {"file": file}))

    def add(self, file: str, outcome: TransactionResult | Finding) -> None:
        if isinstance(outcome, Finding):
            self._out.write(json.dumps({"type": "finding", **outcome.to_dict(), "file": file}) + "\n")
        else:
            self._out.write(self._encoder_for(file)(outcome) + "\n")

    def finish(self, is_valid: bool) -> None:
        """It has no summary."""
