"""Lay a made-up guide out as EDISIM or SpecBuilder would, for the importer's tests and benchmark to read."""

from collections.abc import Iterator
from itertools import groupby

from benchmarks.document_files import Box, Line
from graybox.importing.printed import Element, Loop, Paragraph, PrintedGuide, Segment, StructureRow

_REQUIREMENTS = {"M": "Mandatory", "O": "Optional", "X": "Conditional", None: "Optional"}


def _row(
    *boxes: tuple[int, object], edge: int = 490, bold: bool = False, shaded: bool = False, brackets: int = 0
) -> Line:
    """Each text reaches from its own left to that of the next."""
    rights = [*(left for left, _ in boxes[1:]), edge]
    cells = [
        Box(left, right - left, str(text or ""), shaded, bold)
        for (left, text), right in zip(boxes, rights, strict=True)
    ]
    return Line(cells, brackets)


def _on_a_new_page(line: Line) -> Line:
    line.starts_page = True
    return line


def _front(guide: PrintedGuide) -> Iterator[Line]:
    if guide.changes:
        yield _row((0, "Summary of Changes"), bold=True)
    for change in guide.changes:
        yield _row((0, f"{change.date}\nVersion {change.version}"), (130, "\n".join(p.text for p in change.paragraphs)))
    for section in guide.front_notes:
        yield Line()
        yield _row((0, section.heading), bold=True)
        yield from (line for paragraph in section.paragraphs for line in (_row((0, paragraph.text)), Line()))


def _opened(row: StructureRow, above: StructureRow | None) -> Loop | None:
    return row.loops[-1] if row.loops and not (above and row.loops[-1] in above.loops) else None


def _boxes(notes: list[Paragraph]) -> list[tuple[str, str]]:
    return [(label, "\n".join(note.text for note in box)) for label, box in groupby(notes, lambda note: note.label)]


def edisim(guide: PrintedGuide) -> list[Line]:
    lines = [*_front(guide), _on_a_new_page(_row((0, guide.title), bold=True))]
    lines.append(_row((330, f"Functional Group ID={guide.functional_group}"), bold=True))
    for area, rows in groupby(guide.structure, lambda row: row.area):
        lines += [Line(), _row((0, f"{area}:".title()), bold=True)]
        heads = (50, "Pos.\nNo."), (82, "Seg.\nID"), (115, "\nName"), (300, "Req.\nDes."), (335, "\nMax.Use")
        lines.append(_row(*heads, (390, "Loop\nRepeat"), bold=True))
        above = None
        for row in rows:
            depth, mark = len(row.loops), (row.usage or "").title()
            if loop := _opened(row, above):
                lines.append(_row((115, f"LOOP ID - {loop.id}"), (390, loop.repeat), shaded=True, brackets=depth))
            columns = (0, mark), (50, row.position), (82, row.id), (115, row.name), (300, row.requirement)
            lines.append(_row(*columns, (335, row.max_use), brackets=depth))
            above = row
    for segment in guide.segments:
        lines += _edisim_page(segment)
    return lines


def _edisim_page(segment: Segment) -> Iterator[Line]:
    yield _on_a_new_page(_row((0, "Segment:"), (100, f"{segment.id} {segment.name}"), bold=True))
    usage = _REQUIREMENTS[segment.requirement] + (f" ({segment.usage.title()})" if segment.usage else "")
    loop = f"{segment.loops[-1].id}  Optional" if segment.loops else ""
    fields = {"Position": segment.position, "Loop": loop, "Level": str(segment.area).title(), "Usage": usage}
    for label, value in {**fields, "Max Use": segment.max_use, "Purpose": segment.purpose}.items():
        yield _row((0, f"{label}:"), (100, value))
    for label, notes in (
        ("Syntax Notes:", segment.syntax_notes),
        ("Semantic Notes:", segment.semantic_notes),
        ("Comments:", segment.comments),
    ):
        rows = [_row((0, label * (n == 1)), (100, n), (120, note.text)) for n, note in enumerate(notes, 1)]
        yield from rows or [_row((0, label))]
    for label, text in [*_boxes(segment.notes), *_boxes(segment.examples)]:
        yield Line([Box(0, 100, f"{label}:" * bool(label), bold=True), Box(100, 390, text, shaded=True)])
    yield from (Line(), _row((190, "Data Element Summary"), bold=True))
    yield _row((65, "Ref.\nDes."), (115, "Data\nElement"), (160, "\nName"), (385, "\nAttributes"), bold=True)
    for element in segment.elements:
        yield from _edisim_element(element, f"{segment.id}{element.position:02}")
        for component in element.components:
            yield from _edisim_element(component, f"{element.number}{component.position:02}")


def _edisim_element(element: Element, reference: str) -> Iterator[Line]:
    size = f"{element.type} {element.min}/{element.max}" if element.type else ""
    start = (0, (element.usage or "").title()), (65, reference), (115, element.number), (160, element.name)
    yield _row(*start, (385, element.requirement), (410, size), bold=True)
    yield from [_row((160, element.definition))] * bool(element.definition)
    yield from (_row((160, text), shaded=True) for _, text in _boxes(element.notes))
    for code in element.codes:
        yield _row((170, code.value), (240, code.name))
        yield from [_row((240, code.definition))] * bool(code.definition)
        yield from (_row((240, text), shaded=True) for _, text in _boxes(code.notes))


def specbuilder(guide: PrintedGuide, *, late_edition: bool = True) -> list[Line]:
    """A late edition has a table of contents, a page for each loop, and a count above each list of codes."""
    lines = list(_front(guide))
    if late_edition:
        lines.append(_on_a_new_page(_row((0, "Table of Contents"), bold=True)))
        lines += [_row((0, s.id), (50, s.name[:40].ljust(70, ".") + str(n))) for n, s in enumerate(guide.segments, 3)]
    title = f"{guide.set_name}\nFunctional Group={guide.functional_group}"
    lines.append(_on_a_new_page(_row((0, guide.set), (90, title), bold=True)))
    for area, rows in groupby(guide.structure, lambda row: row.area):
        lines += [Line(), _row((0, f"{area}:".title()), bold=True), _specbuilder_heads()]
        above = None
        for row in rows:
            if loop := _opened(row, above):
                lines.append(
                    _row((5, f"LOOP ID - {loop.id}"), (350, loop.repeat), shaded=True, brackets=len(row.loops))
                )
            lines.append(_specbuilder_row(row, len(row.loops)))
            above = row
    for segment in guide.segments:
        if late_edition and segment.opens_loop and segment.row:
            lines += _loop_page(segment, segment.row, guide.structure)
        lines += _specbuilder_page(segment, late_edition)
    return lines


def _specbuilder_heads() -> Line:
    heads = (10, "Pos"), (50, "Id"), (90, "Segment Name"), (270, "Req"), (300, "Max Use"), (350, "Repeat")
    return _row(*heads, (425, "Usage"), bold=True)


def _specbuilder_row(row: StructureRow, brackets: int = 0) -> Line:
    start = (10, row.position), (50, row.id), (90, row.name), (270, row.requirement), (300, row.max_use)
    return _row(*start, (425, (row.usage or "used").capitalize()), brackets=brackets)


def _loop_page(segment: Segment, own: StructureRow, structure: list[StructureRow]) -> Iterator[Line]:
    box = f"Pos: {segment.position}  Repeat: {segment.loops[-1].repeat}\nOptional\nLoop: {segment.id}  Elements: N/A"
    yield _on_a_new_page(_row((0, f"Loop {segment.name}"), (340, box), bold=True))
    yield from (_row((0, "User Option (Usage): Used")), _row((0, "Loop Summary:"), bold=True), _specbuilder_heads())
    for row, above in zip(structure[1:], structure, strict=False):
        if row.loops == own.loops:
            yield _specbuilder_row(row)
        elif row.loops[:-1] == own.loops and (loop := _opened(row, above)):
            yield _row((10, row.position), (90, f"Loop {loop.id}"), (270, "O"), (350, loop.repeat), (425, "Used"))


def _specbuilder_page(segment: Segment, late_edition: bool) -> Iterator[Line]:
    box = (
        f"Pos: {segment.position}  Max: {segment.max_use}\n"
        f"{str(segment.area).title()} - {_REQUIREMENTS[segment.requirement]}\n"
        f"Loop: {segment.loops[-1].id if segment.loops else 'N/A'}  Elements: {len(segment.elements)}"
    )
    yield _on_a_new_page(_row((0, segment.id), (90, segment.name), (340, box), bold=True))
    yield from [_row((0, f"User Option (Usage): {(segment.usage or '').capitalize()}"))] * bool(segment.usage)
    yield from (
        _row((0, "Purpose: " * late_edition + segment.purpose)),
        Line(),
        _row((0, "Element Summary:"), bold=True),
    )
    heads = (10, "Ref"), (65, "Id"), (100, "Element Name"), (320, "Req"), (348, "Type"), (380, "Min/Max")
    yield _row(*heads, (425, "Usage"), bold=True)
    for element in segment.elements:
        reference = f"{segment.id}{element.position:02}"
        yield from _specbuilder_element(element, reference, late_edition)
        for part in element.components:
            yield from _specbuilder_element(part, f"{reference}-{part.position:02}" * late_edition, late_edition)
    for label, notes in (
        ("Syntax Rules:", segment.syntax_notes),
        ("Semantics:", segment.semantic_notes),
        ("Comments:", segment.comments),
    ):
        yield from [Line(), _row((0, label), bold=True)] * bool(notes)
        yield from (_row((5, f"{n}."), (30, note.text)) for n, note in enumerate(notes, 1))
    for label, text in [*_boxes(segment.notes), *_boxes(segment.examples)]:
        yield from (Line(), _row((0, f"{label or 'Note'}:"), bold=True, shaded=True), _row((5, text), shaded=True))


def _specbuilder_element(element: Element, reference: str, late_edition: bool) -> Iterator[Line]:
    name = element.name + f"\nDescription: {element.definition}" * bool(element.definition)
    start = (10, reference), (65, element.number), (100, name), (320, element.requirement)
    size = f"{element.min}/{element.max}" if element.type else ""
    yield _row(*start, (348, element.type or "Comp"), (380, size), (425, (element.usage or "used").capitalize()))
    yield from (_row((100, f"{label or 'Note'}: {text}"), shaded=True) for label, text in _boxes(element.notes))
    if element.codes:
        summary = f"CodeList Summary (Total Codes: 298, Included: {len(element.codes)})"
        yield from [Line(), _row((100, summary))] * late_edition
        yield _row((100, "Code"), (160, "Name"), bold=True)
    for code in element.codes:
        yield _row((100, code.value), (160, code.name))
        yield from (_row((160, f"{label or 'Note'}: {text}"), shaded=True) for label, text in _boxes(code.notes))
