"""The data dictionary: each field against each main situation."""

from collections.abc import Iterator

from graybox.model import Assumption, Guide, Scope, main_situations
from graybox_guides.documents.anchors import anchor
from graybox_guides.documents.blocks import Part, Row, Table, paragraph, plain_row, text
from graybox_guides.documents.view import View, capital

_MOST_CONTEXT_COLUMNS = 6
_MOST_ON_AN_UPRIGHT_PAGE = 3
_MOST_IN_A_TABLE = 9
_MOST_IN_FULL = 6
_SHORT = {"Recommended": "Recomm.", "Discouraged": "Discour."}


def dictionary_part(view: View) -> Part:
    """More situations than fit across the page go on to another table."""
    columns = list(_columns(view.guide, view.assumed).items())
    lead = "An element's usage holds when its segment is sent. Where it is conditional, the gray box says when."
    tables = (
        _table(view, dict(columns[at : at + _MOST_IN_A_TABLE])) for at in range(0, len(columns), _MOST_IN_A_TABLE)
    )
    is_wide = len(columns) > _MOST_ON_AN_UPRIGHT_PAGE
    return Part(text("Data dictionary"), "dictionary", (paragraph(lead), *tables), kind="wide" if is_wide else "")


def spreadsheet_rows(view: View) -> list[list[str]]:
    columns = _columns(view.guide, view.assumed)
    rows = [["Loop", "Segment", "Element", "Name", "X12 type and length", *map(capital, columns), "Field"]]
    for place in _places(view):
        node, element = place.node, place.element
        loop = node.label if node.is_loop else place.chain[-2].label
        names = [loop, node.label, element.reference if element else "", (element or node).title, _size(place)]
        rows.append([*names, *(each.usage(place) for each in columns.values()), view.fields.get(place.place, "")])
    return rows


def _table(view: View, columns: dict[str, Assumption]) -> Table:
    rows, is_crowded = [], len(columns) > _MOST_IN_FULL
    words = _SHORT if is_crowded else {}
    for place in _places(view):
        node, element = place.node, place.element
        if element:
            reference = text(f"\xa0{element.reference}", "code")
        else:
            reference = text(node.label, "code", is_bold=True, link=f"#{anchor(node.place)}")
        name = text((element or node).title, is_bold=not element)
        field = text(view.fields.get(place.place, "").rpartition(".")[2], "id")
        found = (column.usage(place) for column in columns.values())
        usages = (text(words.get(usage, usage), is_bold=usage == "Required") for usage in found)
        rows.append(Row((reference, (*name, *text(" "), *field), text(_size(place)), *usages), is_shaded=not element))
    head = plain_row("Reference", "Name and field", "X12", *map(capital, columns))
    widths = (52, 130, 44, *[52] * len(columns)) if is_crowded else (58, 190, 46, *[66] * len(columns))
    return Table(head, tuple(rows), widths, "dense")


def _places(view: View) -> Iterator[Scope]:
    return (place for place in view.root.places() if place.node.id)


def _size(place: Scope) -> str:
    table = place.element.table if place.element else None
    return f"{table.type} {table.min_length}/{table.max_length}" if table and table.type else ""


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
