"""The document that a guide is printed as: its cover, and its parts in order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from graybox.language import statements as s
from graybox.model import Assumption, Guide
from graybox.validation import Validator
from graybox_guides.documents.anchors import section_anchor
from graybox_guides.documents.appendices import appendices
from graybox_guides.documents.blocks import Block, Group, Paragraph, Part, Row, Run, Table, paragraph, text
from graybox_guides.documents.changes import Summary, history, in_words, summary_blocks
from graybox_guides.documents.codes import code_lists
from graybox_guides.documents.dictionary import dictionary_part
from graybox_guides.documents.examples import examples
from graybox_guides.documents.gray_box import gray_box
from graybox_guides.documents.segments import printed_segments, segment, structure
from graybox_guides.documents.view import View

_HOW_TO_READ = (
    paragraph(
        "Each segment has a section, and its gray box holds this market's rules. The sentences there are made from the "
        "very rules that validate a transaction, so the two cannot disagree."
    ),
    Group(
        "box",
        (
            paragraph("A rule, with its id. A breach is an error, unless it is marked as a warning.", "rule"),
            paragraph(
                "A rule that rests on facts from outside the transaction. Without them it is unchecked.", "outside"
            ),
            paragraph("A note. It explains, and is not checked.", "note"),
        ),
    ),
    paragraph(
        "Where usage varies, the box opens with a grid that is worked out from its rules. A row holds for a "
        "transaction whose lines are all of that kind; for a mixed one, read the rules. To leave out what is "
        "recommended, or to send what is discouraged, draws a warning."
    ),
    paragraph(
        "A segment, element or code that is not listed is not used. An element's usage holds when its segment is sent. "
        "The X12 column gives the standard's own terms: M mandatory, O optional or X bound by a syntax note, then the "
        "type and the shortest and longest length. Under an element's name is its field, as JSON and CSV name it."
    ),
    paragraph(
        "A finding names the rule that was broken. A check that comes from a table takes its id from its place, as in "
        "ST/ST01:codes. Examples are written with * between elements; your own delimiters may differ."
    ),
)


@dataclass(frozen=True)
class Document:
    """A guide, or a redline of one. `facts` are the cover's, by name. `view` says what a reduced guide assumes."""

    id: str
    title: str
    subtitle: str
    publisher: str
    logo: Run | None
    facts: dict[str, str]
    notice: str
    view: str
    watermark: str
    parts: tuple[Part, ...]
    changes: Summary | None = None
    is_redline: bool = False

    @property
    def kind(self) -> str:
        return "Redline" if self.is_redline else "Implementation guide"

    @property
    def footer(self) -> str:
        status = "" if self.is_redline else self.facts.get("Status")
        return ". ".join(filter(None, (self.id, self.subtitle, status, self.view)))


def build_document(
    validator: Validator,
    assumed: Assumption | None = None,
    *,
    effective: date | None = None,
    status: str = "",
    changes: Summary | None = None,
    earlier: Sequence[s.Revision] = (),
    watermark: str = "",
) -> Document:
    """`status` says how a site's published version stands: in force, coming, past or withdrawn.

    `earlier` are the versions that the site published before it, oldest first. They go on from the text's own history.
    """
    guide = validator.guide
    view, prose = View(guide, assumed), guide.prose
    standing = {
        "Status": status or watermark.capitalize(),  # a screen reader passes over a watermark
        "Effective": in_words(effective.isoformat() if effective else None),
    }
    facts = {"Dated": "", **standing, **_facts(guide)}
    return Document(
        id=guide.id,
        title=guide.title.strip() or guide.id,
        subtitle=guide.version and f"Version {guide.version}",
        publisher=prose.publisher or "",
        logo=view.markdown.logo(),
        facts={name: value for name, value in facts.items() if value},
        notice=guide.notice or "",
        view=view.assumed.title and f"Reduced to what applies when {view.assumed.title}.",
        watermark=watermark,
        parts=tuple(part for part in _parts(validator, view, changes, earlier) if part.blocks or part.parts),
        changes=changes,
    )


def cover_part(view: View, *, with_history: bool = True) -> Part:
    """The cover and the history as plain blocks, for a redline to compare and the workbench to preview."""
    guide, prose = view.guide, view.guide.prose
    facts = {"Title": guide.title, "Version": guide.version, "Publisher": prose.publisher, **_facts(guide)}
    rows = (
        Row((text(name, "small"), text(value))) for name, value in {**facts, "Notice": guide.notice}.items() if value
    )
    logo = [Paragraph((run,))] if (run := view.markdown.logo()) else []
    earlier: list[Block] = (
        [paragraph("History", "title"), history(prose.revisions)] if prose.revisions and with_history else []
    )
    return Part(text("Cover"), "cover", (*logo, Table(None, tuple(rows), (15, 85)), *earlier))


def general_notes(view: View) -> Part:
    return Part(text("General notes"), "general", gray_box(view.root, view))


def section(statement: s.Section, view: View) -> Part:
    """Without blocks, if it is not for this view's readers."""
    title, name = text(statement.title.strip() or statement.name.text), section_anchor(statement.name.text)
    if (audience := view.audience(statement)) is None:
        return Part(title, name)
    lead = [Paragraph((Run(f"This section applies {audience}.", is_italic=True),))] * bool(audience)
    return Part(title, name, (*lead, *view.markdown.blocks(statement.text, has_headings=True)))


def _facts(guide: Guide) -> dict[str, str | None]:
    return {
        "Dated": in_words(guide.prose.date),
        "Standard": f"X12 {guide.standard.version}, transaction set {guide.standard.id}: {guide.standard.name}",
        "Guide": guide.id,
        "Extends": guide.bases[-1] if guide.bases else None,
        "Source": guide.source,
        "Contact": guide.prose.contact,
    }


def _parts(validator: Validator, view: View, changes: Summary | None, earlier: Sequence[s.Revision]) -> Iterator[Part]:
    sections = view.guide.prose.sections
    yield Part(text("Summary of changes"), "changes", tuple(_changes(view, changes, earlier)))
    yield from (section(each, view) for each in sections if not each.is_closing)
    yield general_notes(view)
    yield Part(text("How to read this guide"), "how-to-read", _HOW_TO_READ)
    yield Part(text("Structure"), "structure", (structure(view),))
    yield Part(text("Segments"), "segments", parts=tuple(segment(scope, view) for scope in printed_segments(view)))
    yield Part(text("Code lists"), "code-lists", parts=tuple(code_lists(view)))
    yield from (section(each, view) for each in sections if each.is_closing)
    yield Part(text("Examples"), "examples", parts=tuple(examples(validator, view)))
    yield dictionary_part(view)
    yield from appendices(view)


def _changes(view: View, changes: Summary | None, earlier: Sequence[s.Revision]) -> Iterator[Block]:
    stated = view.guide.prose.revisions
    revisions = [*stated, *(each for each in earlier if each.version not in {own.version for own in stated})]
    if earlier and all(each.date for each in revisions):
        revisions.sort(key=lambda each: each.date or "")
    if changes:
        yield Paragraph(text(changes.heading), "heading", depth=2)
        yield from summary_blocks(changes)
        yield from [Paragraph(text("History"), "heading", depth=2)] * bool(revisions)
    if revisions:
        yield history(revisions)
    elif not changes:
        yield paragraph("No earlier version is on record.")
