"""Write lines of boxes as PDF, DOCX, RTF or text, for the importer's tests and benchmark to read."""

import textwrap
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import BytesIO
from itertools import zip_longest
from typing import Any

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt

# In points. The PDF is set in Courier, whose letters are all 0.6 of its size wide.
_FONT_SIZE, _LETTER, _LEADING = 8, 4.8, 11
_MARGIN, _TOP, _BOTTOM = 50, 720, 72
_BRACKET_EDGE, _BRACKET_GAP, _MOST_BRACKETS = 520, 5, 5


@dataclass
class Box:
    """A table's cell. A line break in its text starts a paragraph."""

    left: int
    width: int
    text: str
    shaded: bool = False
    bold: bool = False


@dataclass
class Line:
    boxes: list[Box] = field(default_factory=list)
    # How many loops' brackets stand at its right.
    brackets: int = 0
    starts_page: bool = False


def _wrapped(line: Line) -> Iterator[list[tuple[Box, str]]]:
    columns = [
        [part for text in box.text.split("\n") for part in textwrap.wrap(text, int((box.width - 6) / _LETTER)) or [""]]
        for box in line.boxes
    ]
    for texts in zip_longest(*columns, fillvalue=""):
        yield list(zip(line.boxes, texts, strict=True))


def _pages(lines: list[Line]) -> list[list[tuple[list[tuple[Box, str]], int]]]:
    pages: list[list[tuple[list[tuple[Box, str]], int]]] = [[]]
    for line in lines:
        for number, texts in enumerate(list(_wrapped(line)) or [[]]):
            if pages[-1] and ((line.starts_page and not number) or len(pages[-1]) * _LEADING > _TOP - _BOTTOM):
                pages.append([])
            pages[-1].append((texts, line.brackets))
    return pages


def as_text(lines: list[Line], head: str = "") -> bytes:
    """With its columns lined up by spaces, and a form feed after each page."""
    out = []
    for number, page in enumerate(_pages(lines), 1):
        out += [f"{head:<90}Page {number}", ""]
        for texts, _ in page:
            row = ""
            for box, text in texts:
                row = (row + "  " if row else "").ljust(int(box.left / _LETTER)) + text if text else row
            out.append(row)
        out[-1] += "\n\f"
    return "\n".join(out).encode()


def as_pdf(lines: list[Line], head: str = "") -> bytes:
    def show(x: float, y: float, text: str, bold: bool = False) -> str:
        escaped = text.replace("\\", "\\\\").replace("(", "\\(").replace(")", "\\)")
        return f"BT /F{int(bold)} {_FONT_SIZE} Tf {_MARGIN + x} {y} Td ({escaped}) Tj ET"

    streams = []
    for number, page in enumerate(_pages(lines), 1):
        marks = [show(0, 750, head), show(240, 40, f"Page {number}")]
        for index, (texts, brackets) in enumerate(page):
            y = _TOP - index * _LEADING
            for box, text in texts:
                marks += [f"0.8 g {_MARGIN + box.left} {y - 3} {box.width} {_LEADING} re f 0 g"] * box.shaded
                marks += [show(box.left, y, text, box.bold)] * bool(text)
            for depth in range(brackets):
                marks.append(f"{_MARGIN + _BRACKET_EDGE - depth * _BRACKET_GAP} {y - 3} 0.7 {_LEADING} re f")
        streams.append("\n".join(marks))
    return pdf_of(streams)


def pdf_of(streams: list[str]) -> bytes:
    """A page for each stream of PDF's drawing commands. /F0 is the plain font, and /F1 the bold."""
    kids = " ".join(f"{5 + 2 * n} 0 R" for n in range(len(streams)))
    fonts = [
        f"<</Type/Font/Subtype/Type1/BaseFont/{name}/Encoding/WinAnsiEncoding>>" for name in ("Courier", "Courier-Bold")
    ]
    start = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Count {len(streams)}/Kids[{kids}]>>", *fonts]
    objects = [text.encode() for text in start]
    for stream in streams:
        packed = zlib.compress(stream.encode("cp1252", "replace"))
        page = b"/Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Resources<</Font<</F0 3 0 R/F1 4 0 R>>>>"
        objects.append(b"<<%b/Contents %d 0 R>>" % (page, len(objects) + 2))
        objects.append(b"<</Length %d/Filter/FlateDecode>>stream\n%b\nendstream" % (len(packed), packed))
    out, index = bytearray(b"%PDF-1.4\n"), b"0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        index += b"%010d 00000 n \n" % len(out)
        out += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    count = len(objects) + 1
    return bytes(out) + b"xref\n0 %d\n%btrailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF" % (
        count, index, count, len(out),
    )  # fmt: skip


def _cells(line: Line) -> Iterator[tuple[Box, bool]]:
    """The line as a table's row with no gaps: each cell, and whether it has a border at its right."""
    edge = 0
    narrow = [Box(_BRACKET_EDGE - _BRACKET_GAP * n, _BRACKET_GAP, "") for n in range(_MOST_BRACKETS, 0, -1)]
    for box in [*line.boxes, *(narrow if line.brackets else ())]:
        if box.left > edge:
            yield Box(edge, box.left - edge, ""), False
        yield box, any(box is bracket for bracket in narrow[_MOST_BRACKETS - line.brackets :])
        edge = box.left + box.width


def as_rtf(lines: list[Line], head: str = "") -> bytes:
    def escaped(text: str) -> str:
        plain = text.replace("\\", "\\\\").replace("{", "\\{").replace("}", "\\}").replace("\n", "\\par ")
        return "".join(letter if letter.isascii() else f"\\u{ord(letter)}?" for letter in plain)

    out = [rf"{{\rtf1\ansi\margl1000\margr600{{\fonttbl{{\f0 Times New Roman;}}}}{{\header {escaped(head)}\par}}\fs18"]
    for line in lines:
        out += [r"\pard\page\par"] * line.starts_page
        cells = list(_cells(line))
        if not cells:
            out.append(r"\pard\par")
            continue
        out.append(r"\trowd")
        for box, bordered in cells:
            look = r"\clshdng2000" * box.shaded + r"\clbrdrr\brdrs\brdrw10" * bordered
            out.append(rf"{look}\cellx{(box.left + box.width) * 20}")
        out += [rf"\pard\intbl{{\b{int(box.bold)} {escaped(box.text)}}}\cell" for box, _ in cells]
        out.append(r"\row")
    return "\n".join([*out, r"\pard\par}"]).encode()


def as_docx(lines: list[Line], head: str = "") -> bytes:
    """Each line is a table of its own, as in the files that EDISIM writes."""
    word: Any = docx.Document()
    word.styles["Normal"].font.name, word.styles["Normal"].font.size = "Times New Roman", Pt(9)
    word.styles["Normal"].paragraph_format.space_after = 0
    section = word.sections[0]
    section.header.paragraphs[0].text = head
    section.left_margin, section.right_margin = Pt(_MARGIN), Pt(30)
    for line in lines:
        blocks = ['<w:p {}><w:r><w:br w:type="page"/></w:r></w:p>'] * line.starts_page
        for block in [*blocks, _docx_table(line) if line.boxes else "<w:p {}/>"]:
            word.element.body[-1].addprevious(parse_xml(block.replace("{}", nsdecls("w"), 1)))
    file = BytesIO()
    word.save(file)
    return file.getvalue()


def _docx_table(line: Line) -> str:
    grid, row = "", ""
    for box, bordered in _cells(line):
        grid += f'<w:gridCol w:w="{box.width * 20}"/>'
        row += f'<w:tc><w:tcPr><w:tcW w:w="{box.width * 20}" w:type="dxa"/>'
        row += '<w:tcBorders><w:right w:val="single" w:sz="4"/></w:tcBorders>' * bordered
        row += '<w:shd w:val="pct20" w:color="auto" w:fill="auto"/>' * box.shaded + "</w:tcPr>"
        for text in box.text.replace("&", "&amp;").replace("<", "&lt;").split("\n"):
            row += f"<w:p><w:r><w:rPr>{'<w:b/>' * box.bold}</w:rPr><w:t>{text}</w:t></w:r></w:p>"
        row += "</w:tc>"
    look = '<w:tblLayout w:type="fixed"/><w:tblCellMar><w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/>'
    return (
        f"<w:tbl {{}}><w:tblPr>{look}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid><w:tr>{row}</w:tr></w:tbl>"
    )
