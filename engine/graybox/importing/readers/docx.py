"""Read a DOCX file as it would be with its tracked changes accepted. Hidden and struck-out text is left out.

python-docx opens the package. Its paragraphs leave insertions out, so the XML is walked here.
"""

import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import Any
from zipfile import BadZipFile, ZipFile

import docx
from docx.opc.exceptions import OpcError

from graybox.importing import limits
from graybox.importing.errors import DocumentError
from graybox.importing.limits import Progress
from graybox.importing.readers.rows import LOCKED, Document
from graybox.importing.readers.word import (
    DEEPEST_TABLE,
    TWIPS_IN_A_POINT,
    Block,
    TableCell,
    TableRow,
    WordParagraph,
    is_shade,
    rows_of,
)

# An element of lxml, which has no types.
Xml = Any

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
# A fallback repeats a drawing for older programs.
_LEFT_OUT = {f"{_W}del", f"{_W}moveFrom", "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"}
_CHARACTERS = {f"{_W}tab": "\t", f"{_W}ptab": "\t", f"{_W}br": "\n", f"{_W}cr": "\n", f"{_W}noBreakHyphen": "-"}
# lxml's error for bad XML is a SyntaxError.
_DAMAGE = (BadZipFile, zlib.error, OpcError, SyntaxError, EOFError, LookupError, ValueError, AttributeError, TypeError)


def read_docx(data: bytes, progress: Progress) -> Document:
    try:
        _check_archive(data)
        word = docx.Document(BytesIO(data))
        body, styles = word.element.body, word.styles.element
        related = [relation for relation in word.part.rels.values() if relation.reltype.endswith(("header", "footer"))]
        margins = [relation.target_part.element for relation in related]
    except (*_DAMAGE, NotImplementedError, OSError) as error:
        raise DocumentError("The Word file is damaged or incomplete. Open it in Word, and save it again.") from error
    reader = _Reader({style.get(f"{_W}styleId"): style for style in styles.iter(f"{_W}style")})
    rows = rows_of(reader.blocks(body, 0))
    progress(1, 1)
    return Document(rows, [row.text for margin in margins for row in rows_of(reader.blocks(margin, 0))])


def _check_archive(data: bytes) -> None:
    with ZipFile(BytesIO(data)) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("word/") for part in parts):
        raise DocumentError("The file is a ZIP archive, but not a Word document. Import a PDF, DOCX, RTF or text file.")
    if any(part.flag_bits & 1 for part in parts):
        raise DocumentError(LOCKED)
    # zipfile reads no more of a part than the size that it declares.
    if sum(part.file_size for part in parts) > limits.MAX_UNPACKED_BYTES:
        raise DocumentError(
            f"The Word file unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB. "
            "Remove its pictures, or split it."
        )


class _Reader:
    def __init__(self, styles: dict[str, Xml]) -> None:
        self._styles = styles

    def blocks(self, container: Xml, depth: int) -> Iterator[Block]:
        carried = ""
        for child in _within(container, "p", "tbl"):
            if child.tag == f"{_W}tbl":
                yield from self._table(child, depth) if depth < DEEPEST_TABLE else ()
                continue
            paragraph = self._paragraph(child)
            paragraph.text = carried + paragraph.text
            # When a paragraph's mark is deleted, its text runs on into the next.
            if any(_find(child, "pPr", "rPr", change) is not None for change in ("del", "moveFrom")):
                carried = paragraph.text
                continue
            carried = ""
            yield paragraph
            for text_box in _within(child, "txbxContent"):
                yield from self.blocks(text_box, depth + 1)
        if carried:
            yield WordParagraph(carried)

    def _paragraph(self, xml: Xml) -> WordParagraph:
        paragraph = WordParagraph()
        formats = self._formats(xml)
        style_is_bold = any(_is_on(_find(style, "rPr", "b")) for style in formats[1:])
        bold = []
        for run in _within(xml, "r"):
            if not any(_is_on(_find(run, "rPr", hiding)) for hiding in ("vanish", "strike", "dstrike")):
                text = "".join(c.text or "" if c.tag == f"{_W}t" else _CHARACTERS.get(c.tag, "") for c in run)
                paragraph.text += text
                if text.strip():
                    own = _find(run, "rPr", "b")
                    bold.append(style_is_bold if own is None else _is_on(own))
        paragraph.bold = all(bold)
        for properties in reversed([_find(owner, "pPr") for owner in formats]):
            if (indent := _find(properties, "ind")) is not None:
                paragraph.indent = _points(indent, "left") or _points(indent, "start")
                paragraph.first_line_indent = _points(indent, "firstLine") - _points(indent, "hanging")
            if (shading := _find(properties, "shd")) is not None:
                paragraph.shaded = _is_shaded(shading)
            for stop in _within(_find(properties, "tabs"), "tab"):
                if (kind := stop.get(f"{_W}val")) != "clear":
                    paragraph.tab_stops.append((_points(stop, "pos"), kind in ("right", "end")))
        return paragraph

    def _formats(self, paragraph: Xml) -> list[Xml]:
        """The paragraph, then its style, then the styles that this is based on."""
        formats, link = [paragraph], _find(paragraph, "pPr", "pStyle")
        while link is not None and (style := self._styles.get(link.get(f"{_W}val"))) is not None:
            if style in formats:
                break
            formats.append(style)
            link = _find(style, "basedOn")
        return formats

    def _table(self, table: Xml, depth: int) -> Iterator[TableRow]:
        grid = [_points(column, "w") for column in _within(_find(table, "tblGrid"), "gridCol")]
        for row in _within(table, "tr"):
            if _find(row, "trPr", "del") is not None:
                continue
            column = _number(_find(row, "trPr", "gridBefore"), "val")
            x = _points(_find(table, "tblPr", "tblInd"), "w") + sum(grid[:column])
            cells = []
            for cell in _within(row, "tc"):
                properties = _find(cell, "tcPr")
                span = _number(_find(properties, "gridSpan"), "val") or 1
                width = sum(grid[column : column + span]) or _points(_find(properties, "tcW"), "w") or 72
                borders = _find(properties, "tcBorders")
                shaded = _is_shaded(_find(properties, "shd"))
                sides = _is_drawn(borders, "left", "start"), _is_drawn(borders, "right", "end")
                cells.append(TableCell(x, x + width, shaded, *sides, list(self.blocks(cell, depth + 1))))
                column, x = column + span, x + width
            yield TableRow(cells)


def _within(xml: Xml, *names: str) -> Iterator[Xml]:
    """The nearest descendants with these names. Insertions, links and content controls wrap what they hold."""
    tags = [_W + name for name in names]
    for child in () if xml is None else xml:
        if child.tag in tags:
            yield child
        elif child.tag not in _LEFT_OUT:
            yield from _within(child, *names)


def _find(xml: Xml, *path: str) -> Xml:
    for name in path:
        xml = None if xml is None else next(xml.iterchildren(_W + name), None)
    return xml


def _number(xml: Xml, attribute: str) -> int:
    try:
        return 0 if xml is None else int(float(xml.get(_W + attribute, 0)))
    except (ValueError, OverflowError):
        return 0


def _points(xml: Xml, attribute: str) -> float:
    return _number(xml, attribute) / TWIPS_IN_A_POINT


def _is_on(switch: Xml) -> bool:
    return switch is not None and switch.get(f"{_W}val") not in ("0", "false", "off")


def _is_drawn(borders: Xml, *sides: str) -> bool:
    return any(border.get(f"{_W}val") not in ("nil", "none") for border in _within(borders, *sides))


def _is_shaded(shading: Xml) -> bool:
    if shading is None:
        return False
    if shading.get(f"{_W}val", "").startswith("pct"):
        return True
    try:
        red, green, blue = bytes.fromhex(shading.get(f"{_W}fill", ""))
    except ValueError:  # "auto"
        return False
    return is_shade((red, green, blue))
