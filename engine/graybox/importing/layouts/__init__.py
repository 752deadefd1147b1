"""Find the guides in a document's rows, whichever reader gave them.

Most X12 guides were printed by EDISIM or by SpecBuilder. Each layout finds and reads its own segment pages. The two
print element tables and structure tables much alike, so those are read by shared modules.
"""

import re

from graybox.errors import listing
from graybox.findings import counted
from graybox.importing.errors import DocumentError
from graybox.importing.layouts import edisim, specbuilder, structure
from graybox.importing.layouts.element_rows import element_row, is_column_heads
from graybox.importing.layouts.guides import read_guides
from graybox.importing.layouts.margins import without_margins
from graybox.importing.layouts.pages import Layout
from graybox.importing.layouts.paragraphs import mark_continuations
from graybox.importing.layouts.vocabulary import SEGMENT_ID
from graybox.importing.printed import Location, Paragraph, PrintedGuide
from graybox.importing.readers import Document, Row

__all__ = ["find_guides"]


def find_guides(document: Document) -> list[PrintedGuide]:
    rows, margins = without_margins(document.rows, _is_content)
    if document.wrapped:
        mark_continuations(rows)
    layouts: list[Layout] = [edisim.Edisim(rows), specbuilder.SpecBuilder(rows)]
    layout, pages = max(((layout, layout.find_pages()) for layout in layouts), key=lambda found: len(found[1]))
    guides = read_guides(rows, [*document.margins, *margins], layout, pages) if pages else []
    guides = [guide for guide in guides if _is_readable(guide)]
    if not guides:
        raise DocumentError(_what_was_found(document, rows, len(pages)))
    for page in document.scanned_pages:
        at = Location("page", page)
        guide = next((guide for guide in reversed(guides) if guide.at <= at), guides[0])
        guide.warnings.append(Paragraph("This page is a picture, with no text to read.", at))
    return guides


def _is_readable(guide: PrintedGuide) -> bool:
    return (
        sum(any(element.type for element in segment.elements) for segment in guide.segments) > len(guide.segments) / 3
    )


def _is_content(row: Row) -> bool:
    if edisim.is_landmark(row) or specbuilder.is_landmark(row) or structure.is_landmark(row) or is_column_heads(row):
        return True
    return row.text.startswith(("Code Name", "Functional Group")) or bool(
        (found := element_row(row)) and found.element.number
    )


def _what_was_found(document: Document, rows: list[Row], pages: int) -> str:
    last = document.rows[-1].at if document.rows else Location("line", 0)
    found = [f"{counted(last.number, last.unit)} of text"]
    text = "\n".join(row.text for row in rows)
    if named := re.search(
        r"(?i:transaction set) \(?(\d{3})\b|\bST[*~](\d{3})\b|\b(\d{3})[PID]? (?i:transaction)", text
    ):
        found.append(f"mention of the {named[1] or named[2] or named[3]}")
    if references := set(re.findall(rf"\b{SEGMENT_ID}0[1-9]\b", text)):
        found.append(f"{counted(len(references), 'element reference')}, such as {min(references)}")
    if find := structure.find_tables(rows, 0, len(rows)):
        found.append(f"a structure table at {find[0].entries[0].row.at}")
    if document.scanned_pages:
        found.append(f"{counted(len(document.scanned_pages), 'page')} with only a picture")
    if pages:
        return (
            f"The document has segment pages, but their element tables cannot be read. Found: {listing(found, 'and')}. "
            "If it was saved as text, which can take tables apart, import the PDF or Word file instead."
        )
    return (
        f"The document's layout is not one that Graybox knows. Found: {listing(found, 'and')}. "
        'Not found: EDISIM\'s segment pages ("Segment:", "Data Element Summary") '
        'or SpecBuilder\'s ("Pos:", "Max:", "Element Summary"). Ask its publisher for the SEF file.'
    )
