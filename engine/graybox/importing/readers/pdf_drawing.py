"""What a PDF page draws besides its text: gray boxes, vertical lines and pictures."""

import ctypes
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import pypdfium2
import pypdfium2.raw as pdfium

# In points.
_THICKEST_RULE = 2.5
_SHORTEST = 4
# Brightness, out of 255. What is darker is a line, and what is lighter is the paper.
_DARKEST_SHADE, _LIGHTEST_SHADE = 100, 250
# What is more vivid is a highlighter's mark.
_MOST_VIVID_SHADE = 150
_DEEPEST_FORM = 8


class Box(NamedTuple):
    """In points, with y running up the page."""

    left: float
    bottom: float
    right: float
    top: float


def upright(box: Box, turns: int) -> Box:
    """The box as seen once the page is turned clockwise by so many quarters."""
    for _ in range(turns):
        box = Box(box.bottom, -box.right, box.top, -box.left)
    return box


@dataclass
class Drawing:
    shades: list[Box] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    has_picture: bool = False

    def is_shaded(self, x: float, y: float) -> bool:
        return any(bottom <= y <= top and left <= x <= right for left, bottom, right, top in self.shades)

    def rules_at(self, y: float) -> tuple[float, ...]:
        return tuple(sorted((left + right) / 2 for left, bottom, right, top in self.rules if bottom <= y <= top))


def drawing_of(page: pypdfium2.PdfPage, turns: int, paper: Box) -> Drawing:
    drawing = Drawing()
    count = pdfium.FPDFPage_CountObjects(page.raw)
    objects = [pdfium.FPDFPage_GetObject(page.raw, index) for index in range(count)]
    edges = [ctypes.c_float() for _ in range(4)]
    for drawn, kind, matrix in _flattened(objects, pypdfium2.PdfMatrix(), 0):
        if kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            drawing.has_picture = True
        elif kind == pdfium.FPDF_PAGEOBJ_PATH and pdfium.FPDFPageObj_GetBounds(drawn, *edges):
            box = upright(Box(*matrix.on_rect(*(edge.value for edge in edges))), turns)
            if not _SHORTEST < box.top - box.bottom < 0.9 * (paper.top - paper.bottom):
                continue
            filled, brightness = _paint(drawn)
            if box.right - box.left <= _THICKEST_RULE:
                if brightness < _DARKEST_SHADE:
                    drawing.rules.append(box)
            elif filled and _DARKEST_SHADE <= brightness <= _LIGHTEST_SHADE:
                drawing.shades.append(box)
    return drawing


def _flattened(
    objects: list[pdfium.FPDF_PAGEOBJECT], matrix: pypdfium2.PdfMatrix, depth: int
) -> Iterator[tuple[pdfium.FPDF_PAGEOBJECT, int, pypdfium2.PdfMatrix]]:
    """Each object with its kind, and the matrix that takes its bounds to the page. A form is a group of objects."""
    for drawn in objects:
        kind = pdfium.FPDFPageObj_GetType(drawn)
        if kind != pdfium.FPDF_PAGEOBJ_FORM:
            yield drawn, kind, matrix
        elif depth < _DEEPEST_FORM:
            own = pdfium.FS_MATRIX()
            pdfium.FPDFPageObj_GetMatrix(drawn, own)
            inner = [pdfium.FPDFFormObj_GetObject(drawn, n) for n in range(pdfium.FPDFFormObj_CountObjects(drawn))]
            yield from _flattened(inner, pypdfium2.PdfMatrix.from_raw(own).multiply(matrix), depth + 1)


def _paint(path: pdfium.FPDF_PAGEOBJECT) -> tuple[bool, float]:
    """Whether the path is filled with a soft colour, and the brightness of its fill, or else of its stroke."""
    fill, stroke = ctypes.c_int(), ctypes.c_int()
    pdfium.FPDFPath_GetDrawMode(path, fill, stroke)
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    colour_of = pdfium.FPDFPageObj_GetFillColor if fill.value else pdfium.FPDFPageObj_GetStrokeColor
    colour_of(path, red, green, blue, alpha)
    colour = (red.value, green.value, blue.value)
    return bool(fill.value) and max(colour) - min(colour) < _MOST_VIVID_SHADE, sum(colour) / 3
