"""Changes to X12's attributes: positions, limits, syntax notes, types and lengths."""

from collections.abc import Iterator

from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.errors import listing
from graybox.model import Node, Scope
from graybox.x12 import ElementTable, SegmentTable


def segment_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    was, now, subject = old.node, new.node, Subject.at(new)
    if not now.id or _is_another_standard(comparison):
        return
    is_reordered = _earlier_siblings(old, new) != _earlier_siblings(new, old)
    if (before := _position(was)) != (after := _position(now)):
        yield _changed(subject, "position", before, after, may_reject=is_reordered)
    elif is_reordered and was.place == now.place and _earlier_siblings(new, old) - _earlier_siblings(old, new):
        passed = listing(sorted(_earlier_siblings(new, old) - _earlier_siblings(old, new)), "and")
        yield subject.change(f"Now comes after {passed}.", f"Before {passed}.", f"After {passed}.", may_reject=True)
    if was.slot.mandatory != now.slot.mandatory:
        before, after = (_requirement(node.slot.mandatory) for node in (was, now))
        yield _changed(subject, "X12 requirement", before, after, may_reject=now.slot.mandatory)
    if was.slot.max_use != now.slot.max_use:
        before, after = (str(node.slot.max_use or ">1") for node in (was, now))
        may_reject = _is_lower(was.slot.max_use, now.slot.max_use)
        yield _changed(subject, "loop repeat" if now.is_loop else "maximum use", before, after, may_reject=may_reject)
    if was.is_loop != now.is_loop:
        before, after = ("a loop" if node.is_loop else "a segment" for node in (was, now))
        yield subject.change(f"Was {before}; now {after}.", before, after, may_reject=True)
    if now.qualifier and was.qualifier_reference != now.qualifier_reference:
        yield _changed(subject, "qualifier", was.qualifier_reference, now.qualifier_reference, may_reject=True)
    if (before := _parents(was)) != (after := _parents(now)):
        yield _changed(subject, "parent", before, after, may_reject=now.parents is not None)
    yield from _note_changes(subject, was.table, now.table)
    for reference, table in now.table.by_reference.items():
        earlier = was.table.by_reference.get(reference) or ElementTable(reference, mandatory=False)
        if reference not in was.elements or reference not in now.elements:  # `element_changes` has the others
            is_sent = earlier.mandatory or (was.qualifier and reference == was.qualifier_reference)
            if _is_stricter(earlier, table) if is_sent else table.mandatory and "-" not in reference:
                before, after = _attributes(earlier), _attributes(table)
                yield _changed(subject, f"X12 definition of {reference}", before, after, may_reject=True)


def element_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    if not (old.element and new.element) or _is_another_standard(comparison):
        return
    was, now, subject = old.element.table, new.element.table, Subject.at(new)
    if (before := _attributes(was)) != (after := _attributes(now)):
        yield _changed(subject, "X12 definition", before, after, may_reject=_is_stricter(was, now))


def is_new_demand(old_loop: Scope, new: Scope) -> bool:
    """Whether an added segment brings a place in X12 that must be filled, or that takes segments from another."""
    node, old = new.node, old_loop.node.slot
    if any(
        (slot.segment, slot.area, slot.position) == (node.id, node.slot.area, node.slot.position)
        for slot in old.members
    ):
        return False
    return node.slot.mandatory or old_loop.guide.standard.structure.holds(node.id)


def _is_another_standard(comparison: Comparison) -> bool:
    """That is one change, which stands for all that follow from it."""
    was, now = comparison.old.standard, comparison.new.standard
    return (was.id, was.version) != (now.id, now.version)


def _note_changes(subject: Subject, was: SegmentTable, now: SegmentTable) -> Iterator[Change]:
    before, after = _notes(was), _notes(now)
    for note in (note for note in after if note not in before):
        yield subject.change(f"New syntax note: {note}", None, note, may_reject=True)
    for note in (note for note in before if note not in after):
        yield subject.change(f"Syntax note removed: {note}", note, None)


def _notes(table: SegmentTable) -> list[str]:
    tables = [table, *(element.components for element in table.elements if element.components)]
    return [note.sentence(each.prefix) for each in tables for note in each.syntax_notes]


def _earlier_siblings(scope: Scope, other: Scope) -> set[str]:
    """Of those that both guides have, the ones that X12's order puts before it."""
    loop, shared = scope.parent.node, {node.label for node in other.parent.node.members}
    earlier = loop.slot.members[: loop.slot.members.index(scope.node.slot)]
    return {node.label for slot in earlier for node in loop.variants_at.get(slot, {}).values()} & shared


def _changed(subject: Subject, what: str, before: str, after: str, *, may_reject: bool) -> Change:
    return subject.change(f"Its {what} was {before}; now {after}.", before, after, may_reject=may_reject)


def _position(node: Node) -> str:
    return f"{node.slot.area} {node.slot.position}".strip() if node.slot.position else "not given"


def _parents(node: Node) -> str:
    return "any level" if node.parents is None else listing(sorted(each.label for each in node.parents)) or "none"


def _requirement(is_mandatory: bool) -> str:
    return "mandatory" if is_mandatory else "optional"


def _attributes(table: ElementTable) -> str:
    form = f"{table.type} {table.min_length}/{table.max_length}" if table.type else ""
    text = " ".join(filter(None, [table.number, "M" if table.mandatory else "O", form]))
    return text if table.max_use == 1 else f"{text}, max {table.max_use or '>1'}"


def _is_lower(was: int | None, now: int | None) -> bool:
    return now is not None and (was is None or now < was)


def _is_stricter(was: ElementTable, now: ElementTable) -> bool:
    """Any new type counts, since rules read a value by its type."""
    is_narrower = now.min_length > was.min_length or _is_lower(was.max_length or None, now.max_length or None)
    is_retyped = was.type != now.type or bool(was.components) != bool(now.components)
    return is_narrower or is_retyped or now.mandatory > was.mandatory or _is_lower(was.max_use, now.max_use)
