"""Give each segment page its row in the structure table.

A table may have a row for each page, or one row for all the pages of a position. It may lack positions, and either it
or the pages may have been edited by hand. So a page takes the row that fits it best, going down the table.
"""

import re

from graybox.importing.layouts.structure import Entry
from graybox.importing.printed import Loop, Segment, StructureRow


def match(segments: list[Segment], table: list[Entry]) -> list[Entry]:
    """The table's entries, and one more for each page that it lacks, after that of the page before."""
    entries = list(table)
    labels = {entry.opens.id for entry in table if entry.opens} | {segment.id for segment in segments}
    cursor = -1
    for segment in segments:
        # Not all that a page prints is a loop's label: "HL - SHIPMENT", "N/A".
        path = [word for word in re.findall(r"\w+", segment.printed_loop) if word in labels or word[0].isdigit()]
        label = path[-1] if path else ""
        index = _best_entry(segment, label, entries, cursor)
        if index is None:
            index = cursor + 1
            row = StructureRow(segment.id, segment.at, area=segment.area, position=segment.position)
            entries.insert(index, Entry(row, is_printed=False))
        cursor, entry = index, entries[index]
        if not entry.opens and _opens_unlisted_loop(entry, label, entries[:index]):
            entry.opens, entry.brackets = Loop(label, segment.at), None
        entry.pages.append(segment)
        # A page that has lost its maximum use may have lost its loop too.
        if path or (segment.max_use and not segment.printed_loop):
            entry.paths.append(path)
        if entry.is_printed:
            segment.row, segment.name = entry.row, _mended(segment.name, entry.row.name)
    return entries


def _best_entry(segment: Segment, label: str, entries: list[Entry], cursor: int) -> int | None:
    ranks: dict[int, tuple[int, ...]] = {}
    reach = _reach(entries, cursor)
    labels: set[str] = set()
    for index, entry in enumerate(entries):
        row = entry.row
        labels = labels if index and row.area == entries[index - 1].row.area else set()
        labels.update([entry.opens.id] if entry.opens else [])
        if row.id != segment.id:
            continue
        same_position = not (row.position and segment.position) or int(row.position) == int(segment.position)
        same_area = None in (row.area, segment.area) or row.area == segment.area
        same_loop = label in labels if label else not entry.opens
        # A row that the document prints may have one mistake.
        if same_position + same_area + same_loop >= (2 if entry.is_printed else 3):
            is_next = cursor < index < reach and not entry.pages
            is_near = cursor <= index < reach
            same_name = is_near and row.name == segment.name
            fit = (same_area and same_position, same_area, same_loop, same_name, is_next, is_near)
            ranks[index] = (*fit, -abs(index - cursor))
    return max(ranks, key=ranks.__getitem__, default=None)


def _reach(entries: list[Entry], cursor: int) -> int:
    """Past the next printing of a loop that has been opened, rows belong to pages that are yet to come."""
    opened = {(entry.row.id, entry.row.position) for entry in entries[: cursor + 1] if entry.opens}
    later = enumerate(entries[cursor + 1 :], cursor + 1)
    return next((n + 1 for n, e in later if e.opens and (e.row.id, e.row.position) in opened), len(entries))


def _opens_unlisted_loop(entry: Entry, label: str, before: list[Entry]) -> bool:
    is_new = not any(other.opens and other.opens.id == label and other.row.area == entry.row.area for other in before)
    return (is_new or not entry.is_printed) if label == entry.row.id else is_new and label[:1].isdigit()


def _mended(name: str, in_table: str) -> str:
    """A scan breaks the words of a page's large title, or loses them."""
    letters, table_letters = name.replace(" ", ""), in_table.replace(" ", "")
    is_broken = table_letters and letters.endswith(table_letters) and len(letters) < len(table_letters) + 6
    return in_table if is_broken or not name else name
