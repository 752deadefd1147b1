"""Read a segment page's element table, in either layout."""

import re
from collections import Counter
from dataclasses import replace

from graybox.importing.layouts.codes import ElementBody, Style
from graybox.importing.layouts.element_rows import (
    ElementRow,
    element_row,
    is_column_heads,
    is_head_word,
    read_attributes,
)
from graybox.importing.layouts.paragraphs import join, with_cells
from graybox.importing.layouts.vocabulary import is_title, usage_of
from graybox.importing.printed import Element, Paragraph, Segment
from graybox.importing.readers import Cell, Row

_UNNAMED_COMPONENT = re.compile(r"(\d{1,4}) [A-Z]")
# Attributes, or a reference and a number, in what could not be read as an element's row.
_LOST_ROW = re.compile(r"\b(?:AN|ID|DT|TM|N[0O2]|NIO) \d+/\d|^(?:\S+ ){0,2}[A-Z][A-Z0-9]{3,4} \d{2,4} [A-Z]")
_NEAR = 4


def starts_element(row: Row, segment_id: str) -> ElementRow | None:
    """The row as an element's, unless it is prose that starts with a reference, as in "REF02 is required"."""
    found = element_row(row)
    if not found or not found.element.position:
        return None
    element = found.element
    if element.number and (element.max is not None or (found.segment == segment_id and len(row.cells) > 3)):
        return found
    if (
        found.segment not in (segment_id, "")
        or row.shaded
        or (element.name[:1].islower() and not found.mark and not element.max)
    ):
        return None
    numbered = element.number and (element.name or row.columns == "scanned")
    in_columns = len(row.cells) > 2 or (row.columns == "scanned" and is_title(element.name))
    return found if (numbered and in_columns) or element.max is not None or (found.mark and in_columns) else None


def read_elements(segment: Segment, rows: list[Row], style: Style, warnings: list[Paragraph]) -> list[Row]:
    """Gives the segment its elements. Returns the rows that stand outside the table's columns, and are the page's."""
    table = _Table(segment, style, warnings)
    for row in rows:
        if not is_column_heads(row):
            table.take(row)
    table.finish()
    return table.outside


class _Table:
    def __init__(self, segment: Segment, style: Style, warnings: list[Paragraph]) -> None:
        self.outside: list[Row] = []
        self._segment, self._style, self._warnings = segment, style, warnings
        self._bodies: list[ElementBody] = []
        self._is_outside = True
        # A scan may part a reference from its attributes, and put either first.
        self._lone_references: list[int] = []
        self._lone_attributes: ElementBody | None = None

    def take(self, row: Row) -> None:
        if start := starts_element(row, self._segment.id) or self._unnamed_component(row):
            self._start(start)
        elif (self._bodies or not is_head_word(row)) and not self._take_stray_part(row):
            self._segment.partial_elements |= row.columns == "scanned" and bool(_LOST_ROW.search(row.text))
            self._take_under_element(row)

    def _start(self, start: ElementRow) -> None:
        element, lone = start.element, self._lone_attributes
        if lone and lone is self._bodies[-1] and not start.has_attributes:
            _copy_attributes(lone.element, element)
            self._bodies.pop()
        if start.segment not in (self._segment.id, "") and start.row.columns != "scanned":
            self._warn(start.row, f"The {self._segment.id} page lists {start.segment}{element.position:02}.")
        before = self._bodies[-1] if self._bodies else None
        above = self.outside[-1].text if self._is_outside and self.outside and before else ""
        if len(above) < 100 and not above.endswith("."):
            element.heading = above.rstrip(":")
        self._lone_attributes, self._is_outside = None, False
        if not before or (before.element.position, before.start.is_component) != (element.position, start.is_component):
            self._bodies.append(ElementBody(start, self._style))
        elif start.row.columns == "scanned" and before.start.row.text != start.row.text:
            # The scan has copied the reference into the rows of the elements after it.
            before.damaged = self._segment.partial_elements = True
        elif element.heading or before.start.row.text != start.row.text:  # or else a page break made it print again
            self._bodies.append(ElementBody(start, self._style))

    def _unnamed_component(self, row: Row) -> ElementRow | None:
        """Early editions of SpecBuilder print a component with no reference."""
        before = self._bodies[-1].start if self._bodies else None
        number = _UNNAMED_COMPONENT.match(row.text)
        if not (number and before and (before.is_component or before.element.number.startswith("C"))):
            return None
        element = Element(before.element.position + 1 if before.is_component else 1, row.at, number[1])
        element.name = read_attributes(row.text[number.end(1) :], element)
        return ElementRow(element, row, is_component=True) if element.type else None

    def _take_stray_part(self, row: Row) -> bool:
        """Whether the row is a reference or attributes that belong with another row."""
        if row.columns == "scanned" and (lone := re.fullmatch(rf"{self._segment.id}(\d\d)", row.text)):
            self._lone_references.append(int(lone[1]))
            self._segment.partial_elements = True
            return True
        if self._lone_references and row.text.isdigit():
            return True  # their numbers
        element = Element(0, row.at)
        element.name = read_attributes(row.text, element)
        if not (element.type and (element.requirement or row.columns == "scanned")) or row.shaded:
            return False
        current = self._bodies[-1] if self._bodies else None
        if current and current.element.max is None and (current.is_empty or not self._lone_references):
            _copy_attributes(element, current.element)
            current.element.name = join(current.element.name, element.name) if row.measured else current.element.name
        elif (
            current
            and element.max == current.element.max
            and (current.is_empty or element.name == current.element.name)
        ):
            pass  # printed again, after a page break or by a scan
        elif row.columns != "scanned" and element.name:
            return False
        else:
            element.position = self._lone_references.pop(0) if self._lone_references else 0
            self._bodies.append(ElementBody(ElementRow(element, row, self._segment.id), self._style))
            self._lone_attributes, self._is_outside = None if element.position else self._bodies[-1], False
        return True

    def _take_under_element(self, row: Row) -> None:
        body = self._bodies[-1] if self._bodies else None
        if body and body.is_empty and not self._is_outside:
            if not (rest := _after_wrapped_row(body.start, row)):
                return
            row = rest
        # In SpecBuilder, what follows the table has headings of its own, and may hold anything.
        takes_codes = not (self._is_outside and self._style.labels_parts)
        if body and (body.take_list_head(row) or (takes_codes and body.take_code(row))):
            self._is_outside = False
        elif body and not self._stands_outside(row, body):
            self._is_outside = False
            body.take_text(row)
        else:
            self._is_outside = True
            self.outside.append(row)

    def _stands_outside(self, row: Row, body: ElementBody) -> bool:
        if self._is_outside and (self._style.labels_parts or row.continues or not row.measured):
            return True
        if row.measured:
            return row.left < body.start.reference_left + _NEAR
        is_in_column = row.left > 0 or body.start.name_left == 0 or body.lists_codes_at(0)
        return not (is_in_column or row.continues or (body.is_empty and is_title(body.element.name)))

    def _weigh_marks(self) -> None:
        starts = [body.start for body in self._bodies]
        # EDISIM's older editions mark what is not used with an X. If only relational elements have it, it means that.
        marked = [start.element for start in starts if start.mark == "X"]
        for element in marked if any(element.requirement != "X" for element in marked) else ():
            element.usage = "not used"
        # EDISIM marks each mandatory element. In a scan, an M with no mark may have strayed from another row.
        mandatory = [start for start in starts if start.element.requirement == "M" and not start.is_component]
        for start in mandatory[1:] if mandatory and mandatory[0].mark else ():
            if start.row.columns == "scanned" and start.element.position and not start.mark:
                start.element.requirement = None
                reference = f"{self._segment.id}{start.element.position:02}"
                self._warn(start.row, f"{reference} is printed as mandatory, but not marked so. It was left optional.")

    def finish(self) -> None:
        segment = self._segment
        self._weigh_marks()
        for body in self._bodies:
            if warning := body.finish(self._example_values(body.element.position)):
                self._warn(body.start.row, f"{segment.id}{body.element.position:02} {warning}, so any code is allowed.")
            self._place(body.start)
        listed = Counter(element.position for element in segment.elements)
        for element in segment.elements:
            element.heading = element.heading if listed[element.position] > 1 else ""
        segment.elements += [Element(n, segment.at) for n in sorted(self._lone_references - listed.keys()) if n]
        scanned = [body for body in self._bodies if body.start.row.columns == "scanned"]
        if segment.partial_elements or not listed or any(not body.start.has_attributes for body in scanned):
            segment.partial_elements = True
            segment.elements.sort(key=lambda element: element.position)
            self._warnings.append(Paragraph(f"Some of the {segment.id} element table could not be read.", segment.at))

    def _place(self, start: ElementRow) -> None:
        elements, element = self._segment.elements, start.element
        if not element.position:
            self._segment.partial_elements = True
            self._segment.notes += element.notes
            for code in element.codes:
                self._segment.notes += [Paragraph(f"{code.value}\t{code.name}", code.at), *code.notes]
        elif not start.is_component:
            elements.append(element)
        else:
            last = elements[-1] if elements else Element(0, element.at)
            is_its = last.position == start.parent if start.parent else last.type is None and bool(elements)
            if not is_its:  # the composite has no row of its own
                elements.append(Element(start.parent or last.position + 1, element.at, start.composite))
            elements[-1].components.append(element)

    def _example_values(self, position: int) -> set[str]:
        examples = [re.split(r"[*~|^]", example.text) for example in self._segment.examples]
        return {values[position].partition(" (")[0] for values in examples if position < len(values)}

    def _warn(self, row: Row, text: str) -> None:
        self._warnings.append(Paragraph(text, row.at))


def _copy_attributes(source: Element, element: Element) -> None:
    element.requirement, element.type = source.requirement, source.type
    element.min, element.max, element.repeat = source.min, source.max, source.repeat
    element.usage = element.usage or source.usage


def _after_wrapped_row(start: ElementRow, row: Row) -> Row | None:
    """Takes the second line of the element's name or usage from the row under it. Returns the rest, if any is left."""
    if not row.page or not row.measured or row.shaded or row.spaced:
        return row
    element, above = start.element, start.row.cells
    name = next((cell for cell in above if cell.left == start.name_left), above[0])
    columns_left = next((cell.left for cell in above if cell.left > name.left), None)
    cells = list(row.cells)
    if len(above[0].text) > 1 and start.mark and cells[0].right < start.reference_left and len(cells[0].text) < 12:
        cells.pop(0)  # the "Use" of "Must Use"
    if columns_left and cells and cells[-1].left > columns_left and len(cells[-1].text) < 25:
        usage = next((cell for cell in above if cell.left < cells[-1].right and cells[-1].left < cell.right), None)
        if usage and (whole := usage_of(f"{usage.text} {cells[-1].text}")):
            element.usage = whole
            cells.pop()
    if len(cells) == 1 and _is_rest_of_name(name, element.name, cells[0]):
        element.name = join(element.name, cells.pop().text)
    return replace(with_cells(row, cells), continues=False) if cells else None


def _is_rest_of_name(above: Cell, name: str, cell: Cell) -> bool:
    """EDISIM sets names in bold. Where type tells nothing, the name must be long enough to have wrapped."""
    if abs(cell.left - above.left) > _NEAR or cell.bold != above.bold or not is_title(cell.text):
        return False
    is_long = len(name) > 22 and (above.bold or len(name) + len(cell.text.split()[0]) > 32)
    return is_long and len(cell.text) < 40 and not re.search(r":|^Code ?(?:Name|List)", cell.text, re.IGNORECASE)
