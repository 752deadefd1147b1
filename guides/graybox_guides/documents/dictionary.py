"""The data dictionary: each field against each main situation."""

from dataclasses import dataclass

from graybox.model import Assumption, Guide, Scope, main_situations
from graybox_guides.documents.sections import anchor

_MOST_CONTEXT_COLUMNS = 6


@dataclass(frozen=True)
class DictionaryRow:
    """A segment's row has no `element`. An element's usage holds when its segment is sent."""

    anchor: str
    loop: str
    segment: str
    element: str
    title: str
    size: str
    usages: tuple[str, ...]


@dataclass(frozen=True)
class Dictionary:
    columns: tuple[str, ...]
    rows: tuple[DictionaryRow, ...]


def dictionary(guide: Guide, assumed: Assumption) -> Dictionary:
    columns = _columns(guide, assumed)
    rows = []
    for scope in list(Scope.of(guide).walk())[1:]:
        for place in (scope, *scope.elements()):
            node, element = place.node, place.element
            table = element.table if element else None
            rows.append(
                DictionaryRow(
                    anchor=anchor((element or node).place),
                    loop=node.label if node.is_loop else scope.chain[-2].label,
                    segment=node.label,
                    element=element.reference if element else "",
                    title=(element or node).title,
                    size=f"{table.type} {table.min_length}/{table.max_length}" if table and table.type else "",
                    usages=tuple(column.usage(place) for column in columns.values()),
                )
            )
    return Dictionary(tuple(title[:1].upper() + title[1:] for title in columns), tuple(rows))


def _columns(guide: Guide, assumed: Assumption) -> dict[str, Assumption]:
    """A guide without situations is set against the values of its context instead."""
    given = assumed.context
    columns = {
        situation.title.removeprefix("an ").removeprefix("a "): Assumption(guide, given, situation.name.text)
        for situation in ([] if assumed.situation else main_situations(guide))
    }
    if columns and not any(situation.is_main for situation in main_situations(guide)):
        columns = {"in general": assumed, **columns}  # these may not cover every case
    key = next((key for key in guide.context_keys.values() if key.name not in given), None)
    if not (columns or assumed.situation) and key and len(key.choices) <= _MOST_CONTEXT_COLUMNS:
        columns = {f"{key.name} {value}": Assumption(guide, {**given, key.name: value}) for value in key.choices}
    return {title: column for title, column in columns.items() if column.can_hold} or {"usage": assumed}


def spreadsheet_rows(table: Dictionary) -> list[list[str]]:
    rows = [[row.loop, row.segment, row.element, row.title, row.size, *row.usages] for row in table.rows]
    return [["Loop", "Segment", "Element", "Name", "X12 type and length", *table.columns], *rows]
