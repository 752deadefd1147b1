"""Findings on what was written, which name the record's field as well as the X12."""

from dataclasses import dataclass, fields
from typing import Any

from graybox.findings import Finding, Kind, printable
from graybox.records.layout import SegmentField


@dataclass(frozen=True, slots=True, kw_only=True)
class FieldFinding(Finding):
    """`path` is such as service[0].start_date, or None if the finding is about the whole record."""

    path: str | None = None

    @property
    def message(self) -> str:
        return printable(f"{self.path}: ") * bool(self.path) + super(FieldFinding, self).message

    def to_dict(self) -> dict[str, Any]:
        return Finding.to_dict(self) | {"path": self.path}


@dataclass(slots=True, eq=False)
class Source:
    """The part of a record that one segment was written from."""

    path: str
    field: SegmentField
    around: "Source | None"

    def ancestors(self) -> "list[Source]":
        """From the nearest, out to the whole record."""
        return [self.around, *self.around.ancestors()] if self.around else []

    def child(self, name: str | None) -> str:
        return ".".join(filter(None, [self.path, name]))


def with_path(finding: Finding, sources: list[Source], root: Source) -> FieldFinding:
    """`sources` has one for each segment."""
    position = finding._position if finding._position is not None else finding.position
    source = sources[position - 1] if position and position <= len(sources) else root
    values = {field.name: getattr(finding, field.name) for field in fields(Finding)}
    return FieldFinding(**values, path=_path(finding, source) or None)


def _path(finding: Finding, source: Source) -> str:
    place = finding._place
    while source.around and place and not any(_holds(inner, place) for inner in source.field.walk()):
        source = source.around
    path, segment = source.path, source.field
    while place and not _holds(segment, place):  # down to what is missing
        if not (inner := next((m for m in segment.members if any(_holds(one, place) for one in m.walk())), None)):
            break
        path, segment = ".".join(filter(None, [path, inner.name])), inner
    if segment.is_hidden:
        return ""
    if finding.element:
        names = (one.name for one in segment.elements if one.table.reference.startswith(finding.element) and one.name)
    else:
        is_lacking = finding.kind is Kind.MISSING and finding.segment != segment.node.id
        names = (one.name for one in segment.members if is_lacking and one.node.id == finding.segment)
    return path if segment.plain else ".".join(filter(None, [path, next(names, None)]))


def _holds(segment: SegmentField, place: str) -> bool:
    return place == segment.node.place or any(place == element.place for element in segment.node.elements.values())
