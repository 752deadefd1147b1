"""Divide a document into guides, and put each together from its title, its structure table and its pages."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from graybox.importing.layouts.elements import starts_element
from graybox.importing.layouts.identity import identify, title_rows
from graybox.importing.layouts.matching import match
from graybox.importing.layouts.nesting import nest
from graybox.importing.layouts.pages import Layout, LoopPage, Page
from graybox.importing.layouts.paragraphs import EXAMPLE
from graybox.importing.layouts.prose import read_prose
from graybox.importing.layouts.structure import Table, find_tables
from graybox.importing.layouts.vocabulary import ENVELOPE
from graybox.importing.printed import Paragraph, PrintedGuide
from graybox.importing.readers import Row

_LONGEST_SPECIMEN = 70


@dataclass
class _Part:
    """The rows of one guide."""

    pages: list[Page] = field(default_factory=list)
    # Pages that are no part of it, such as the one that shows how to read the others.
    specimens: list[Page] = field(default_factory=list)
    # It comes after a structure table, or first in the document.
    has_table: bool = False

    @property
    def ids(self) -> list[str]:
        return [page.id for page in self.pages if not page.is_loop and page.id not in ENVELOPE]


def read_guides(rows: list[Row], margins: list[str], layout: Layout, pages: list[Page]) -> list[PrintedGuide]:
    parts = _parts(_runs(rows, layout, pages))
    guides = []
    start = 0
    for part, following in zip(parts, [*parts[1:], None], strict=False):
        end = len(rows)
        if following:
            first = _first_own(following).start
            title = title_rows(rows, part.pages[-1].end, first)
            end = min(title.start, following.pages[0].start) if title else part.pages[-1].end
        guides.append(_guide(rows, range(start, end), margins, layout, part, len(parts) == 1))
        start = end
    return guides


def _first_own(part: _Part) -> Page:
    return next((page for page in part.pages if page.id not in ENVELOPE), part.pages[0])


def _runs(rows: list[Row], layout: Layout, pages: list[Page]) -> list[_Part]:
    """Pages that follow one another. A run stops at SE, and before ST or a structure table."""
    runs = [_Part()]
    after_table = True
    for page, following in zip(pages, [*pages[1:], None], strict=True):
        run = runs[-1]
        run.pages.append(page)
        ids = run.ids
        # A table of only some segments, such as one level's in a ship notice, starts no guide.
        found = [] if page.is_loop else find_tables(rows, page.body, page.end)
        tables = [table for table in found if "ST" in table.ids or title_rows(rows, page.body, table.indexes[0])]
        run.has_table = run.has_table or after_table
        after_table = bool(tables)
        stops = following is None or (bool(ids) and following.id in ("ST", "ISA"))
        stops |= ids[-1:] == ["SE"] and following is not None and following.id not in ENVELOPE
        if stops or tables:
            _trim(page, rows, layout, tables[0].indexes[0] if tables else page.end)
        if (stops or (tables and ids)) and following:
            runs.append(_Part())
    return runs


def _trim(page: Page, rows: list[Row], layout: Layout, limit: int) -> None:
    """Nothing marks the end of a run's last page, so it is ended where the prose seems to start."""
    page.end = limit = title_rows(rows, page.body, limit).start
    elements = [(n, found) for n in range(page.body, limit) if (found := starts_element(rows[n], page.id))]
    own = [(n, found) for n, found in elements if found.segment in (page.id, "")]
    if own:
        last, found = own[-1]
        ends = (n for n in range(last + 1, limit) if layout.ends_page(rows[n], found.row, found.reference_left))
        page.end = next(ends, limit)
        # A whole transaction is the guide's example, not this page's, and so is the heading above it.
        ids = [(n, example[1]) for n in range(last + 1, page.end) if (example := EXAMPLE.match(rows[n].text))]
        if len({segment_id for _, segment_id in ids}) > 2:
            first = next(n for n, segment_id in ids if segment_id != page.id)
            page.end = first - bool(re.search("sample|example", rows[first - 1].text, re.IGNORECASE))


def _parts(runs: list[_Part]) -> list[_Part]:
    most = max(len(run.ids) for run in runs)
    parts: list[_Part] = []
    waiting: list[Page] = []
    for run in runs:
        is_long = len(run.ids) >= min(most, 3)
        if is_long and parts and not (run.has_table or "ST" in run.ids):
            parts[-1].pages += run.pages  # printed out of order
        elif is_long or "ST" in run.ids[:-1]:
            # The envelope's pages may stand apart from the others.
            run.pages[:0] = [page for page in waiting if page.id in ENVELOPE]
            run.specimens = [page for page in waiting if page.id not in ENVELOPE]
            parts.append(run)
            waiting = []
        else:
            waiting += run.pages
    parts[-1].pages += [page for page in waiting if page.id in ENVELOPE]
    parts[-1].specimens += [page for page in waiting if page.id not in ENVELOPE]
    return parts


def _guide(rows: list[Row], span: range, margins: list[str], layout: Layout, part: _Part, alone: bool) -> PrintedGuide:
    first = _first_own(part).start
    guide = PrintedGuide(layout.name, rows[first].at)
    loop_pages = []
    for page in part.pages:
        read = layout.read_page(page, guide.warnings)
        if isinstance(read, LoopPage):
            loop_pages.append(read)
        else:
            guide.segments.append(read)

    before = [table for table in find_tables(rows, span.start, first) if not _is_on_a_page(table, part)]
    # Some guides also print X12's whole table, or that of another release.
    ids = set(part.ids)
    table = min(reversed(before), key=lambda table: len(table.ids.difference(ENVELOPE) ^ ids), default=Table())
    title = title_rows(rows, span.start, table.indexes[0] if before else first)
    if title:
        guide.at = rows[title.start].at
    taken = {*title, *table.indexes, *(n for page in part.pages for n in range(page.start, page.end))}
    for other in [
        *(other for other in before if other is not table),
        *find_tables(rows, part.pages[-1].end, span.stop),
    ]:
        taken.update(other.indexes, title_rows(rows, max(other.indexes[0] - 20, span.start), other.indexes[0]))
        guide.warnings.append(
            Paragraph("Another structure table starts here. It was left out.", other.entries[0].row.at)
        )
    for page in part.specimens:
        # Its explanations follow it, and mean nothing without it.
        end = title.start if page.end <= title.start < page.end + _LONGEST_SPECIMEN else page.end
        taken.update(range(page.start, end))
        text = f"This {page.id} page stands outside the guide's own pages. It was taken for a specimen, and left out."
        guide.warnings.append(Paragraph(text, rows[page.start].at))

    for is_taken, indexes in groupby(span, taken.__contains__):
        if not is_taken:
            stretch = list(indexes)
            notes = guide.front_notes if stretch[0] < first else guide.back_notes
            notes += read_prose([rows[n] for n in stretch], guide.changes)
    cover = rows[span.start if alone or span.start else title.start : first]
    identify(guide, [rows[n] for n in title], cover, margins, rows)
    if not before:
        guide.warnings.append(Paragraph("No structure table was found. The loops come from the pages alone.", guide.at))
    guide.structure = [entry.row for entry in table.entries]
    nest(guide, match(guide.segments, table.entries), loop_pages)
    guide.warnings.sort(key=lambda warning: warning.at)
    return guide


def _is_on_a_page(table: Table, part: _Part) -> bool:
    return any(page.start <= table.indexes[0] < page.end for page in part.pages)
