"""The transaction's structure, and each segment's page: its facts from X12, its gray box and its elements."""

from collections.abc import Iterable, Iterator

from graybox.language import listing
from graybox.model import Scope
from graybox_guides.documents.anchors import anchor
from graybox_guides.documents.blocks import (
    Block,
    Group,
    Paragraph,
    Part,
    Row,
    Run,
    Runs,
    Table,
    plain_row,
    text,
    without_empty_columns,
)
from graybox_guides.documents.codes import element_codes
from graybox_guides.documents.gray_box import gray_box, usage_runs
from graybox_guides.documents.view import View

INDENT = "\xa0" * 4
_LEVELS = (
    "HL01 is unique. HL02 names an earlier HL that is still open. HL04 says whether this level has others under it."
)


def printed_segments(view: View) -> list[Scope]:
    """A segment that the view rules out is listed as not used, but nothing under it is."""
    return [scope for scope in list(view.root.walk())[1:] if not view.is_ruled_out(scope.parent)]


def structure(view: View) -> Table:
    rows, area = [], ""
    for scope in printed_segments(view):
        node = scope.node
        if node.slot.area and node.slot.area != area:
            area = node.slot.area
            rows.append(Row(((), text(area.capitalize(), is_bold=True), (), (), (), ())))
        label = text(_label(scope), "code", is_bold=True, link=f"#{anchor(node.place)}")
        cells = (
            text(node.slot.position),
            (*text(INDENT * min(_depth(scope), 5)), *label, *text(" loop" * node.is_loop, "small")),
            text(node.title, is_bold=node.is_loop),
            text(view.assumed.usage(scope)),
            text("Mandatory" if node.slot.mandatory else "Optional"),
            text(_max_use(scope)),
        )
        rows.append(Row(cells, is_shaded=node.is_loop))
    head = plain_row("Position", "Segment", "Name", "Usage", "X12", "Max use")
    return without_empty_columns(Table(head, tuple(rows), (9, 20, 34, 15, 13, 9)))


def segment(scope: Scope, view: View) -> Part:
    node = scope.node
    blocks = [Paragraph(tuple(_facts(scope, view))), *_x12_notes(scope, view), *gray_box(scope, view)]
    if node.elements and not view.is_ruled_out(scope):
        rows = tuple(_element(inner, view) for inner in scope.elements())
        blocks.append(Table(plain_row("Element", "Name", "Usage", "X12"), rows, (11, 61, 15, 13), "elements"))
    title = (*text(_label(scope), "code"), *text(f" {node.title}"))
    if (
        scope.parent.node.id
        and sum((other.label, other.title) == (node.label, node.title) for other in view.guide.root.family) > 1
    ):
        title += text(f", in the {_label(scope.parent)} loop")
    return Part(title, anchor(node.place), tuple(blocks), kind="segment", depth=_depth(scope))


def _facts(scope: Scope, view: View) -> Iterator[Run]:
    node = scope.node
    facts = {
        "X12 segment": text(_x12_name(node.table.name, node.title)),
        "Position": text(node.slot.position),
        "Level": text(node.slot.area.capitalize()),
        "Loop": text(_label(scope if node.is_loop else scope.parent)),
        "Usage": usage_runs(scope, view),
        "Loop repeat" if node.is_loop else "Max use": text(_max_use(scope)),
    }
    for number, (name, value) in enumerate((name, value) for name, value in facts.items() if value):
        yield Run(f"{f'{INDENT} ' * bool(number)}{name}\xa0\xa0", "small")
        yield from value


def _x12_notes(scope: Scope, view: View) -> Iterator[Block]:
    node = scope.node
    syntax = [note.sentence(node.id) for note in node.table.syntax_notes if _concerns(scope, note.positions)]
    yield from _fact("Purpose", text(node.purpose))
    yield from _fact("Syntax notes", text(" ".join(syntax)))
    yield from _fact("Hierarchy", text(_hierarchy(scope)))
    notes = [note for place in (scope, *scope.elements()) for note in (place.element or node).notes if note.is_semantic]
    for number, block in enumerate(view.notes(notes, "body")):
        if isinstance(block, Paragraph) and block.style == "body":
            yield Paragraph(block.runs, "fact", text("" if number else "Semantic notes", "small"))
        else:
            yield Group("inset", (block,))
    yield from _fact("Rules call it", text(node.label if node.tag else "", "code"))
    yield from _fact("Field", text(view.fields.get(node.place, ""), "id"))


def _fact(name: str, value: Runs) -> list[Paragraph]:
    return [Paragraph(value, "fact", text(name, "small"))] if value else []


def _hierarchy(scope: Scope) -> str:
    if scope.node.id != "HL":
        return ""
    if (parents := scope.node.parents) is None:
        return _LEVELS
    parent = f"Its parent is an {listing(node.label for node in parents)} loop." if parents else "It has no parent."
    return f"{parent} {_LEVELS}"


def _element(scope: Scope, view: View) -> Row:
    element = scope.element
    assert element is not None
    table, place = element.table, anchor(element.place)
    position = int(element.reference.removeprefix(scope.node.id)[:2])
    is_related = any(position in note.positions for note in scope.node.table.syntax_notes)
    size = f" {table.type} {table.min_length}/{table.max_length}" if table.type else ""
    repeats = "" if table.max_use == 1 else f"\nRepeats {table.max_use or '>1'}"
    requirement = (stated := element.statement.x12) and stated.requirement
    in_x12 = f"{table.number} {_x12_name(table.name, element.title)}".strip()
    name = [*text(element.title, is_bold=True), *text(in_x12 and f"  {in_x12}", "small")]
    if field := view.fields.get(element.place):
        name += (Run("\n"), Run(field, "id"))
    cells = (
        text(element.reference, "code", is_bold=True, link=f"#{place}"),
        tuple(name),
        usage_runs(scope, view),
        text(f"{requirement or ('M' if table.mandatory else 'X' if is_related else 'O')}{size}{repeats}"),
    )
    detail = (*gray_box(scope, view), *(() if view.is_ruled_out(scope) else element_codes(scope, view)))
    return Row(cells, detail, anchor=place)


def _x12_name(name: str, title: str) -> str:
    """Empty if the guide's title already says it."""
    return "" if name.casefold() == title.casefold() else name


def _label(scope: Scope) -> str:
    """Without the tag that tells one of its places from another."""
    return "*".join(filter(None, (scope.node.id, scope.node.qualifier)))


def _depth(scope: Scope) -> int:
    return len(scope.chain) - 2


def _max_use(scope: Scope) -> str:
    return str(scope.node.max_use or ">1")


def _concerns(scope: Scope, positions: Iterable[int]) -> bool:
    """A syntax note on elements that the guide does not use tells its reader nothing."""
    return any(f"{scope.node.id}{position:02}" in scope.node.elements for position in positions)
