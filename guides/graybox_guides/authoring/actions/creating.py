"""Start a guide, or a new draft of one."""

import re
from collections.abc import Iterable
from itertools import count

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from graybox.language import Word, format_document
from graybox.language import statements as s
from graybox.model import GuideText
from graybox.x12 import SegmentTable, TransactionSet
from graybox_guides.authoring.actions.common import RefusedError, lock_guides, locked, record
from graybox_guides.authoring.actions.saving import storable, write
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.heading import renamed, setting_of, with_inherited_cover, with_label
from graybox_guides.authoring.models import Guide, Status, Version
from graybox_guides.authoring.privacy import private_sources
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.timeline import Timeline

FIRST_LABEL = "1.0"


def create_blank(guide_id: str, title: str, market: str, standard: TransactionSet, *, by: User) -> Version:
    """With just what X12 demands."""
    segments = [
        segment_from_table(standard.segments[slot.segment], is_loop=slot.is_loop, usage="required")
        for slot in standard.structure.members
        if slot.mandatory
    ]
    own = (standard.name, standard.functional_group or None) if standard.is_partial else ()
    heading = _heading(guide_id, title, market, s.Standard(standard.id, standard.version, *own))
    return _new_guide(format_document(s.Document((heading, *segments))), by, f"Started from the X12 {standard.id}")


def create_extension(guide_id: str, title: str, market: str, base: Guide, *, by: User) -> Version:
    heading = _heading(guide_id, title, market, s.Setting("extends", Word(base.id)))
    return _new_guide(format_document(s.Document((heading,))), by, f"Started as an extension of {base}")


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
        # A file that was downloaded and edited still has the label of the version that it came from.
        source = guide.versions.released().filter(label=setting_of(text, "version") or "").first()
        return add_draft(guide, text, base, by, summary, parents=[source or guide.timeline().current()])
    return _new_guide(text, by, summary, base=base)


@transaction.atomic
def start_draft(source: Version, *, by: User, base: Version | None = None) -> Version:
    """A draft of a coming version is for the same day. One of a past or withdrawn version restores it."""
    Right.EDIT.demand(by)
    if not source.is_released:
        raise RefusedError(f"{source} is still open, so work on it instead.")
    lock_guides(source.guide_id)
    timeline, parents = source.guide.timeline(), [source]
    if (current := timeline.in_force()) and source in timeline.ancestors(current) and source not in timeline.live():
        parents.append(current)  # going back undoes the changes since, on purpose
    if base:
        _check_base(source, base)
    text, summary = (
        with_label(_own_text(source), _next_label(source, timeline)),
        f"Started from {source}{f', on {base}' if base else ''}",
    )
    draft = add_draft(source.guide, text, base or source.base, by, summary, parents=parents)
    draft.effective_date = source.effective_date if source in timeline.coming() else None
    wait_for_base(draft)
    return draft


@transaction.atomic
def move_to_base(version: Version, base: Version, *, by: User) -> Version:
    """To another version of the guide that it extends."""
    Right.EDIT.demand(by)
    version = locked(version, Status.DRAFT)
    if base != version.base:
        _check_base(version, base)
        if version.base and version.effective_date == version.base.effective_date:
            version.effective_date = None  # it was waiting for the old base
        version.base = base
        write(version, version.text, by, f"Moved to {base}")
        wait_for_base(version)
        record(by, "moved to a new base", version, str(base))
    return version


def wait_for_base(draft: Version) -> None:
    """Save it with its base's date, if that is still to come and later than its own."""
    if draft.first_day > timezone.localdate():
        draft.effective_date = draft.first_day
    draft.save(update_fields=["effective_date"])


def add_draft(
    guide: Guide,
    text: str,
    base: Version | None,
    by: User | None,
    summary: str,
    parents: Iterable[Version | None] = (),
) -> Version:
    lock_guides(guide.pk)  # so that two drafts cannot take one number
    number = (guide.versions.aggregate(last=Max("number"))["last"] or 0) + 1
    version = Version(guide=guide, number=number, base=base, label=str(number))
    write(version, text, by, summary)
    version.parents.set(filter(None, parents))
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
    guide, is_new = Guide.objects.get_or_create(pk=heading.id.text, defaults={"is_library": heading.kind == "library"})
    if not is_new:
        raise RefusedError(f'There is already a guide "{guide}". Choose another id.')
    version = add_draft(guide, text, base, by, summary)
    guide.is_private = is_private or bool(private_sources(version))
    guide.save()
    return version


def _check_base(version: Version, base: Version) -> None:
    if not version.base or base not in version.base.guide.timeline().live():
        raise RefusedError(f"{version} can only move to a version of its base that is in force or coming.")


def _heading(guide_id: str, title: str, market: str, footing: s.Statement) -> s.Heading:
    settings = [s.Setting("version", Word(FIRST_LABEL)), *([s.Setting("market", Word(market))] if market else [])]
    return s.Heading("guide", Word(guide_id), title, children=(*settings, footing))


def _texts(version: Version) -> list[str]:
    wholes = [GuideText(layer.text) for layer in version.lineage()]
    return [text.strip() for whole in wholes for text in (whole.own_text, *(base.text for base in whole.enclosed))]


def _own_text(source: Version) -> str:
    text = compiled(source)
    return source.text if text.mistakes else with_inherited_cover(source.text, text.guide)


def _next_label(source: Version, timeline: Timeline) -> str:
    """2.3 is followed by 2.4, and 4.0A by 4.0A.1. While 2.4 is coming, the fixes are 2.3.1 and 2.4.1."""
    stem, last = f"{source.label}.", 0
    if numbered := re.fullmatch(r"(.*\.)([0-9]{1,6})", source.label):
        coming = {version.label for version in timeline.coming()}
        if not coming & {source.label, f"{numbered[1]}{int(numbered[2]) + 1}"}:
            stem, last = numbered[1], int(numbered[2])
    taken = set(source.guide.versions.values_list("label", flat=True))
    return next(label for number in count(last + 1) if (label := f"{stem}{number}") not in taken)
