"""Put the structure table's rows, and the segment pages, in their loops.

Neither layout says in words which loop holds which. The table says where a loop opens, and a page names only its
innermost loop. So each loop's place is taken from the best witness that there is:

1. a page that prints the whole path;
2. the brackets drawn beside the table;
3. a loop's own page, which lists the loops within it;
4. a later segment of an outer loop, which shows that this loop was still open;
5. the bundled X12 tables;
6. the usual shape, in which the detail's first loop holds its others. That is a guess, and gets a warning.
"""

from dataclasses import replace

from graybox.importing.layouts.bundled import holds_loop
from graybox.importing.layouts.pages import LoopPage
from graybox.importing.layouts.structure import Entry
from graybox.importing.layouts.vocabulary import ENVELOPE
from graybox.importing.printed import Loop, Paragraph, PrintedGuide, Segment

_NEVER_IN_A_LOOP = (*ENVELOPE, "ST", "SE")
_DEEPEST = 12
_LOOK_AHEAD = 500


def nest(guide: PrintedGuide, entries: list[Entry], loop_pages: list[LoopPage]) -> None:
    if not _brackets_are_loops(entries):
        for entry in entries:
            entry.brackets = None
    _Nesting(guide, entries, loop_pages).run()
    own_pages = _own_pages(entries, loop_pages)
    for entry in entries:
        if loop := entry.opens:
            loop.id, loop.name = entry.row.id, loop.name or ("" if loop.id == entry.row.id else loop.id)

    # Each page that opens a loop starts a new printing of it.
    entry_of = {segment: entry for entry in entries for segment in entry.pages}
    printings: dict[Loop, Loop] = {}
    for segment in guide.segments:
        entry = entry_of[segment]
        if entry.opens:
            printings = {loop: printings[loop] for loop in entry.row.loops[:-1] if loop in printings}
            printings[entry.opens] = _printing(entry.opens, segment, own_pages.get(segment))
            segment.opens_loop = True
        segment.loops = tuple(printings.setdefault(loop, replace(loop)) for loop in entry.row.loops)


def _brackets_are_loops(entries: list[Entry]) -> bool:
    """Whether they tell a possible story. The lines of a table with a full grid, or with none, do not."""
    depth = 0
    for entry in entries:
        if entry.is_printed:
            if entry.brackets is None or not bool(entry.opens) <= entry.brackets <= depth + bool(entry.opens):
                return False
            depth = entry.brackets
    return True


def _own_pages(entries: list[Entry], loop_pages: list[LoopPage]) -> dict[Segment, Loop]:
    """A loop's page comes just before the page of the segment that opens it."""
    openers = [(segment, entry.opens.id) for entry in entries if entry.opens for segment in entry.pages]
    found: dict[Segment, Loop] = {}
    for page in loop_pages:
        later = [s for s, label in openers if label == page.loop.id and s.at >= page.loop.at and s not in found]
        if later:
            found[min(later, key=lambda segment: segment.at)] = page.loop
    return found


def _printing(in_table: Loop, opener: Segment, own_page: Loop | None) -> Loop:
    """EDISIM has no page for a loop. It gives the loop's usage on the opening segment's, which `loops` holds so far."""
    own = own_page or next(iter(opener.loops), in_table)
    repeat, usage = own.repeat or in_table.repeat, own.usage or in_table.usage
    name = in_table.name or (own.name if own.name != opener.id else "")
    return Loop(opener.id, opener.at, name, repeat, own.requirement, usage, own.notes)


class _Nesting:
    def __init__(self, guide: PrintedGuide, entries: list[Entry], loop_pages: list[LoopPage]) -> None:
        self._guide, self._entries, self._loop_pages = guide, entries, loop_pages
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

    def _depth_named(self, entry: Entry) -> int:
        """How many loops are open, up to the innermost that the entry's pages name. 0 if they name none."""
        labels = {path[-1] for path in entry.paths if path}
        return max((n for n, opener in enumerate(self._open, 1) if labels & {opener.label, opener.row.id}), default=0)

    def _depth_of_segment(self, index: int) -> int:
        entry = self._entries[index]
        named = self._depth_named(entry)
        if entry.brackets is not None:
            # Two loops with one label may be open, and then only the brackets tell which is meant.
            agree = [opener.label for opener in self._open[: entry.brackets][-1:]] == [
                opener.label for opener in self._open[:named][-1:]
            ]
            return entry.brackets if agree or not named else named
        if named:
            return named
        if entry.paths and not any(entry.paths):
            return self._depth_still_open(index)
        return 0 if entry.row.id == "CTT" else len(self._open)

    def _depth_still_open(self, index: int) -> int:
        """How many of the open loops a later segment shows to be open still."""
        opened_since: set[str] = set()
        for entry in self._entries[index : index + _LOOK_AHEAD]:
            if entry.row.area not in (None, self._entries[index].row.area):
                break
            if entry.opens:
                opened_since.add(entry.label)
            elif (depth := self._depth_named(entry)) and self._open[depth - 1].label not in opened_since:
                return depth
        return 0

    def _depth_of_loop(self, index: int) -> int:
        """How many loops hold the one that this entry opens."""
        entry = self._entries[index]
        if path := next((path for path in entry.paths if len(path) > 1), None):
            return len(path) - 1
        if entry.brackets is not None:
            return entry.brackets - 1
        for depth, opener in enumerate(self._open):
            if (opener.row.id, opener.row.position) == (entry.row.id, entry.row.position):
                return depth  # the same loop, printed again for another qualifier
        if self._loop_pages:
            return max((n for n, opener in enumerate(self._open, 1) if self._lists(opener, entry)), default=0)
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

    def _lists(self, outer: Entry, inner: Entry) -> bool:
        own_pages = [p for p in self._loop_pages if (p.loop.id, p.position) == (outer.label, outer.row.position)]
        return any((inner.label, inner.row.position) in page.inner for page in own_pages)
