"""The documents of stored versions."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from graybox.analysis import generate
from graybox.language import statements as s
from graybox.model import Assumption
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.timeline import Standing, Timeline, in_words
from graybox_guides.documents.changes import ChangeControlEntry, summarize
from graybox_guides.documents.dictionary import spreadsheet_rows
from graybox_guides.documents.document import Document, build_document
from graybox_guides.documents.pdf import document_pdf
from graybox_guides.documents.redline import build_redline
from graybox_guides.documents.view import View
from graybox_guides.publishing.models import KeptPdf


@dataclass(frozen=True)
class Edition:
    """A version, whole or reduced to a context and a situation."""

    version: Version
    context: tuple[tuple[str, str], ...] = ()
    situation: str | None = None

    def document(self) -> Document:
        """Raises GrayboxError for a context or situation that the guide does not have."""
        place = _place_of(self.version)
        return _kept_document(self, self.version.digest, place) if self.version.is_released else _document(self, place)

    def pdf(self) -> bytes:
        """The version in force keeps its bytes. Any other has a PDF for each way in which it has stood."""
        place = _place_of(self.version)
        view: tuple[object, ...] = sorted(self.context), self.situation
        if self.version != self.version.guide.in_force():
            view += _standing(self.version), place.replaced and place.replaced.pk, place.controls
        return _kept_file(self.version, view, lambda: document_pdf(self.document()))

    def dictionary(self) -> list[list[str]]:
        guide = compiled(self.version).guide
        return spreadsheet_rows(View(guide, Assumption(guide, dict(self.context), self.situation)))


class _Place(NamedTuple):
    """What a document says of its version's place on the timeline. Unlike the text, it can change."""

    status: str
    replaced: Version | None
    controls: tuple[ChangeControlEntry, ...]
    earlier: tuple[s.Revision, ...]


def status_of(version: Version, timeline: Timeline) -> str:
    """A plugin's guide is as old as its document. Its first day says only when this site got it."""
    if _is_a_plugins(version):
        match timeline.standing(version):
            case Standing.IN_FORCE:
                return f"In force, on this site since {in_words(version.first_day)}"
            case Standing.PAST:
                return f"Past, took effect on this site on {in_words(version.first_day)}"
    return timeline.describe(version)


def redline_between(old: Version, new: Version) -> Document:
    controls = _change_controls(old, new, new.guide.timeline())
    status = _status_of_both(old, new, lambda side: status_of(side, side.guide.timeline()))
    return _kept_redline(old, new, (old.digest, new.digest), controls, status, _watermark(new))


def redline_pdf_between(old: Version, new: Version) -> bytes:
    view = old.pk, _status_of_both(old, new, _standing), _change_controls(old, new, new.guide.timeline())
    return _kept_file(new, view, lambda: document_pdf(redline_between(old, new)))


def samples_zip(version: Version) -> bytes:
    return _kept_file(version, "samples", lambda: generate(compiled(version).validator).zipped())


def _place_of(version: Version) -> _Place:
    timeline = version.guide.timeline()
    replaced = timeline.replaced_by(version)
    controls = _change_controls(replaced, version, timeline) if replaced else ()
    before = reversed(timeline.ancestors(replaced)) if replaced else ()
    earlier = tuple(_revision(each) for each in before if not _is_a_plugins(each))
    return _Place(status_of(version, timeline) if version.is_released else "", replaced, controls, earlier)


def _revision(version: Version) -> s.Revision:
    reasons = " ".join(f"{entry.number}: {entry.reason}" for entry in version.change_controls.all())
    return s.Revision(version.label, version.first_day.isoformat(), reasons or None)


def _is_a_plugins(version: Version) -> bool:
    """Whether it was published by being installed, and not by anyone here."""
    return bool(version.plugin_digest) and version.approved_by_id is None


def _document(edition: Edition, place: _Place) -> Document:
    version, text = edition.version, compiled(edition.version)
    return build_document(
        text.validator,
        Assumption(text.guide, dict(edition.context), edition.situation),
        effective=None if version.is_released else version.effective_date,  # the status has the date
        status=place.status,
        changes=summarize(compiled(place.replaced).guide, text.guide, place.controls) if place.replaced else None,
        earlier=place.earlier,
        watermark=_watermark(version),
    )


@lru_cache(maxsize=32)
def _kept_document(edition: Edition, _digest: str, place: _Place) -> Document:
    """The digest is part of the key, because a restored database may give a version's id to another."""
    return _document(edition, place)


@lru_cache(maxsize=8)
def _kept_redline(
    old: Version,
    new: Version,
    _digests: tuple[str, str],
    controls: tuple[ChangeControlEntry, ...],
    status: str,
    watermark: str,
) -> Document:
    return build_redline(compiled(old).validator, compiled(new).validator, controls, status=status, watermark=watermark)


def _change_controls(old: Version, new: Version, timeline: Timeline) -> tuple[ChangeControlEntry, ...]:
    """Of the versions whose changes the new one holds and the old one does not or, going back, the other way round."""
    steps = [new]
    if old.guide_id == new.guide_id:
        before, after = timeline.ancestors(old), timeline.ancestors(new)
        before, after = (after, before) if new in before and old not in after else (before, after)
        steps = [step for step in reversed(after) if step not in before] + ([] if new.is_released else [new])
    return tuple(
        ChangeControlEntry(step.label, e.number, e.reason) for step in steps for e in step.change_controls.all()
    )


def _status_of_both(old: Version, new: Version, describe: Callable[[Version], str]) -> str:
    sides = [old, new] if old.guide_id == new.guide_id else [new]
    return " ".join(f"Version {side.label}: {describe(side)}." for side in sides if side.is_released)


def _standing(version: Version) -> str:
    """PDFs are kept under these very words, so a change to them would lose the kept ones."""
    return version.guide.timeline().describe(version) if version.is_released else ""


def _watermark(version: Version) -> str:
    if not version.is_released:
        return "DRAFT"
    return "WITHDRAWN" if version.standing == Standing.WITHDRAWN else ""


def _kept_file(version: Version, view: object, build: Callable[[], bytes]) -> bytes:
    if not version.is_released:
        return build()
    key = hashlib.sha256(repr(view).encode()).hexdigest()
    kept = KeptPdf.objects.filter(version=version, view=key).first()
    return bytes(
        (kept or KeptPdf.objects.get_or_create(version=version, view=key, defaults={"content": build()})[0]).content
    )
