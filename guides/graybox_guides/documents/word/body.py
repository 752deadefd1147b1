"""Paragraphs, tables, lists and gray boxes in a Word file. Lengths are in twentieths of a point."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from graybox_guides.documents.blocks import (
    Block,
    Blocks,
    Change,
    Group,
    ItemList,
    Paragraph,
    Part,
    Row,
    Table,
    is_long,
)
from graybox_guides.documents.pictures import FIGURE_SIZE
from graybox_guides.documents.word.markup import TAB, paragraph_xml
from graybox_guides.documents.word.runs import RunWriter

_STYLES = {
    "body": "BodyText", "small": "Remark", "title": "ListTitle", "preformatted": "Preformatted", "figure": "Figure",
    "caption": "Caption", "fact": "SegmentFact", "rule": "Rule", "outside": "OutsideRule", "note": "Note",
    "definition": "BodyText", "example": "SegmentExample", "code": "CodeValue", "long-code": "LongCodeValue",
}  # fmt: skip
_TABLE_STYLES = {"plain": "GuideTable", "elements": "GuideTable", "dense": "GuideTable", "grid": "UsageGrid"}
_HANGING = ("fact", "example", "code", "long-code")
_GRAY = '<w:shd w:val="clear" w:color="auto" w:fill="ECEEF1"/>'
_NO_TOP_BORDER = '<w:tcBorders><w:top w:val="nil"/></w:tcBorders>'
_NO_BORDERS = '<w:tcBorders><w:top w:val="nil"/><w:bottom w:val="nil"/></w:tcBorders>'
_NO_BOTTOM_BORDER = '<w:tcBorders><w:bottom w:val="nil"/></w:tcBorders>'
_CELL_MARGINS = 240
_LIST_INDENT, _INSET = 360, 800
_DEEPEST_LIST = 8


class Place(NamedTuple):
    """Where blocks are being written. With `keeps`, each stays on the page of the next."""

    width: int
    indent: int = 0
    level: int = -1
    keeps: bool = False


class BodyWriter:
    """`lists` gathers each list's level and first number, by which numbering.xml defines it."""

    def __init__(self, runs: RunWriter, first_list: int) -> None:
        self._runs, self._first_list = runs, first_list
        self.lists: list[tuple[int, int | None]] = []

    def part(self, part: Part, level: int, width: int) -> str:
        title = self._runs.bookmarked(part.anchor, self._runs.runs(part.title))
        style = "SegmentHeading" if part.kind == "segment" else f"Heading{level}"
        facts = next((at for at, block in enumerate(part.blocks) if not isinstance(block, Paragraph)), 0)
        facts *= part.kind == "segment"
        return "".join(
            (
                paragraph_xml(style, title, self._mark(part.change)),
                self.blocks(part.blocks[:facts], Place(width, keeps=True)),
                self.blocks(part.blocks[facts:], Place(width)),
                *(self.part(inner, level + 1, width) for inner in part.parts),
            )
        )

    def blocks(self, blocks: Blocks, place: Place) -> str:
        return "".join(self._block(block, place) for block in blocks)

    def _block(self, block: Block, place: Place) -> str:
        match block:
            case Paragraph():
                return self._paragraph(block, place)
            case Table():
                return self._table(block, place)
            case ItemList():
                return "".join(self._list(block, place))
            case Group(kind="box"):
                width = place.width - place.indent
                cell = _cell(width, self._inside(block.blocks, width))
                row = self._row_xml(cell, block.change, is_whole=not is_long([block]))
                return self._table_xml("GrayBox", [width], row, place, block.change)
            case Group():
                return self.blocks(block.blocks, place._replace(indent=place.indent + _INSET * (block.kind == "inset")))

    def _paragraph(self, paragraph: Paragraph, place: Place, number: int = 0) -> str:
        """With `number`, it starts an item of that list."""
        style = f"Heading{paragraph.depth}" if paragraph.style == "heading" else _STYLES[paragraph.style]
        properties = "<w:keepNext/>" * place.keeps
        indent = place.indent + (0 if paragraph.style == "heading" else paragraph.depth * _LIST_INDENT)
        if number:
            style = "ListParagraph"
            properties += f'<w:numPr><w:ilvl w:val="{place.level}"/><w:numId w:val="{number}"/></w:numPr>'
            properties += f'<w:ind w:left="{indent}" w:hanging="{_LIST_INDENT}"/>'
        elif indent:
            properties += f'<w:ind w:left="{indent}"/>'
        room = max(place.width - indent, 200) / 20, FIGURE_SIZE[1]
        label = self._runs.runs(paragraph.label)
        if paragraph.style in _HANGING:
            label += self._runs.tracked(paragraph.change, TAB)
        content = self._runs.bookmarked(paragraph.anchor, label + self._runs.runs(paragraph.runs, room))
        return paragraph_xml(style, content, properties + self._mark(paragraph.change))

    def _list(self, items: ItemList, outer: Place) -> Iterator[str]:
        place = outer._replace(indent=outer.indent + _LIST_INDENT, level=min(outer.level + 1, _DEEPEST_LIST))
        number = self._first_list + len(self.lists)
        self.lists.append((place.level, items.start))
        for item in items.items:
            first = item[0] if isinstance(item[0], Paragraph) else None
            yield self._paragraph(first or Paragraph((), change=item[0].change), place, number)
            yield self.blocks(item[1:] if first else item, place)

    def _table(self, table: Table, place: Place) -> str:
        whole = 100 if table.kind == "grid" else sum(table.widths)
        widths = [(place.width - place.indent) * share // whole for share in table.widths]
        style = "DenseTableText" if table.kind == "dense" else "TableText"
        rows = [self._row(table.head, widths, "TableHead", keeps=True, is_head=True)] if table.head else []
        for row in table.rows:
            rows.append(self._row(row, widths, style, keeps=bool(row.detail) or table.kind == "grid"))
            rows += self._detail(row, widths)
        return self._table_xml(_TABLE_STYLES[table.kind], widths, "".join(rows), place, table.change)

    def _row(self, row: Row, widths: Sequence[int], style: str, *, keeps: bool, is_head: bool = False) -> str:
        cells = []
        for at, (runs, width) in enumerate(zip(row.cells, widths, strict=True)):
            content = self._runs.runs(runs, (max(width - _CELL_MARGINS, 200) / 20, FIGURE_SIZE[1]))
            content = content if at else self._runs.bookmarked(row.anchor, content)
            text = paragraph_xml(style, content, "<w:keepNext/>" * keeps + self._mark(row.change))
            cells.append(_cell(width, text, _NO_BOTTOM_BORDER * bool(row.detail) + _GRAY * row.is_shaded))
        is_whole = not is_long([run for cell in row.cells for run in cell])
        return self._row_xml("".join(cells), row.change, is_whole=is_whole, is_head=is_head)

    def _detail(self, row: Row, widths: Sequence[int]) -> Iterator[str]:
        """A gray box is a shaded cell of the same table, which is easier to edit than a table within it."""
        boxes = groupby(row.detail, lambda block: id(block) if isinstance(block, Group) and block.kind == "box" else 0)
        sections = [(bool(is_box), tuple(blocks)) for is_box, blocks in boxes]
        for number, (is_box, blocks) in enumerate(sections, start=1):
            changes = {block.change for block in blocks}
            change = changes.pop() if len(changes) == 1 else ""
            inner = blocks[0].blocks if is_box and isinstance(blocks[0], Group) else blocks
            borders, width = _NO_TOP_BORDER if number == len(sections) else _NO_BORDERS, sum(widths[1:])
            span = f'<w:gridSpan w:val="{len(widths) - 1}"/>'
            cells = _cell(widths[0], paragraph_xml("TableText", "", self._mark(change)), borders)
            cells += _cell(width, self._inside(inner, width), span + borders + _GRAY * is_box)
            yield self._row_xml(cells, change, is_whole=not is_long(blocks))

    def _inside(self, blocks: Blocks, width: int) -> str:
        """A cell ends with a paragraph, even an empty one."""
        return self.blocks(blocks, Place(width - _CELL_MARGINS)) or paragraph_xml("TableText", "")

    def _row_xml(self, cells: str, change: Change, *, is_whole: bool, is_head: bool = False) -> str:
        properties = "<w:cantSplit/>" * is_whole + "<w:tblHeader/>" * is_head + self._runs.tracked(change)
        return f"<w:tr><w:trPr>{properties}</w:trPr>{cells}</w:tr>"

    def _table_xml(self, style: str, widths: Sequence[int], rows: str, place: Place, change: Change) -> str:
        """Word joins two tables that touch, so a thin paragraph follows each."""
        grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        return (
            f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
            f'<w:tblInd w:w="{place.indent}" w:type="dxa"/><w:tblLayout w:type="fixed"/></w:tblPr>'
            f"<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>{paragraph_xml('AfterTable', '', self._mark(change))}"
        )

    def _mark(self, change: Change) -> str:
        """That the paragraph itself is added or removed, and not just its words."""
        return change and f"<w:rPr>{self._runs.tracked(change)}</w:rPr>"


def _cell(width: int, content: str, properties: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{properties}</w:tcPr>{content}</w:tc>'
