"""The summary of changes: what this version changes and why, and the document's earlier history."""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from graybox.analysis import Change, compare
from graybox.language import counted
from graybox.language import statements as s
from graybox.model import Guide
from graybox_guides.documents.blocks import Block, Group, Paragraph, Run, Table, paragraph, plain_row, text


@dataclass(frozen=True)
class ChangeControlEntry:
    version: str
    number: str
    reason: str


@dataclass(frozen=True)
class Summary:
    """Of the changes between two versions of a guide, or between a guide and its base. `heading` names the two."""

    heading: str
    change_controls: tuple[ChangeControlEntry, ...]
    changes: tuple[Change, ...]


def summarize(old: Guide, new: Guide, change_controls: tuple[ChangeControlEntry, ...] = ()) -> Summary:
    if old.id != new.id:
        heading = f"How version {new.version} differs from {old.id} {old.version}"
    elif old.version != new.version:
        heading = f"Changes from version {old.version} to version {new.version}"
    else:
        heading = f"Changes to version {old.version}"
    return Summary(heading, change_controls, tuple(compare(old, new)))


def summary_blocks(summary: Summary) -> Iterator[Block]:
    if entries := summary.change_controls:
        rows = tuple(plain_row(entry.version, entry.number, entry.reason) for entry in entries)
        yield Table(plain_row("Version", "Change control", "Reason"), rows, (14, 22, 64))
    risky = sum(change.may_reject for change in summary.changes)
    tally = f"{counted(len(summary.changes), 'change')}, of which {risky or 'none'} may reject what passed before."
    yield paragraph(tally if summary.changes else "The two say the same.")
    yield from change_list(summary.changes)


def change_list(changes: Sequence[Change]) -> Iterator[Block]:
    subject = None
    for change in changes:
        if change.subject != subject:
            yield paragraph(subject := change.subject, "title")
        marks = (
            *text(change.rule or "", "id"),
            Run("May reject what passed before", "risk") if change.may_reject else Run("Rejects nothing new", "tag"),
            *text("Breaks programs" * change.breaks_programs, "risk"),
        )
        runs = (Run(change.summary), *(run for mark in marks for run in (Run(" "), mark)))
        yield Group("change", (Paragraph(runs),))


def history(revisions: Sequence[s.Revision]) -> Table:
    """The latest first."""
    rows = (plain_row(each.version or "", in_words(each.date), each.summary or "") for each in reversed(revisions))
    return Table(plain_row("Version", "Date", "Changes"), tuple(rows), (12, 21, 67))


def in_words(date: str | None) -> str:
    """Of a year, perhaps with its month and day: "2016-02" is February 2016."""
    year, month, day = (f"{date or ''}--").split("-")[:3]
    return " ".join(filter(None, (day.lstrip("0"), calendar.month_name[int(month or 0)], year)))
