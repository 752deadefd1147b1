"""Read a PDF's text layer. A PDF holds only letters at positions, so words, cells and rows come from their geometry."""

import ctypes
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

import pypdfium2
import pypdfium2.raw as pdfium

from graybox.importing import limits
from graybox.importing.errors import DocumentError
from graybox.importing.limits import Progress
from graybox.importing.printed import Location
from graybox.importing.readers.pdf_drawing import Box, Drawing, drawing_of, upright
from graybox.importing.readers.rows import LOCKED, Cell, Document, Row, tidy

# As shares of the font's size.
_WORD_GAP = 0.18
_CELL_GAP = 0.8
_SAME_LINE = 0.46
_PARAGRAPH_GAP = 1.7
# PDFium gives these for a hyphen at the end of a line.
_BREAKING_HYPHENS = (0x02, 0xFFFE)


@dataclass(slots=True)
class _Word:
    text: str
    left: float
    right: float
    baseline: float
    size: float
    # Of its first character, in the page's text.
    index: int


@contextmanager
def opened(data: bytes) -> Iterator[pypdfium2.PdfDocument]:
    try:
        with closing(pypdfium2.PdfDocument(data)) as pdf:
            yield pdf
    except pypdfium2.PdfiumError as error:
        if error.err_code in (pdfium.FPDF_ERR_PASSWORD, pdfium.FPDF_ERR_SECURITY):
            raise DocumentError(LOCKED) from None
        raise DocumentError("The PDF is damaged or incomplete. Download or save it again.") from None


def read_pdf(data: bytes, progress: Progress) -> Document:
    document = Document([], wrapped=True)
    with opened(data) as pdf:
        pages = len(pdf)
        if pages > limits.MAX_PAGES:
            raise DocumentError(
                f"The PDF has {pages:,} pages, and the limit is {limits.MAX_PAGES:,}. Split it, and import each part."
            )
        for number in range(1, pages + 1):
            with closing(pdf[number - 1]) as page:
                _read_page(page, number, document)
            progress(number, pages)
            if len(document.rows) > limits.MAX_ROWS:
                break
    if not document.rows or len(document.scanned_pages) == pages:
        raise DocumentError(
            "The PDF has no text to read: it is probably a scan. Ask its publisher for the original file, "
            "or run it through text recognition (OCR) first."
        )
    return document


def _read_page(page: pypdfium2.PdfPage, number: int, document: Document) -> None:
    with closing(page.get_textpage()) as text_page:
        text = text_page.raw
        turns = _quarter_turns(text)
        paper = upright(Box(*page.get_bbox()), turns)
        drawing = drawing_of(page, turns, paper)
        lines = _lines(_words(text, turns))
        if drawing.has_picture and sum(map(len, lines)) < 3:
            document.scanned_pages.append(number)
        above: _Word | None = None
        for words in lines:
            first = min(words, key=lambda word: word.size)
            middle = first.baseline + first.size / 4
            if cells := _cells(words, text, drawing, middle):
                row = Row(cells, Location("page", number), page=number, rules=drawing.rules_at(middle))
                row.depth = (paper.top - middle) / max(paper.top - paper.bottom, 1)
                row.spaced = above is not None and above.baseline - first.baseline > _PARAGRAPH_GAP * first.size
                document.rows.append(row)
                above = first


def _angle_and_size(text: pdfium.FPDF_TEXTPAGE, index: int) -> tuple[float, float]:
    """The direction of a character's baseline, in quarter turns anticlockwise, and its font's size on the page."""
    matrix = pdfium.FS_MATRIX()
    pdfium.FPDFText_GetMatrix(text, index, matrix)
    size = abs(pdfium.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
    return math.atan2(matrix.b, matrix.a) / (math.pi / 2), max(size, 1)


def _quarter_turns(text: pdfium.FPDF_TEXTPAGE) -> int:
    """How most of the text is turned, as on a landscape page."""
    count = pdfium.FPDFText_CountChars(text)
    sample = [index for index in range(0, count, count // 40 + 1) if not pdfium.FPDFText_IsGenerated(text, index)]
    turns = Counter(round(_angle_and_size(text, index)[0]) % 4 for index in sample)
    return turns.most_common(1)[0][0] if turns else 0


def _words(text: pdfium.FPDF_TEXTPAGE, turns: int) -> list[_Word]:
    """This loop sees every letter of the document, so it asks PDFium as little as it can."""
    words: list[_Word] = []
    word: _Word | None = None
    rectangle, last_bottom, baseline = pdfium.FS_RECTF(), math.nan, 0.0
    for index in range(pdfium.FPDFText_CountChars(text)):
        code = pdfium.FPDFText_GetUnicode(text, index)
        character = "-" if code in _BREAKING_HYPHENS else chr(min(code, 0x10FFFF))
        if character.isspace():
            # PDFium adds spaces of its own, some of them inside words. The geometry decides those.
            if not pdfium.FPDFText_IsGenerated(text, index):
                word = None
            continue
        pdfium.FPDFText_GetLooseCharBox(text, index, rectangle)
        left, bottom, right = rectangle.left, rectangle.bottom, rectangle.right
        if turns:
            left, bottom, right, _ = upright(Box(left, bottom, right, rectangle.top), turns)
        if bottom != last_bottom:
            baseline, last_bottom = _baseline(text, index, turns), bottom
        if word and abs(baseline - word.baseline) < word.size / 2 and -1 < (left - word.right) / word.size < _WORD_GAP:
            word.text += character
            word.right = max(word.right, right)
            continue
        angle, size = _angle_and_size(text, index)
        word = _Word(character, left, right, baseline, size, index)
        # Text at another angle is a watermark, or a stamp in the margin.
        if abs((angle - turns + 2) % 4 - 2) < 0.1:
            words.append(word)
    return words


def _baseline(text: pdfium.FPDF_TEXTPAGE, index: int, turns: int) -> float:
    x, y = ctypes.c_double(), ctypes.c_double()
    pdfium.FPDFText_GetCharOrigin(text, index, x, y)
    return upright(Box(x.value, y.value, x.value, y.value), turns).bottom


def _lines(words: list[_Word]) -> list[list[_Word]]:
    lines: list[list[_Word]] = []
    for word in sorted(words, key=lambda word: -word.baseline):
        first = lines[-1][0] if lines else None
        if first and first.baseline - word.baseline <= _SAME_LINE * min(first.size, word.size, 11):
            lines[-1].append(word)
        else:
            lines.append([word])
    return [sorted(line, key=lambda word: word.left) for line in lines]


def _cells(words: list[_Word], text: pdfium.FPDF_TEXTPAGE, drawing: Drawing, middle: float) -> list[Cell]:
    cells: list[Cell] = []
    before: _Word | None = None
    for word in words:
        if before and word.text == before.text and word.left - before.left < 1:
            continue  # printed twice, to look bold
        if len(word.text) == 1 and not word.text.isascii() and "dings" in _font(text, word.index):
            word.text = "•"
        if not (content := tidy(word.text)):
            continue
        gap = (word.left - before.right) / min(word.size, before.size) if before else math.inf
        if before and (gap < _CELL_GAP or before.text == "•"):
            cells[-1].text += f" {content}"
            cells[-1].right = word.right
            cells[-1].bold = cells[-1].bold and _is_bold(text, word.index)
        else:
            shaded = drawing.is_shaded((word.left + word.right) / 2, middle)
            cells.append(Cell(content, word.left, word.right, shaded, _is_bold(text, word.index)))
        before = word
    return cells


def _font(text: pdfium.FPDF_TEXTPAGE, index: int) -> str:
    name = ctypes.create_string_buffer(128)
    pdfium.FPDFText_GetFontInfo(text, index, name, len(name), None)
    return name.value.decode("latin-1").lower()


def _is_bold(text: pdfium.FPDF_TEXTPAGE, index: int) -> bool:
    return "bold" in _font(text, index) or pdfium.FPDFText_GetFontWeight(text, index) == 700
