"""Write what surrounds the segments: the heading, the summary of changes, and the document's prose."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby

from graybox.catalog import installed_catalog
from graybox.importing.drafting.examples import take_examples
from graybox.importing.drafting.tree import LONGEST_TEXT, DraftTree, Remark, title
from graybox.importing.drafting.variants import ENVELOPE
from graybox.importing.gray_boxes.sentences import tidy
from graybox.importing.printed import Change, Paragraph, PrintedGuide, Section, Segment
from graybox.language import Word, escape_markdown
from graybox.language import statements as s

USUAL_RELEASE = "004010"

_LONGEST_SECTION = 90_000
_BULLET = re.compile(r"[•·▪◦*-] ")
_DATES = {
    **dict.fromkeys(["%B %d %Y", "%b %d %Y", "%d %B %Y", "%m/%d/%Y", "%m/%d/%y", "%Y-%m-%d"], "%Y-%m-%d"),
    **dict.fromkeys(["%B %Y", "%b %Y", "%m/%Y"], "%Y-%m"),
}


def add_heading(tree: DraftTree, guide: PrintedGuide, guide_id: str, source: str) -> None:
    name = title(guide.title) or title(f"{guide.set} {guide.set_name}")
    heading = tree.add(s.Heading("guide", Word(guide_id), name))
    dates = [date for change in guide.changes if (date := _date(change.date))]
    changes = guide.changes[::-1] if dates and dates[0] > dates[-1] else guide.changes
    if version := title(guide.version) or next(filter(None, (title(each.version) for each in changes[::-1])), None):
        heading.add(s.Setting("version", Word(version)))
    if not re.fullmatch("[0-9]{6}", release := guide.x12):
        release = USUAL_RELEASE
        words = f'The document does not name its X12 release. The draft has {release}, on its "transaction" line.'
        tree.warnings.append(Remark(words))
    tree.known = installed_catalog().transaction_set(guide.set, release).segments
    group = guide.functional_group if re.fullmatch("[A-Z0-9]{2}", guide.functional_group) else None
    heading.add(s.Standard(guide.set, release, title(guide.set_name), group), guide.at)
    if source := title(source) or "":
        heading.add(s.Setting("source", Word(source)))
    for change in changes:
        for revision in _revisions(change):
            heading.add(revision, change.at)


def add_sections(tree: DraftTree, guide: PrintedGuide) -> None:
    ids = list(dict.fromkeys(page.id for page in guide.segments if page.id not in ENVELOPE))
    envelope = [_envelope_section(page) for page in guide.segments if page.id in ENVELOPE]
    for sections, is_closing in ((guide.front_notes, False), ([*guide.back_notes, *envelope], True)):
        for section in sections:
            paragraphs = take_examples(tree, section, guide.set, ids)
            heading = title(section.heading) or "Notes"
            for text in _markdown(paragraphs):
                tree.add(s.Section(tree.new_name("section", heading), heading, text, is_closing), section.at)


def _revisions(change: Change) -> Iterator[s.Revision]:
    """A long entry goes on in further ones."""
    date, version = _date(change.date), title(change.version)
    words = [tidy(change.date) * (not date), *(tidy(each.text).lstrip("•·▪◦*- ") for each in change.paragraphs)]
    summary = " ".join(each + "." * each[-1].isalnum() for each in words if each)
    if summary or date or version:
        yield s.Revision(version, date, summary[:LONGEST_TEXT].strip() or None)
    for start in range(LONGEST_TEXT, len(summary), LONGEST_TEXT):
        yield s.Revision(None, None, summary[start : start + LONGEST_TEXT].strip())


def _date(text: str) -> str | None:
    plain = tidy(re.sub(r"(?<=[0-9])(?:st|nd|rd|th)\b|[,.]", " ", text))
    for form, written in _DATES.items():
        try:
            date = datetime.strptime(plain, form)
        except ValueError:
            continue
        return date.strftime(written) if date.year > 1900 else None
    return None


def _envelope_section(page: Segment) -> Section:
    """Graybox checks envelopes by X12's rules alone, so what a publisher says of them is kept as prose."""
    paragraphs = [*page.notes, *page.examples]
    for element in page.elements:
        said = [*(f"{code.value} ({code.name})" for code in element.codes), *(note.text for note in element.notes)]
        said += [note.text for code in element.codes for note in code.notes]
        if said:
            paragraphs.append(
                Paragraph(f"- {page.id}{element.position:02} {element.name}: {'; '.join(said)}", element.at)
            )
    return Section(f"{page.id} {page.name}", page.at, paragraphs)


def _markdown(paragraphs: list[Paragraph]) -> Iterator[str]:
    """Rows of several cells become tables, and bullets a list. Prose too long for one section is given in several."""
    text = ""
    for kind, group in groupby((each.text for each in paragraphs if tidy(each.text)), _kind):
        rows = [row[: _LONGEST_SECTION // 4] for row in group]
        if kind == "table" and len(rows) > 1:
            cells = [[escape_markdown(tidy(cell)) for cell in row.split("\t")] for row in rows]
            width = max(map(len, cells))
            lines = [f"| {' | '.join([*row, *[''] * (width - len(row))])} |" for row in cells]
            lines.insert(1, "|" + " --- |" * width)
        elif kind == "list":
            lines = [f"- {escape_markdown(tidy(row)[2:])}" for row in rows]
        else:
            lines = [line for row in rows for line in ("", escape_markdown(tidy(row)))][1:]
        for line in ("", *lines):
            if len(text) + len(line) > _LONGEST_SECTION:
                yield text.strip()
                text = ""
            text += f"\n{line}"
    if text.strip():
        yield text.strip()


def _kind(text: str) -> str:
    return "list" if _BULLET.match(tidy(text)) else "table" if "\t" in text.strip() else "prose"
