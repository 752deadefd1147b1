"""Changes to the name or shape of a field, which break the programs that read or write records.

Each is told with the change that causes it, if there is one. A field whose path changes only with the one around it is
not listed.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from graybox.analysis.diff import prose, structure
from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.model import Scope
from graybox.records import ElementField, NamedField, SegmentField, named_fields


class _Break(NamedTuple):
    summary: str
    before: str
    after: str | None


def title_and_name_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    was, now = _fields(old, new, comparison)
    found = None
    if was and now and was.field.name != now.field.name:
        advice = f'The line "field name {was.field.name}" keeps the old name.'
        found = _Break(f"Its field {was.path} is renamed {now.path}. {advice}", was.path, now.path)
    return _told_with(prose.title_changes(old, new, comparison), found, new)


def repeat_and_shape_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    return _told_with(structure.repeat_changes(old, new, comparison), _reshaped(old, new, comparison), new)


def type_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    return _told_with(iter(()), _reshaped(old, new, comparison), new)


def _reshaped(old: Scope, new: Scope, comparison: Comparison) -> _Break | None:
    was, now = _fields(old, new, comparison)
    if was and not now and new.element and new.node.place in named_fields(comparison.new):
        return _Break(f"It no longer has the field {was.path}.", was.path, None)
    if was and now and (before := _shape(was.field)) != (after := _shape(now.field)):
        name = now.path.removesuffix("[]")
        return _Break(f"Its field {name} was {before}; now it is {after}.", f"{name}: {before}", f"{name}: {after}")
    return None


def _told_with(causes: Iterator[Change], found: _Break | None, scope: Scope) -> Iterator[Change]:
    if found and (cause := next(causes, None)):
        yield replace(cause, summary=f"{cause.summary} {found.summary}", breaks_programs=True)
    elif found:
        yield replace(Subject.at(scope).change(*found), breaks_programs=True)
    yield from causes


def _fields(old: Scope, new: Scope, comparison: Comparison) -> tuple[NamedField | None, NamedField | None]:
    """A plain value's changes are its segment's."""
    olds, news = named_fields(comparison.old), named_fields(comparison.new)
    segments = (named.field for named in (olds.get(old.node.place), news.get(new.node.place)) if named)
    if old.element and any(isinstance(segment, SegmentField) and segment.plain for segment in segments):
        return None, None
    return olds.get(old.place), news.get(new.place)


def _shape(field: ElementField | SegmentField) -> str:
    if isinstance(field, ElementField):
        one = field.format.noun
    else:
        one = f"{field.plain.format.noun} from {field.plain.table.reference}" if field.plain else "an object"
    return f"a list, with {one} for each" if field.is_list else one
