"""Read the structure table, which both layouts print before the segment pages:

          Pos.  Seg.                         Req.           Loop
          No.   ID    Name                   Des.  Max.Use  Repeat
                      LOOP ID - N1                          >1
Must Use  040   N1    Name                   O     1
"""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from graybox.importing.layouts.paragraphs import join, with_cells
from graybox.importing.layouts.vocabulary import (
    DASH,
    SEGMENT_ID,
    USAGE,
    area_of,
    is_title,
    repeat_of,
    requirement_of,
    usage_of,
)
from graybox.importing.printed import Area, Loop, Segment, StructureRow, Usage
from graybox.importing.readers import Row

_SEGMENT = re.compile(
    rf"(?:(?P<mark>{USAGE}|X|\*) )?(?:\d{{1,3}} (?=\d|{USAGE} ))?(?:(?P<late_mark>{USAGE}) )?"
    rf"(?:(?P<position>\d{{2,5}}) |[^\sA-Z]\d\d )?(?P<id>{SEGMENT_ID}) (?P<name>[A-Z(].{{0,120}}?[ )])??"
    rf"(?P<requirement>[MOXCF0]|Mandatory|Optional) (?:(?P<own>{USAGE}) )?(?P<max>> ?1|\d[\d,]{{0,9}})(?P<rest> .*)?"
)
_STARTED = re.compile(rf"(?:{USAGE} )?(?:\d{{2,5}} )?{SEGMENT_ID} [A-Z][a-z]")
_LOOP = re.compile(
    rf"(?:(?P<mark>{USAGE}|\*) )?LOOP ID ?(?:{DASH}|:) ?(?P<label>\w{{1,12}})(?P<rest>.*)", re.IGNORECASE
)
_AREA = re.compile(r"(Heading|Header|Detail|Summary|Not Defined|Segments)(?: Area| Section)?:?", re.IGNORECASE)
_HEAD_WORDS = (
    r"Pos|Seg|Segment|No|Id|Name|Req|Des|Max|Use|Loop|Repeat|Notes|and|Comments|Usage|Page|Base|User|Status|Guide"
)
_HEADS = re.compile(rf"(?:(?:{_HEAD_WORDS}|_)\b[. _]*)+", re.IGNORECASE)
_HEADS_IN_A_CELL = re.compile(
    r"^(?:Pos\. No\.|Seg\. ID|Name(?= )|Req\. Des\.|Max\. ?Use|Loop Repeat|Notes and Comments) ?"
)
# The lines that bracket loops are closer together than a table's columns.
_BRACKET_GAP = 9
# In rows, between two entries with no heads between them.
_WIDEST_GAP = 12


@dataclass
class Entry:
    """A row of the table, with what the table shows of its loops."""

    row: StructureRow
    # The loop that it opens. Its id is still the label that the table prints, which may be "0100".
    opens: Loop | None = None
    # How many brackets stand beside it.
    brackets: int | None = None
    # False if it stands in for a row that the table lacks.
    is_printed: bool = True
    pages: list[Segment] = field(default_factory=list)
    # The labels of the loops that those pages say they are in. Most name only the innermost.
    paths: list[list[str]] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.opens.id if self.opens else ""


@dataclass
class Table:
    entries: list[Entry] = field(default_factory=list)
    # Of the rows that it takes up, heads included.
    indexes: list[int] = field(default_factory=list)

    @property
    def ids(self) -> set[str]:
        return {entry.row.id for entry in self.entries}


def is_landmark(row: Row) -> bool:
    return bool(_AREA.fullmatch(row.text) or _is_heads(row) or _LOOP.match(row.text) or _SEGMENT.fullmatch(row.text))


def _is_heads(row: Row) -> bool:
    return row.text.count(" ") > 0 and _HEADS.fullmatch(row.text[:200]) is not None


def find_tables(rows: list[Row], start: int, end: int) -> list[Table]:
    tables = [Table()]
    heads: list[int] = []
    area: Area | None = None
    loop: Loop | None = None
    for index in range(start, end):
        row, table = rows[index], tables[-1]
        if named := _AREA.fullmatch(row.text):
            area, loop = area_of(named[1]), None
            heads.append(index)
        elif _is_heads(row):
            heads.append(index)
        elif opening := _LOOP.fullmatch(row.text):
            loop = _loop(opening, row)
            heads.append(index)
        elif table.indexes and index <= table.indexes[-1]:
            continue
        elif found := _entry_at(rows[index : min(index + 3, end)], index - max([*heads[-1:], *table.indexes[-1:], -9])):
            entry, length = found
            # A loop that is named for another segment is empty, or has lost its first row.
            is_its = loop and (loop.id.startswith(entry.row.id) or not re.fullmatch(SEGMENT_ID, loop.id))
            entry.row.area, entry.opens, loop = area, loop if is_its else None, None
            is_apart = table.indexes and not heads and index - table.indexes[-1] > _WIDEST_GAP
            if is_apart or (entry.row.id in ("ISA", "ST") and table.ids & {entry.row.id, "ST"}):
                tables.append(table := Table())
            table.entries.append(entry)
            table.indexes += [*(head for head in heads if index - head < 8), *range(index, index + length)]
            heads = []
        elif table.indexes[-1:] == [index - 1] and _is_rest_of_name(row, rows[index - 1]):
            table.entries[-1].row.name = join(table.entries[-1].row.name, row.cells[0].text)
            table.indexes.append(index)
    return [table for table in tables if len(table.entries) > 1]


def _loop(found: re.Match[str], row: Row) -> Loop:
    repeat = re.search(r"(?<!\S)(> ?1|\d[\d,]{0,9})(?!\S)", found["rest"])
    name = found["rest"][: repeat.start() if repeat else None].strip(" -•\u2013")
    usage = usage_of(found["mark"] or "") or _last_usage(found["rest"][repeat.end() :] if repeat else "")
    return Loop(found["label"].upper(), row.at, name, repeat_of(repeat and repeat[1]), usage=usage)


def _entry_at(rows: list[Row], gap: int) -> tuple[Entry, int] | None:
    """The entry that starts with the first row, and how many it takes: the last columns may follow a wrapped name."""
    for length in range(1, len(rows) + 1):
        if length > 1 and (gap > 3 or not _STARTED.match(rows[0].text) or is_landmark(rows[length - 1])):
            break
        whole = with_cells(rows[0], [cell for row in rows[:length] for cell in row.cells])
        if entry := _entry(whole, in_table=gap < 4):
            return entry, length
    return None


def _entry(row: Row, *, in_table: bool) -> Entry | None:
    if row.text.count("Pos. No.") and not row.measured:
        cells = [replace(cell, text=_HEADS_IN_A_CELL.sub("", cell.text)) for cell in row.cells]
        row = with_cells(row, [cell for cell in cells if cell.text] or row.cells)
    found = _SEGMENT.fullmatch(row.text)
    if not found or not (in_table or (found["position"] and found["name"])):
        return None
    printed = StructureRow(found["id"], row.at, (found["name"] or "").strip(), position=found["position"] or "")
    printed.requirement, printed.max_use = requirement_of(found["requirement"]), repeat_of(found["max"])
    printed.usage = _last_usage(found["rest"] or "") or usage_of(
        found["own"] or found["late_mark"] or found["mark"] or ""
    )
    if found["mark"] == "X":
        printed.usage = "not used"
    return Entry(printed, brackets=_brackets(row))


def _last_usage(text: str) -> Usage | None:
    """SpecBuilder's last column, after references to notes such as "N1/020"."""
    return usage_of(re.sub(r"(?<!\S)(?:[NCnc]\d[\w/,]*|[>\d]+)", "", text))


def _brackets(row: Row) -> int:
    rules = sorted({round(x) for x in row.rules if x > row.cells[-1].left}, reverse=True)
    count = min(len(rules), 1)
    for outer, inner in pairwise(rules):
        if outer - inner > _BRACKET_GAP:
            break
        count += outer - inner > 2  # or else it is one line, drawn twice
    return count


def _is_rest_of_name(row: Row, above: Row) -> bool:
    under = any(abs(cell.left - row.left) < 4 for cell in above.cells[1:]) or len(above.cells) == 1
    return bool(row.page) and under and row.measured and is_title(row.cells[0].text) and not row.cells[0].bold
