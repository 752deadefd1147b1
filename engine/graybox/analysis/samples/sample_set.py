"""A guide's samples, and the files that they are handed over as."""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Sample:
    """`edi` and `request` are X12 text. A sample that breaks a rule is still valid if that draws only a warning."""

    file: str
    edi: str
    valid: bool
    context: Mapping[str, str]
    request: str | None
    rule: str | None
    title: str

    @property
    def request_file(self) -> str | None:
        return f"requests/{self.file.replace('/', '-')}" if self.request else None


class Missing(NamedTuple):
    rule: str
    reason: str


@dataclass(frozen=True)
class SampleSet:
    """`expected` are the rules that a transaction, its context and its request should be enough to break.

    `unmet` are the titles of the situations and contexts for which no valid transaction was found.
    """

    samples: tuple[Sample, ...]
    missing: tuple[Missing, ...]
    expected: frozenset[str]
    unmet: tuple[str, ...]

    @property
    def broken(self) -> frozenset[str]:
        """Those of `expected` that have a sample."""
        return self.expected & {sample.rule for sample in self.samples}

    def files(self) -> dict[str, bytes]:
        """By path, relative to the folder that holds them."""
        index = [
            {
                "file": sample.file,
                "valid": sample.valid,
                "context": dict(sample.context),
                "request": sample.request_file,
                "rule": sample.rule,
            }
            for sample in self.samples
        ]
        texts = {"index.json": _json(index), "missing.json": _json([entry._asdict() for entry in self.missing])}
        for sample in self.samples:
            texts[sample.file] = sample.edi
            if sample.request_file and sample.request:
                texts[sample.request_file] = sample.request
        return {name: text.encode() for name, text in texts.items()}

    def zipped(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, data in self.files().items():
                entry = zipfile.ZipInfo(name)  # undated, so that the bytes are the same each time
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
        return content.getvalue()


def _json(entries: object) -> str:
    return json.dumps(entries, indent=2, ensure_ascii=False) + "\n"
