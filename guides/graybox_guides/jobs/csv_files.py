"""A finished job's results as CSV. Each key of its guides, such as the account, has a column."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, starmap

from graybox import Finding, TransactionResult, Unchecked
from graybox_guides.documents.needs import need_for
from graybox_guides.jobs.models import Job
from graybox_guides.jobs.pinned import PinnedGuides
from graybox_guides.jobs.results import OF_TRANSACTION, Results, finding_row, findings_for_people, verdict_of
from graybox_guides.spreadsheets import write_csv

_OF_FINDING = ("severity", "layer", "rule", "line", "position", "segment", "qualifier", "element", "value")
_FINDING_COLUMNS = (*OF_TRANSACTION, *_OF_FINDING, "reject_code", "message")
"""Programs may count on their order, so any other column comes after them."""
_VERDICT_COLUMNS = ("verdict", "reject_codes", "errors", "warnings", "unchecked")
_PLACE_COLUMNS = ("sender", "interchange", "group", "control_number", "line", "guide", "version")
_MOST_MESSAGES = 20
"""In one cell, which a spreadsheet limits to 32,767 characters."""


def findings_csv(results: Results) -> Iterator[str]:
    """A row for each finding, with the keys of its transaction and of the loops that it lies in."""
    guides = PinnedGuides(results.job)
    labels = list(dict.fromkeys([*guides.key_labels(), *guides.loop_key_labels()]))

    def row(result: TransactionResult | None, finding: Finding) -> list[str]:
        cells = finding_row(result, finding)
        keys = {**result.keys, **(finding._loop_keys or {})} if result else {}
        return [
            *(_cell(cells[column]) for column in _FINDING_COLUMNS),
            *(keys.get(label, "") for label in labels),
            _unchecked_cell(result.unchecked) if result else "",
        ]

    rows = starmap(row, results.findings())
    unchecked = _unchecked_rows(results.job, len(labels)) if results.with_unchecked else ()
    return write_csv(chain([(*_FINDING_COLUMNS, *_headings(labels), "unchecked")], rows, unchecked))


def _unchecked_rows(job: Job, key_count: int) -> Iterator[list[str]]:
    for entry in job.unchecked_rules:
        guide, need = entry["guide"], need_for(entry["needs"])
        message = f"Not checked in {entry['count']:,} of the transactions: it needs {need.what}. {need.advice}"
        cells = {"guide": guide, "version": job.versions.get(guide, ""), "rule": entry["rule"], "message": message}
        cells["severity"] = "unchecked"
        yield [*(cells.get(column, "") for column in _FINDING_COLUMNS), *[""] * key_count, entry["needs"]]


def transactions_csv(results: Results) -> Iterator[str]:
    """A row for each transaction, after one for the file if that has findings of its own."""
    labels = PinnedGuides(results.job).key_labels()
    return write_csv(chain([(*_headings(labels), *_VERDICT_COLUMNS, *_PLACE_COLUMNS)], _rows(results, labels)))


def _rows(results: Results, labels: list[str]) -> Iterator[list[str]]:
    if of_file := list(results.file_findings()):
        verdict = "file invalid" if results.job.file_errors else "file has warnings"
        yield [*[""] * len(labels), verdict, *_finding_cells(of_file), *[""] * (1 + len(_PLACE_COLUMNS))]
    for result in results.transactions():
        yield [
            *(result.keys.get(label, "") for label in labels),
            verdict_of(result).value,
            *_finding_cells(result.findings),
            _unchecked_cell(result.unchecked),
            *(_cell(getattr(result, column)) for column in _PLACE_COLUMNS),
        ]


def _finding_cells(findings: Sequence[Finding]) -> list[str]:
    findings = findings and findings_for_people(findings)
    codes = dict.fromkeys(finding.reject_code for finding in findings if finding.reject_code)
    errors, warnings = ([each for each in findings if each.severity == severity] for severity in ("error", "warning"))
    return [" ".join(codes), _messages(errors), _messages(warnings)]


def _messages(findings: Sequence[Finding]) -> str:
    more = [f"And {len(findings) - _MOST_MESSAGES:,} more."] * (len(findings) > _MOST_MESSAGES)
    return " ".join([*(finding.message for finding in findings[:_MOST_MESSAGES]), *more])


@lru_cache(maxsize=64)
def _unchecked_cell(unchecked: tuple[Unchecked, ...]) -> str:
    by_need: dict[str, list[str]] = {}
    for entry in unchecked:
        by_need.setdefault(entry.needs, []).append(entry.rule)
    return " ".join(f"Without {need_for(needs).what}: {', '.join(rules)}." for needs, rules in by_need.items())


def _headings(labels: Iterable[str]) -> list[str]:
    taken = {*_FINDING_COLUMNS, *_VERDICT_COLUMNS}
    return [f"{label} (key)" if label.lower() in taken else label for label in labels]


def _cell(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name}: {text}" for name, text in value.items())
    return "" if value is None else str(value)
