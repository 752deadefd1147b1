"""The changes between two versions of a guide, or between a guide and its base, as a document."""

from dataclasses import dataclass

from graybox.analysis import Change, compare
from graybox.model import Guide


@dataclass(frozen=True)
class ChangeControlEntry:
    version: str
    number: str
    reason: str


@dataclass(frozen=True)
class Redline:
    """`heading` names the two sides, and `status` says how they stand. `watermark` is the newer one's."""

    id: str
    title: str
    heading: str
    status: str
    notice: str
    watermark: str
    change_controls: tuple[ChangeControlEntry, ...]
    changes: tuple[Change, ...]


def redline(
    old: Guide, new: Guide, change_controls: tuple[ChangeControlEntry, ...] = (), watermark: str = "", status: str = ""
) -> Redline:
    if old.id == new.id:
        heading = f"Changes from version {old.version} to version {new.version}"
    else:
        heading = f"How version {new.version} differs from {old.id} {old.version}"
    changes = tuple(compare(old, new))
    return Redline(new.id, new.title, heading, status, new.notice or "", watermark, change_controls, changes)
