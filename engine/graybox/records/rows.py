"""Records as a table, with one row for each instance of a chosen loop. A column is headed by its field's path.

What repeats within a row takes one line of its cell for each instance, and a list inside such a list is joined by bars.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from graybox.errors import GrayboxError, suggestion
from graybox.findings import quoted
from graybox.model import Guide
from graybox.records.layout import UNPLACED, ElementField, SegmentField, layout_of
from graybox.records.stream import Record

TRANSACTION, GUIDE = "_transaction", "_guide"
LEADING_COLUMNS = (TRANSACTION, "_control_number", GUIDE, "_valid")
SEPARATORS = ("\n", " | ")
"""For the outer list, and the inner."""
DESCRIPTION = ".description"

Chain = tuple[SegmentField, ...]


class Column(NamedTuple):
    """`chain` leads from the record to the segment that holds the element."""

    chain: Chain
    element: ElementField

    @property
    def heading(self) -> str:
        own = [] if self.chain[-1].plain else [self.element.name or ""]
        return ".".join([*(segment.name for segment in self.chain), *own])


def loop_chain(guide: Guide, loop: str | None) -> Chain | None:
    """From the record down to the loop with that path, if the guide has it."""
    return _loops(layout_of(guide), ()).get(loop.replace("[]", "")) if loop else ()


def unknown_loop(loop: str, guides: Iterable[Guide]) -> GrayboxError:
    known = {path: None for guide in guides for path in _loops(layout_of(guide), ())}
    ends = [path for path, chain in _all_loops(guides) if loop in (chain[-1].name, chain[-1].node.label)]
    advice = f' Did you mean "{ends[0]}"?' if ends else suggestion(loop, known, most_listed=30)
    return GrayboxError(f"There is no loop {quoted(loop)}.{advice}")


def _all_loops(guides: Iterable[Guide]) -> Iterator[tuple[str, Chain]]:
    return (entry for guide in guides for entry in _loops(layout_of(guide), ()).items())


def _loops(segment: SegmentField, chain: Chain) -> dict[str, Chain]:
    found: dict[str, Chain] = {}
    for member in (member for member in segment.members if member.node.is_loop or member.is_list):
        inner = (*chain, member)
        found |= {".".join(step.name for step in inner): inner, **_loops(member, inner)}
    return found


def columns_of(guide: Guide, loop: Chain) -> list[Column]:
    """Without what a cell cannot hold, and without the loop's other variants, which would fill every row."""

    def columns(segment: SegmentField, chain: Chain, lists: int) -> Iterator[Column]:
        for child in segment.children.values():
            if isinstance(child, ElementField):
                yield from [Column(chain, child)] * (lists + child.is_list <= len(SEPARATORS))
            elif child in loop:
                yield from columns(child, (*chain, child), 0)
            elif lists + child.is_list <= len(SEPARATORS) and not (child.is_list and _is_rival(child, loop)):
                yield from columns(child, (*chain, child), lists + child.is_list)

    return list(columns(layout_of(guide), (), 0))


def _is_rival(segment: SegmentField, loop: Chain) -> bool:
    return segment.node.is_loop and any(step.node.slot is segment.node.slot for step in loop)


class Rows:
    """For several guides, the columns are those of them all. A record without the loop still gets one row."""

    def __init__(self, guides: Sequence[Guide], loop: str | None, *, describe: bool = False) -> None:
        chains = {guide: loop_chain(guide, loop) for guide in guides}
        if loop and not any(chains.values()):
            raise unknown_loop(loop, guides)
        self._count = 0
        places: dict[str, int] = {}
        self._plans: dict[str | None, tuple[Chain, list[list[tuple[int, Column, str]]]]] = {}
        for guide, chain in ((guide, chain or ()) for guide, chain in chains.items()):
            levels: list[list[tuple[int, Column, str]]] = [[] for _ in range(len(chain) + 1)]
            for column in columns_of(guide, chain):
                depth = sum(step in chain for step in column.chain)
                parts = {"": "code", DESCRIPTION: "description"} if describe and column.element.codes else {"": ""}
                for ending, part in parts.items():
                    place = places.setdefault(column.heading + ending, len(places) + len(LEADING_COLUMNS))
                    levels[depth].append((place, column, part))
            self._plans[guide.id] = chain, levels
        self.headings = [*LEADING_COLUMNS, *places, UNPLACED]

    def of(self, record: Record) -> Iterator[list[str]]:
        self._count += 1
        result = record.result
        row = [str(self._count), result.control_number, result.guide or "", str(result.valid).lower()]
        row += [""] * (len(self.headings) - len(row))
        chain, levels = self._plans.get(result.guide, ((), [[]]))
        row[-1] = "\n".join(map(_unplaced_text, record.fields.get(UNPLACED, ())))

        def rows(fields: object, depth: int, above: list[str]) -> Iterator[list[str]]:
            cells = above.copy()
            for place, column, part in levels[depth]:
                cells[place] = _cell(fields, column, depth, part, 0)
            inner = fields.get(chain[depth].name) if depth < len(chain) and isinstance(fields, dict) else None
            if inner is None:
                yield cells
                return
            for instance in inner if chain[depth].is_list else [inner]:
                yield from rows(instance, depth + 1, cells)

        return rows(record.fields, 0, row)


def _cell(value: Any, column: Column, depth: int, part: str, lists: int) -> str:  # noqa: ANN401 - JSON
    if depth == len(column.chain):
        value = value if column.chain[-1].plain else value.get(column.element.name)
        repeats = value if isinstance(value, list) else [value]
        cells = [(one.get(part) if part and one else one) or "" for one in repeats]
        return SEPARATORS[lists].join(cells) if len(cells) > 1 else cells[0]
    step = column.chain[depth]
    if (inner := value.get(step.name)) is None:
        return ""
    if not step.is_list:
        return _cell(inner, column, depth + 1, part, lists)
    cells = [_cell(item, column, depth + 1, part, lists + 1) for item in inner]
    return SEPARATORS[lists].join(cells) if any(cells) else ""


def _unplaced_text(entry: dict[str, Any]) -> str:
    return (
        f"{entry['element']}: {entry['value']}"
        if "element" in entry
        else "*".join([entry["segment"], *entry["values"]])
    )
