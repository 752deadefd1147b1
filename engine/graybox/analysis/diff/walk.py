"""Go through two guides side by side, in the new one's order.

To cover a new kind of statement, write a function that yields its changes and add it to one of the tuples here.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from graybox.analysis.diff import (
    attributes,
    codes,
    context,
    definitions,
    document,
    fields,
    matching,
    prose,
    rules,
    structure,
)
from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison, members
from graybox.analysis.diff.wording import reworded
from graybox.errors import listing
from graybox.language import draft_sentences
from graybox.model import Codes, Guide, Scope

_OfGuide = Callable[[Comparison], Iterator[Change]]
_OfPlace = Callable[[Scope, Scope, Comparison], Iterator[Change]]


def _heading_changes(comparison: Comparison) -> Iterator[Change]:
    """The id, the version label and the bases say which guide this is, not what it asks."""
    old, new, subject = comparison.old, comparison.new, Subject("", "The guide")
    yield from reworded(subject, "title", old.title, new.title)
    was, now = (f"the {guide.standard.id} in X12 version {guide.standard.version}" for guide in (old, new))
    if was != now:
        yield subject.change(f"Covered {was}; now covers {now}.", was, now, may_reject=True)
    elif (was := old.standard.functional_group) != (now := new.standard.functional_group):
        summary = f"Its functional group was {was or 'not given'}; now {now or 'not given'}."
        yield subject.change(summary, was, now, may_reject=bool(now))
    yield from reworded(subject, "market", old.market, new.market)
    yield from reworded(subject, "source", old.source, new.source)
    yield from reworded(subject, "notice", old.notice, new.notice)
    before, after = (guide.calendar.title if guide.calendar else None for guide in (old, new))
    yield from reworded(subject, "holiday calendar", before, after)


def _waiver_changes(comparison: Comparison) -> Iterator[Change]:
    """A rule with a sentence of its own tells of its waiver there. One that a table implies has none."""
    written = {rule.id for node in comparison.old.root.walk() for rule in node.all_rules}
    for rule_id in sorted(comparison.old.root.waived - comparison.new.root.waived - written):
        summary, before = f"The rule {rule_id} is no longer waived.", f"The rule {rule_id} is waived."
        yield Subject("", "The guide").change(summary, before, None, rule=rule_id, may_reject=True)


def _table_changes(comparison: Comparison) -> Iterator[Change]:
    """A table that a caller has may no longer fit, so any change to its columns may turn a call away."""

    def described(guide: Guide, name: str) -> str | None:
        columns = guide.tables[name].columns.values() if name in guide.tables else ()
        return (
            ", ".join(f"{c.name}{f' ({listing(c.codes.by_value)})' * bool(c.codes.entries)}" for c in columns) or None
        )

    for name in dict.fromkeys([*comparison.new.tables, *comparison.old.tables]):
        if (was := described(comparison.old, name)) != (now := described(comparison.new, name)):
            summary = f"Its columns are now {now}." if now else "It is no longer used."
            yield Subject("", f"The table {name}").change(summary, was, now, may_reject=bool(was and now))


def _draft_changes(comparison: Comparison) -> Iterator[Change]:
    was, now = (
        " ".join(sentence.text for sentence in draft_sentences(guide.reject_draft)) if guide.reject_draft else None
        for guide in (comparison.old, comparison.new)
    )
    if was != now:
        summary = "It is built differently." if was and now else "It is new." if now else "It is no longer defined."
        yield Subject("", "The reject").change(summary, was, now)


_BEFORE_SEGMENTS: tuple[_OfGuide, ...] = (
    _heading_changes,
    document.cover_changes,
    document.section_changes,
    document.picture_changes,
    document.definition_note_changes,
    context.context_changes,
    codes.list_changes,
    _table_changes,
    definitions.format_changes,
    matching.request_kind_changes,
    _waiver_changes,
)
_AFTER_SEGMENTS: tuple[_OfGuide, ...] = (_draft_changes, prose.example_changes)
_OF_SEGMENT: tuple[_OfPlace, ...] = (
    fields.title_and_name_changes,
    rules.usage_changes,
    fields.repeat_and_shape_changes,
    attributes.segment_changes,
    definitions.definition_changes,
    rules.rule_changes,
    prose.reject_code_changes,
    prose.key_changes,
    matching.match_changes,
    prose.purpose_changes,
    prose.note_changes,
    prose.segment_example_changes,
    structure.order_changes,
)
_OF_ELEMENT: tuple[_OfPlace, ...] = (
    fields.title_and_name_changes,
    rules.usage_changes,
    attributes.element_changes,
    fields.type_changes,
    codes.code_changes,
    rules.rule_changes,
    prose.reject_code_changes,
    prose.note_changes,
)


def compare(old: Guide, new: Guide) -> list[Change]:
    """What differs between the two models, in the guide's order. How their texts are laid out plays no part."""
    comparison = Comparison(old, new)
    changes = [change for find in _BEFORE_SEGMENTS for change in find(comparison)]
    _note_definitions(Scope.of(old), Scope.of(new), comparison)
    changes += _segment_changes(Scope.of(old), Scope.of(new), comparison)
    return changes + [change for find in _AFTER_SEGMENTS for change in find(comparison)]


def _note_definitions(old: Scope, new: Scope, comparison: Comparison) -> None:
    """A rule can use a situation that a later loop defines, so all redefinitions must be known before any rule."""
    list(definitions.definition_changes(old, new, comparison))
    for was, now in members(old, new):
        if now and (was := was or comparison.moved_from.get(now.node)):
            _note_definitions(was, now, comparison)


def _segment_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    for find in _OF_SEGMENT:
        yield from find(old, new, comparison)
    for reference in sorted({*old.node.elements, *new.node.elements}):
        yield from _element_changes(reference, old, new, comparison)
    for was, now in members(old, new):
        if was and now:
            yield from _segment_changes(was, now, comparison)
        elif now and (origin := comparison.moved_from.get(now.node)):
            yield structure.moved_segment(origin, now)
            yield from _segment_changes(origin, now, comparison)
        elif now:
            yield structure.added_segment(old, now, comparison)
        elif was and was.node not in comparison.moved_away:
            yield structure.removed_segment(was, new, comparison)


def _element_changes(reference: str, old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    was, now = old.node.elements.get(reference), new.node.elements.get(reference)
    if not now:
        yield structure.removed_element(replace(old, element=was), new, comparison)
        return
    # A newly listed element may have been sent all along, if X12 demands it: it is then as if it had no lines.
    before = replace(old, element=was) if was else replace(new, element=replace(now, codes=Codes("", ()), rules=()))
    after = replace(new, element=now)
    changes = (change for find in _OF_ELEMENT for change in find(before, after, comparison))
    if was:
        yield from changes
    else:
        yield structure.added_element(old, after, comparison, is_stricter=any(one.may_reject for one in changes))
