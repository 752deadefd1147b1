"""Start a guide, or a new draft of one."""

import re
from itertools import count

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max

from graybox.guide.text import GuideText
from graybox.language import statements as s
from graybox.language.conditions import Word
from graybox.language.formatter import format_document
from graybox.x12.standard import SegmentTable, TransactionSet
from graybox_guides.authoring.actions.common import RefusedError, locked, record
from graybox_guides.authoring.actions.saving import storable, write
from graybox_guides.authoring.heading import renamed, with_label
from graybox_guides.authoring.models import Guide, Status, Version
from graybox_guides.authoring.roles import Right

FIRST_LABEL = "1.0"


def create_blank(guide_id: str, title: str, market: str, standard: TransactionSet, *, by: User) -> Version:
    """With just what X12 demands."""
    segments = [
        segment_from_table(standard.segments[slot.segment], is_loop=bool(slot.members), usage="required")
        for slot in standard.structure.members
        if slot.mandatory
    ]
    heading = _heading(guide_id, title, market, s.Standard(standard.id, standard.version))
    return _new_guide(format_document(s.Document((heading, *segments))), by, f"Started from the X12 {standard.id}")


def create_extension(guide_id: str, title: str, market: str, base: Guide, *, by: User) -> Version:
    heading = _heading(guide_id, title, market, s.Setting("extends", Word(base.id)))
    return _new_guide(
        format_document(s.Document((heading,))), by, f"Started as an extension of {base}", base.is_private
    )


def create_copy(guide_id: str, title: str, original: Version, *, by: User) -> Version:
    text = with_label(renamed(original.text, guide_id, title), FIRST_LABEL)
    return _new_guide(text, by, f"Copied from {original}", original.guide.is_private, original.base)


@transaction.atomic
def create_from_file(text: str, name: str, *, by: User) -> Version:
    """A new guide or, if its id is taken, a new draft of that one. Only its heading has to be readable."""
    Right.EDIT.demand(by)
    whole = GuideText(storable(text))
    if whole.heading.kind == "amend":
        raise RefusedError('This file starts with "amend". To change a guide here, open a draft of it or extend it.')
    # A download encloses its bases. If this site has the very same, pin it instead.
    enclosed = whole.enclosed[0] if whole.enclosed else None
    known = Version.objects.released().filter(guide=enclosed.heading.id.text) if enclosed else ()
    base = next((version for version in known if _texts(version) == [t.text.strip() for t in whole.enclosed]), None)
    text, summary = whole.own_text.rstrip() + "\n" if base else whole.text, f"Uploaded {name}"
    if guide := Guide.objects.filter(pk=whole.heading.id.text).first():
        return add_draft(guide, text, base, by, summary)
    return _new_guide(text, by, summary, base=base)


@transaction.atomic
def start_draft(source: Version, *, by: User, on_newest_base: bool = False) -> Version:
    """From any published or retired version, which restores it."""
    Right.EDIT.demand(by)
    if not source.is_released:
        raise RefusedError(f"{source} is still open, so work on it instead.")
    base = (on_newest_base and source.newer_base()) or source.base
    summary = f"Started from {source}{f', on {base}' if base != source.base else ''}"
    return add_draft(source.guide, with_label(source.text, _next_label(source)), base, by, summary)


@transaction.atomic
def move_to_newest_base(version: Version, *, by: User) -> None:
    Right.EDIT.demand(by)
    version = locked(version, Status.DRAFT)
    if not (base := version.newer_base()):
        raise RefusedError("This draft already stands on the latest version of its base.")
    version.base = base
    write(version, version.text, by, f"Moved to {base}")
    record(by, "moved to a new base", version, str(base))


def add_draft(guide: Guide, text: str, base: Version | None, by: User | None, summary: str) -> Version:
    Guide.objects.select_for_update().get(pk=guide.pk)  # so that two drafts cannot take one number
    number = (guide.versions.aggregate(last=Max("number"))["last"] or 0) + 1
    version = Version(guide=guide, number=number, base=base, label=str(number))
    write(version, text, by, summary)
    record(by, "started a draft", version, summary)
    return version


def segment_from_table(
    table: SegmentTable,
    qualifier: str = "",
    title: str = "",
    *,
    is_loop: bool,
    usage: s.UsageWord,
) -> s.Segment:
    """With the elements that X12 demands, and the first of any of which it demands one."""
    wanted = {note.positions[0] for note in table.syntax_notes if note.relation == "R"}
    elements = tuple(
        s.Element(Word(element.reference), element.name or None, "required")
        for position, element in enumerate(table.elements, start=1)
        if element.mandatory or position in wanted
    )
    label = Word(f"{table.prefix}*{qualifier}" if qualifier else table.prefix)
    return s.Segment(label, title or table.name or None, usage, is_loop=is_loop, children=elements)


@transaction.atomic
def _new_guide(text: str, by: User, summary: str, is_private: bool = False, base: Version | None = None) -> Version:
    Right.EDIT.demand(by)
    heading = GuideText(text).heading
    details = {"title": heading.title or "", "is_library": heading.kind == "library", "is_private": is_private}
    guide, is_new = Guide.objects.get_or_create(pk=heading.id.text, defaults=details)
    if not is_new:
        raise RefusedError(f'There is already a guide "{guide}". Choose another id.')
    return add_draft(guide, text, base, by, summary)


def _heading(guide_id: str, title: str, market: str, footing: s.Statement) -> s.Heading:
    settings = [s.Setting("version", Word(FIRST_LABEL)), *([s.Setting("market", Word(market))] if market else [])]
    return s.Heading("guide", Word(guide_id), title, children=(*settings, footing))


def _texts(version: Version) -> list[str]:
    wholes = [GuideText(layer.text) for layer in version.lineage()]
    return [text.strip() for whole in wholes for text in (whole.own_text, *(base.text for base in whole.enclosed))]


def _next_label(source: Version) -> str:
    """2.3 is followed by 2.4, and 4.0A by 4.0A.1."""
    numbered = re.fullmatch(r"(.*\.)([0-9]{1,6})", source.label)
    stem, last = (numbered[1], int(numbered[2])) if numbered else (f"{source.label}.", 0)
    taken = set(source.guide.versions.values_list("label", flat=True))
    return next(label for number in count(last + 1) if (label := f"{stem}{number}") not in taken)
