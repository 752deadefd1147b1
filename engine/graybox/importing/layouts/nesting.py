"""Give each segment page its row in the structure table, and put both in their loops.

Neither layout says in words which loop holds which. The table says where a loop opens, and a page names only its
innermost loop. So each loop's place is taken from the best witness that there is:

1. a page that prints the whole path, or a loop's own page, which lists the loops within it;
2. the brackets drawn beside the table;
3. a later segment of an outer loop, which shows that this loop was still open;
4. the bundled X12 tables;
5. the usual shape, in which the detail's first loop holds its others. That is a guess, and gets a warning.
"""

import re
from dataclasses import replace

from graybox.importing.layouts.bundled import holds_loop
from graybox.importing.layouts.pages import LoopPage
from graybox.importing.layouts.structure import Entry
from graybox.importing.layouts.vocabulary import ENVELOPE
from graybox.importing.printed import Loop, Paragraph, PrintedGuide, Segment, StructureRow

_NEVER_IN_A_LOOP = (*ENVELOPE, "ST", "SE")
_DEEPEST = 12


def nest(guide: PrintedGuide, table: list[Entry], loop_pages: list[LoopPage]) -> None:
    guide.structure = [entry.row for entry in table]
    drawn = _is_drawn(table)
    entries = list(table)
    entry_of = _match(guide.segments, entries)
    pages: dict[StructureRow, list[Segment]] = {entry.row: [] for entry in entries}
    for segment, entry in entry_of.items():
        pages[entry.row].append(segment)
    _Nesting(guide, entries, pages, loop_pages, {*guide.structure} if drawn else set()).run()
    _give_loops(guide, entry_of, loop_pages)
    for entry in entries:
        if loop := entry.opens:
            loop.id, loop.name = entry.row.id, loop.name or ("" if loop.id == entry.row.id else loop.id)


def _same_position(one: str, other: str) -> bool:
    return bool(one and other) and int(one) == int(other)


def _path(segment: Segment) -> list[str]:
    return re.findall(r"\w+", segment.printed_loop)


def _match(segments: list[Segment], entries: list[Entry]) -> dict[Segment, Entry]:
    """A page that the table lacks gets an entry of its own, after that of the page before it."""
    entry_of: dict[Segment, Entry] = {}
    used: set[StructureRow] = set()
    listed = {entry.row for entry in entries}
    cursor = -1
    for segment in segments:
        index = _best_entry(segment, entries, cursor, used, listed)
        if index is None:
            index = cursor + 1
            row = StructureRow(segment.id, segment.at, area=segment.area, position=segment.position)
            label = "".join(_path(segment)[-1:])
            is_new = not any(entry.opens and entry.opens.id == label for entry in entries)
            opens = label == segment.id or (label and is_new and not re.fullmatch(r"[A-Z]\w{1,2}", label))
            entries.insert(index, Entry(row, Loop(label, segment.at) if opens else None))
        cursor, entry_of[segment] = index, entries[index]
        used.add(entries[index].row)
        segment.row = entries[index].row if entries[index].row in listed else None
    return entry_of


def _best_entry(
    segment: Segment, entries: list[Entry], cursor: int, used: set[StructureRow], listed: set[StructureRow]
) -> int | None:
    """A table may have a row for each page, or one for all the pages of a position."""
    label = "".join(_path(segment)[-1:])
    ranks: dict[int, tuple[object, ...]] = {}
    opened: set[tuple[str, str]] = set()
    labels: set[str] = set()
    # Past a second printing of a loop that is open, rows belong to pages that are yet to come.
    beyond = False
    for index, entry in enumerate(entries):
        row = entry.row
        same_position = _same_position(row.position, segment.position)
        same_area = None in (row.area, segment.area) or row.area == segment.area
        if index and row.area != entries[index - 1].row.area:
            labels = set()
        labels.update([entry.opens.id] if entry.opens else [])
        in_loop = label in labels if label else not entry.opens
        is_other_place = bool(row.position and segment.position and not same_position) + (not same_area)
        ahead = index > cursor and not beyond
        if row.id == segment.id and is_other_place < (2 if row in listed else 1):
            fresh = ahead and row not in used
            order = (fresh and row.name == segment.name, index == cursor and row.name == segment.name, fresh)
            if row in listed or (label == entry.opens.id if entry.opens else index == cursor or not label):
                ranks[index] = (
                    same_area and same_position,
                    same_area,
                    in_loop,
                    *order,
                    ahead or index == cursor,
                    -abs(index - cursor),
                )
        if entry.opens:
            beyond |= index > cursor and (row.id, row.position) in opened
            opened.update([(row.id, row.position)] if index <= cursor else [])
    return max(ranks, key=ranks.__getitem__, default=None)


def _is_drawn(table: list[Entry]) -> bool:
    """Whether the brackets tell a possible story. A table with a full grid, or with none, does not."""
    depth = 0
    for entry in table:
        if not (1 <= entry.brackets <= depth + 1 if entry.opens else entry.brackets <= depth):
            return False
        depth = entry.brackets
    return True


class _Nesting:
    def __init__(
        self,
        guide: PrintedGuide,
        entries: list[Entry],
        pages: dict[StructureRow, list[Segment]],
        loop_pages: list[LoopPage],
        drawn: set[StructureRow],
    ) -> None:
        self._guide, self._entries, self._pages, self._loop_pages, self._drawn = (
            guide,
            entries,
            pages,
            loop_pages,
            drawn,
        )
        # The entries that opened the loops now open, outermost first.
        self._open: list[Entry] = []

    def run(self) -> None:
        area = None
        for index, entry in enumerate(self._entries):
            if entry.row.id in _NEVER_IN_A_LOOP or (entry.row.area or area) != area:
                self._open = []
            area = entry.row.area or area
            depth = self._depth_of_loop(index) if entry.opens else self._depth_of_segment(index)
            self._open = self._open[: min(depth, _DEEPEST)] + ([entry] if entry.opens else [])
            entry.row.loops = tuple(opener.opens for opener in self._open if opener.opens)

    def _depth_named(self, label: str) -> int | None:
        """How many loops are open, up to the innermost that has this label."""
        named = [n for n, e in enumerate(self._open, 1) if e.opens and label in (e.opens.id, e.row.id)]
        return named[-1] if named else None

    def _paths(self, entry: Entry) -> list[list[str]]:
        return [_path(segment) for segment in self._pages[entry.row]]

    def _depth_of_segment(self, index: int) -> int:
        entry = self._entries[index]
        paths = self._paths(entry)
        named = next((depth for path in paths if path and (depth := self._depth_named(path[-1]))), None)
        if entry.row in self._drawn:
            # Two loops with one label may be open, and then only the brackets tell which is meant.
            bracketed = self._open[: entry.brackets][-1:]
            is_same = named and bracketed and bracketed[0].row.id == self._open[named - 1].row.id
            return entry.brackets if is_same or not named else named
        if named:
            return named
        if paths and not any(paths):
            return self._depth_still_open(index)
        return len(self._open) if paths or entry.row.id != "CTT" else 0

    def _depth_still_open(self, index: int) -> int:
        """How many of the open loops a later segment shows to be open still."""
        shadowed: set[str] = set()
        for entry in self._entries[index : index + 500]:
            if entry.row.area not in (None, self._entries[index].row.area):
                break
            if entry.opens:
                shadowed.add(entry.opens.id)
                continue
            for path in self._paths(entry):
                if path and path[-1] not in shadowed and (depth := self._depth_named(path[-1])):
                    return depth
        return 0

    def _depth_of_loop(self, index: int) -> int:
        """How many loops hold the one that this entry opens."""
        entry = self._entries[index]
        assert entry.opens
        if not self._open:
            return 0
        if path := next((path for path in self._paths(entry) if len(path) > 1), None):
            return len(path) - 1
        if entry.row in self._drawn:
            return entry.brackets - 1
        for depth, opener in enumerate(self._open):
            if opener.row.id == entry.row.id and opener.row.position == entry.row.position:
                return depth  # the same loop, printed again for another qualifier
        if self._loop_pages:
            return self._depth_by_loop_pages(entry.opens.id, entry.row.position)
        least = self._depth_still_open(index)
        ids = [opener.row.id for opener in self._open]
        for depth in range(len(ids), least - 1, -1):
            if holds_loop(self._guide.set, [*ids[:depth], entry.row.id]):
                return depth
        if least < len(ids):
            least = max(least, int(entry.row.area == "detail"))
            where = f"in the {ids[least - 1]} loop" if least else "outside any other"
            text = f"The document does not show which loop holds the {entry.row.id} loop. It was put {where}."
            self._guide.warnings.append(Paragraph(text, entry.row.at))
        return least

    def _depth_by_loop_pages(self, label: str, position: str) -> int:
        for depth in range(len(self._open), 0, -1):
            opener = self._open[depth - 1]
            for page in self._loop_pages:
                is_its = opener.opens and page.loop.id == opener.opens.id
                if is_its and _same_position(page.position, opener.row.position):
                    if any(inner == label and _same_position(at, position) for inner, at in page.inner):
                        return depth
        return 0


def _give_loops(guide: PrintedGuide, entry_of: dict[Segment, Entry], loop_pages: list[LoopPage]) -> None:
    """Each page that opens a loop starts a new printing of it."""
    printing: dict[Loop, Loop] = {}
    opener_of = {entry.opens: entry.row.id for entry in entry_of.values() if entry.opens}
    waiting = list(loop_pages)
    for segment, entry in entry_of.items():
        if table_loop := entry.opens:
            own_page = next((p for p in waiting if p.loop.at <= segment.at and p.loop.id == table_loop.id), None)
            own = own_page.loop if own_page else next(iter(segment.loops), Loop("", segment.at))
            waiting = [page for page in waiting if page is not own_page]
            printing = {loop: printing[loop] for loop in entry.row.loops[:-1] if loop in printing}
            name = table_loop.name or (own.name if own.name not in (segment.id, table_loop.id) else "")
            printing[table_loop] = Loop(
                segment.id,
                segment.at,
                name or ("" if table_loop.id == segment.id else table_loop.id),
                own.repeat or table_loop.repeat,
                own.requirement,
                own.usage or table_loop.usage,
                own.notes,
            )
            segment.opens_loop = True
        for loop in entry.row.loops:
            if loop not in printing:
                printing[loop] = replace(loop, id=opener_of.get(loop, loop.id))
        segment.loops = tuple(printing[loop] for loop in entry.row.loops)
