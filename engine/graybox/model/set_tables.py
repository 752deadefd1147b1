"""Lay what a guide says of segments' places over the transaction set that Graybox has, which may be blank."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from graybox.language import Mistake, refusal, split_label
from graybox.language import statements as s
from graybox.model.segment_tables import limit, loosest, place_table, shared_table
from graybox.x12 import AREAS, ENVELOPE_SEGMENTS, HIERARCHY, SegmentTable, Slot, TransactionSet

MAX_PLACES = 500
MAX_TABLE_CELLS = 100_000

_Listing = tuple[str, s.Segment]
"""A segment of the guide, and its place."""


def place_of(parent_place: str, segment: s.Segment) -> str:
    return f"{parent_place}/{segment.label.text}".lstrip("/")


class GuideTables:
    """`standard` is the transaction set with all that the guide adds to it."""

    def __init__(self, known: TransactionSet, whole: s.Segment, mistakes: list[Mistake]) -> None:
        self._mistakes = mistakes
        by_id: dict[str, list[s.Segment]] = {}
        for segment in _within(whole):
            by_id.setdefault(split_label(segment.label.text).id, []).append(segment)
        self._segments, cells = dict(known.segments), 0
        for name, places in by_id.items():
            if name in known.segments or any(place.x12 for place in places):
                table = self._segments[name] = shared_table(known.segments.get(name) or _blank(name), places, mistakes)
                cells += len(places) * len(table.by_reference) * (table is not known.segments.get(name))
                if cells > MAX_TABLE_CELLS:
                    advice = f"this guide's own tables have more than {MAX_TABLE_CELLS:,} elements, which is the limit."
                    raise refusal(places[-1].span, f"{advice} Each variant counts all of its segment's, listed or not.")
        self.by_place: dict[str, tuple[Slot, SegmentTable]] = {}
        """It lacks the segments that X12 has no place for."""
        structure = replace(known.structure, members=self._members(known.structure, [("", whole)]))
        self.standard = replace(known, structure=structure, segments=self._segments)

    def _members(self, loop: Slot, variants: Sequence[_Listing]) -> tuple[Slot, ...]:
        """The variants of a loop share its members."""
        rows = _Rows(loop)
        listings = [[(place_of(place, each), each) for each in _members(variant)] for place, variant in variants]
        for siblings in listings:
            rows.add_stated([listing for listing in siblings if self._may_be_listed(listing[1])])
        for listing in (listing for siblings in listings for listing in siblings if not listing[1].x12):
            if found := rows.of(listing[1]):
                found[0].listings.append(listing)
        return tuple(map(self._slot, rows.rows))

    def _may_be_listed(self, segment: s.Segment) -> bool:
        name = split_label(segment.label.text).id
        if name in ENVELOPE_SEGMENTS and segment.x12:
            self._mistakes.append(Mistake(segment.label.span, f"{name} belongs to the envelope, not the transaction."))
        return name not in ENVELOPE_SEGMENTS

    def _slot(self, row: "_Row") -> Slot:
        slot, stated = row.slot, [segment.x12 for _, segment in row.listings if segment.x12]
        if requirements := {each.requirement for each in stated if each.requirement}:
            slot = replace(slot, mandatory="M" in requirements)
        if limits := [limit(each.max_use) for each in stated if each.max_use]:
            slot = replace(slot, max_use=loosest(limits))
        if slot.segment in ("ST", "SE"):
            slot = replace(slot, mandatory=True, max_use=1)
        elif slot.is_loop or any(segment.is_loop and segment.x12 for _, segment in row.listings):
            slot = replace(slot, is_loop=True, members=self._members(slot, row.listings))
        shared = self._segments[slot.segment]
        qualifier = self._qualifier(slot.segment, stated) or shared.qualifier
        if shared.is_partial and any(split_label(segment.label.text).qualifier for _, segment in row.listings):
            qualifier = qualifier or 1
        for place, segment in row.listings:
            self.by_place[place] = slot, place_table(shared, segment, qualifier)
        return slot

    def _qualifier(self, name: str, stated: Sequence[s.SegmentAttributes]) -> int | None:
        first = None
        for attributes in stated:
            if (reference := attributes.qualifier) is None:
                continue
            if reference[:-2] != name or reference.endswith("00"):
                self._mistakes.append(Mistake(attributes.span, f"the qualifier must be an element of {name}."))
            elif reference != (first := first or reference):
                advice = f"the other variants of {name} here are told apart by {first}, so this one must be too."
                self._mistakes.append(Mistake(attributes.span, advice))
        return int(first[-2:]) if first else None


@dataclass(eq=False)
class _Row:
    """A line of the structure table, and the guide's segments that stand on it."""

    slot: Slot
    listings: list[_Listing] = field(default_factory=list)

    @property
    def rank(self) -> tuple[int, int]:
        """Without a position, it comes before all those of its area that have one."""
        area, position = self.slot.area, self.slot.position
        return AREAS.index(area) if area else 0, int(position) if position.isdecimal() else -1


class _Rows:
    """One loop's lines of the structure table."""

    def __init__(self, loop: Slot) -> None:
        self._loop = loop
        self.rows = [_Row(member) for member in loop.members]
        self._by_id: dict[str, list[_Row]] = {}
        for row in self.rows:
            self._by_id.setdefault(row.slot.segment, []).append(row)

    def of(self, segment: s.Segment) -> list[_Row]:
        return self._by_id.get(split_label(segment.label.text).id, [])

    def add_stated(self, siblings: Sequence[_Listing]) -> None:
        previous: _Row | None = None
        for place, segment in siblings:
            if segment.x12:
                previous = self._row(segment, segment.x12, previous)
                previous.listings.append((place, segment))
            else:
                previous = next(iter(self.of(segment)), previous)

    def _row(self, segment: s.Segment, stated: s.SegmentAttributes, previous: _Row | None) -> _Row:
        name, _, tag = split_label(segment.label.text)
        # Only the transaction has areas. A loop lies wholly in one.
        area = self._loop.area if self._loop.segment else stated.area or (previous.slot.area if previous else "")
        area, position = area or AREAS[0], stated.position or ""
        rows = self.of(segment)
        if stated.area or position:
            rows = [row for row in rows if row.slot.area in (area, "")]
        if position:
            exact = [row for row in rows if row.rank[1] == int(position)]
            # Publishers renumber, and a second place for a mandatory segment would leave the first one empty.
            free = [row for row in rows if not row.slot.position or (row.slot.mandatory and not row.listings)]
            rows = exact or free
        elif tag:
            rows = [row for row in rows if all(split_label(each.label.text).tag == tag for _, each in row.listings)]
        if name in ("ST", "SE") and not self._loop.segment:
            rows = self.of(segment)
        if rows:
            if position or stated.area:
                rows[0].slot = replace(rows[0].slot, position=position or rows[0].slot.position, area=area)
            return rows[0]
        if len(self.rows) >= MAX_PLACES:
            raise refusal(segment.span, f"a loop, or the transaction, can have at most {MAX_PLACES} positions.")
        row = _Row(Slot(name, position, False, None, (), area=area))
        self.rows.insert(self._index(row, previous), row)
        self._by_id.setdefault(name, []).append(row)
        return row

    def _index(self, new: _Row, previous: _Row | None) -> int:
        """Where a new row goes: by its position or, without one, after the segment before it in the text."""
        first, end = (0, len(self.rows)) if self._loop.segment else (1, len(self.rows) - 1)  # between ST and SE
        if not new.slot.position and previous and previous.slot.area == new.slot.area:
            return min(self.rows.index(previous) + 1, end)
        return next((at for at in range(first, end) if self.rows[at].rank > new.rank), end)


def _members(loop: s.Segment) -> list[s.Segment]:
    return [child for child in loop.children if isinstance(child, s.Segment)]


def _within(loop: s.Segment) -> Iterator[s.Segment]:
    for member in _members(loop):
        yield member
        yield from _within(member)


def _blank(name: str) -> SegmentTable:
    return SegmentTable(name, "", (), (), HIERARCHY.level if name == HIERARCHY.id else None, is_partial=True)
