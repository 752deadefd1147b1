"""Set a transaction's segments into X12's loops and the guide's variants, reporting those that fit nowhere.

A misplaced segment is reported once and then kept where it belongs if that can be told, so that it neither counts
as missing nor unsettles the segments after it.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from graybox.errors import listing
from graybox.findings import AckCode, Kind, quoted
from graybox.model import Guide, Node
from graybox.tree.fault import Fault
from graybox.tree.instance import Instance
from graybox.tree.transaction import Tree
from graybox.x12 import Slot, value_at

_MOST_QUALIFIERS_LISTED = 20
_SEGMENT_ID = re.compile("[A-Z][A-Z0-9]{1,2}")


@dataclass(slots=True)
class _OpenLoop:
    slot: Slot
    instance: Instance
    cursor: int = 0
    uses: dict[int, int] = field(default_factory=dict)
    is_tentative: bool = False
    """It is open only because of a misplaced segment, so it takes just the members that the guide gives it."""
    closes_quietly: bool = False
    """X12 demands nothing in it."""

    def next_index(self, segment_id: str) -> int | None:
        for index in self.slot.index_of.get(segment_id, ()):
            if index >= self.cursor:
                return index
        return None

    def variant(self, index: int, values: list[str]) -> Node | None:
        node = self.instance.node
        if not (variants := node.variants_at.get(self.slot.members[index]) if node else None):
            return None
        return variants.get(_qualifier(variants, values)) or variants.get(None)


def place(guide: Guide, tree: Tree) -> list[Instance]:
    """Fill an empty tree. Gives every segment's instance in order, placed or not, up to the cap on X12 errors."""
    return _Placement(guide, tree, tree.transaction.segments()).place_all()


class _Placement:
    def __init__(self, guide: Guide, tree: Tree, segments: list[list[str]]) -> None:
        self._guide, self._standard = guide, guide.standard
        self._tree = tree
        self._segments = segments
        self._open = [_OpenLoop(guide.standard.structure, tree.root)]
        self._last_positions: dict[tuple[str, str | None], int] = {}
        self._previous = "ST"

    def place_all(self) -> list[Instance]:
        instances, open_loops, of_node = [], self._open, self._tree.instances
        for position, values in enumerate(self._segments, start=1):
            # Most segments are in order and in the guide, and are placed here. `_place` would do the same, slowly.
            loop = open_loops[-1]
            if (
                values[0] not in loop.slot.index_of
                and loop.closes_quietly
                and values[0] in open_loops[-2].slot.index_of
            ):
                outer = open_loops[-2]
                if outer.slot.index_of[values[0]][0] >= outer.cursor and not outer.is_tentative:
                    open_loops.pop()
                    loop = outer
            parent = loop.instance
            way = parent.node.ways.get(values[0]) if parent.node else None
            node = way and way.variants.get(values[way.qualifier] if way.qualifier < len(values) else "", way.catch_all)
            if (
                not (way and node)
                or way.index < loop.cursor
                or (node.max_use and node in parent.members)
                or (way.is_limited and way.index in loop.uses)
            ):
                instances.append(self._place(values, position))
                if self._tree.is_full_of_x12_errors:
                    return instances
                continue
            instance = Instance(node, values, position, parent, parent.delimiters)
            loop.cursor, self._previous = way.index, values[0]
            loop.uses[way.index] = loop.uses.get(way.index, 0) + 1
            if node in parent.members:
                (siblings := parent.members[node]).append(instance)
                instance.ordinal = len(siblings)
            else:
                parent.members[node] = [instance]
            if node in of_node:
                of_node[node].append(instance)
            else:
                of_node[node] = [instance]
            instances.append(instance)
            if node.slot.is_loop:
                open_loops.append(_OpenLoop(node.slot, instance, 0, {}, False, not node.slot.mandatory_indexes))
        self._close_down_to(0, len(self._segments))
        return instances

    def _place(self, values: list[str], position: int) -> Instance:
        for depth in range(len(self._open) - 1, -1, -1):
            loop = self._open[depth]
            if (index := loop.next_index(values[0])) is None:
                continue
            # Of places that X12's order cannot tell apart, it takes the first that the guide has a variant for.
            listed = (at for at in (index, *loop.slot.rivals(index)) if loop.variant(at, values))
            if (index := next(listed, None if loop.is_tentative else index)) is not None:
                self._close_down_to(depth + 1, position)
                loop.cursor, self._previous = index, values[0]
                return self._add(loop, index, values, position)
        for depth in range(len(self._open) - 1, -1, -1):
            loop = self._open[depth]
            if indexes := loop.slot.index_of.get(values[0]):
                index = next((at for at in reversed(indexes) if loop.variant(at, values)), indexes[-1])
                return self._add_late(depth, index, values, position)
        return self._add_homeless(values, position)

    def _add(self, loop: _OpenLoop, index: int, values: list[str], position: int) -> Instance:
        slot, parent = loop.slot.members[index], loop.instance
        instance = Instance(None, values, position, parent, parent.delimiters)
        uses = loop.uses[index] = loop.uses.get(index, 0) + 1
        node = loop.variant(index, values)
        if slot.max_use and uses > slot.max_use:
            if node:
                self._tree.mark_overused(parent, node)
            if uses == slot.max_use + 1:
                expected = f"X12 allows {_times(slot.max_use)} here."
                self._report_x12(Kind.REPEATED, instance, "It is one too many.", expected, "4" if slot.is_loop else "5")
        elif node:
            self._adopt(instance, parent, node)
        elif parent.node:
            report_unlisted(self._guide, instance, self._tree, slot)
        if slot.is_loop:
            self._open.append(_OpenLoop(slot, instance))
        return instance

    def _adopt(self, instance: Instance, parent: Instance, node: Node) -> None:
        siblings = parent.members.setdefault(node, [])
        if node.max_use and len(siblings) >= node.max_use:
            expected = f"This guide allows {_times(node.max_use)}{' in each loop' * bool(parent.parent)}."
            fault = Fault(Kind.REPEATED, f"{node.place}:repeats", instance, "It is one too many.", expected)
            self._tree.report(fault)
            if not fault.is_waived:  # a transaction that may pass has every rule judged
                self._tree.mark_overused(parent, node)
            return
        siblings.append(instance)
        instance.node, instance.ordinal = node, len(siblings)
        self._tree.instances.setdefault(node, []).append(instance)

    def _add_late(self, depth: int, index: int, values: list[str], position: int) -> Instance:
        loop, innermost = self._open[depth], self._open[-1]
        slot = loop.slot.members[index]
        follows_its_like = innermost.is_tentative and innermost.slot is slot
        if follows_its_like:
            self._close_down_to(len(self._open) - 1, position)
        if not slot.is_loop:
            loop.cursor = index
            for inner in self._open[depth + 1 :]:
                inner.is_tentative = True
        reported = len(self._tree.faults)
        instance = self._add(loop, index, values, position)
        if slot.is_loop:
            self._open[-1].is_tentative = True
        if not follows_its_like and not any(fault.ack for fault in self._tree.faults[reported:]):
            del self._tree.faults[reported:]
            found, expected = f"It comes after {self._previous}.", "In X12's order it comes earlier."
            self._report_x12(Kind.SEGMENT_OUT_OF_ORDER, instance, found, expected, "7")
        return instance

    def _add_homeless(self, values: list[str], position: int) -> Instance:
        """A segment that belongs in none of the open loops."""
        segment_id, standard = values[0], self._standard
        instance = Instance(None, values, position, self._open[-1].instance, self._tree.root.delimiters)
        if not standard.structure.holds(segment_id):
            found = f"{quoted(segment_id)} is not a segment of the X12 {standard.id}."
            code = "6" if segment_id in standard.segments else "1"
            expected = "Look for a typing slip or a stray terminator."
            if standard.is_partial and _SEGMENT_ID.fullmatch(segment_id):  # X12 may well have it
                found, code = f"This guide's {standard.id} has no segment {quoted(segment_id)}.", "6"
                expected = "Leave it out, or look for a typing slip."
            fault = self._report_x12(Kind.SEGMENT_UNKNOWN, instance, found, expected, code)
            if standard.structure.holds(segment_id.upper()):
                fault.expected = "Segment ids are in capitals."
                _note_stray(self._guide, fault, self._tree)
            return instance
        fault = self._report_x12(Kind.SEGMENT_OUT_OF_ORDER, instance, "No loop that can hold it is open.", "", "2")
        homes = dict.fromkeys(slot.segment for slot in standard.structure.loops() if segment_id in slot.index_of)
        fault.expected = f"It belongs after {listing(homes)}."
        self._open_headless_loop(segment_id, position, fault)
        _note_stray(self._guide, fault, self._tree)
        return instance

    def _open_headless_loop(self, segment_id: str, position: int, fault: Fault) -> None:
        """If just a loop's first segment was left out, its members are one fault and not one each."""
        if not self._last_positions:
            for at, values in enumerate(self._segments, start=1):
                self._last_positions[values[0], None] = self._last_positions[values[0], value_at(values, 1)] = at
        for depth, loop in reversed(list(enumerate(self._open))):
            for node in loop.instance.node.members if loop.instance.node else ():
                index = loop.slot.members.index(node.slot)
                if (
                    segment_id in node.variants
                    and index >= loop.cursor
                    and self._last_positions.get((node.id, node.qualifier), 0) < position
                ):
                    self._close_down_to(depth + 1, position)
                    loop.cursor = index
                    headless = Instance(None, [node.id], position, loop.instance, loop.instance.delimiters)
                    self._open.append(_OpenLoop(node.slot, headless))
                    self._tree.strays.setdefault((loop.instance, node.id), []).append(fault)
                    return

    def _close_down_to(self, depth: int, position: int) -> None:
        while len(self._open) > depth:
            loop = self._open.pop()
            for index in loop.slot.mandatory_indexes:
                if index not in loop.uses and not self._tree.transaction.is_cut:
                    self._report_mandatory(loop, loop.slot.members[index], position)

    def _report_mandatory(self, loop: _OpenLoop, slot: Slot, closed_at: int) -> None:
        if slot.segment == "SE":  # the reader reports that
            return
        parent = loop.instance
        later = (loop.slot.members[index].segment for index in loop.uses if index > loop.slot.members.index(slot))
        following = next(later, None)
        position = next(
            (at for at in range(parent.position + 1, closed_at) if self._segments[at - 1][0] == following), closed_at
        )
        gap = Instance(None, [slot.segment], position, parent, parent.delimiters)
        gap.is_void = True
        self._report_x12(Kind.MISSING, gap, "It is missing.", "X12 requires it here.", "3")
        for node in parent.node.variants_at.get(slot, {}).values() if parent.node else ():
            self._tree.mark_faulty(parent, node)

    def _report_x12(self, kind: Kind, instance: Instance, found: str, expected: str, code: str) -> Fault:
        fault = Fault(kind, kind.value, instance, found, expected, ack=AckCode("AK304", code))
        self._tree.report(fault)
        return fault


def report_unlisted(guide: Guide, instance: Instance, tree: Tree, slot: Slot | None = None) -> None:
    """For a segment that X12 has a place for, where the guide has none. `slot` says which place, if X12 has several."""
    if tree.is_full:
        return
    parent = instance.parent
    assert parent is not None
    assert parent.node is not None
    loop, segment_id = parent.node, instance.values[0]
    where = f"in the {loop.label} loop" if loop.id else "outside a loop"
    where = "at this position" if len(loop.slot.index_of[segment_id]) > 1 else where
    fault = Fault(Kind.NOT_USED, f"{loop.place}:segments", instance, "It was sent.", f"This guide has none {where}.")
    if variants := loop.variants_at.get(slot) if slot else loop.variants.get(segment_id):
        known, qualifier = [code for code in variants if code], _qualifier(variants, instance.values)
        fault.kind, fault.value = Kind.BAD_CODE, qualifier or None
        fault.element = next(iter(variants.values())).qualifier_reference
        fault.found = f"This guide has no {segment_id} with the qualifier {quoted(qualifier)} {where}."
        fault.expected = f"Send {listing(known)}." if len(known) <= _MOST_QUALIFIERS_LISTED else ""
        tree.strays.setdefault((parent, segment_id), []).append(fault)
    tree.report(fault)
    _note_stray(guide, fault, tree)


def _qualifier(variants: Mapping[str | None, Node], values: list[str]) -> str:
    return value_at(values, next(iter(variants.values())).table.qualifier or 1)


def _note_stray(guide: Guide, fault: Fault, tree: Tree) -> None:
    segment_id = fault.at.values[0].upper()
    for position in guide.qualifier_positions.get(segment_id) or [guide.standard.segments[segment_id].qualifier]:
        qualifier = value_at(fault.at.values, position) if position else None
        tree.strays.setdefault((segment_id, qualifier), []).append(fault)


def _times(count: int) -> str:
    return "only one" if count == 1 else f"at most {count}"
