"""The documents of stored versions."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from graybox.guide.resolving import Assumption
from graybox.samples import generate
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.publishing.document import Document, build_document
from graybox_guides.publishing.models import KeptPdf
from graybox_guides.publishing.pdf import guide_pdf, redline_pdf
from graybox_guides.publishing.redline import ChangeControlEntry, Redline, redline


@dataclass(frozen=True)
class Edition:
    """A version, whole or reduced to a context and a situation."""

    version: Version
    context: tuple[tuple[str, str], ...] = ()
    situation: str | None = None

    def document(self) -> Document:
        """Raises GrayboxError for a context or situation that the guide does not have."""
        return _kept_document(self, self.version.published_at) if self.version.is_released else _document(self)

    def pdf(self) -> bytes:
        return _kept_file(self.version, (sorted(self.context), self.situation), lambda: guide_pdf(self.document()))


def redline_between(old: Version, new: Version) -> Redline:
    """With the change controls of every version on the way from the one to the other."""
    steps = [new] if not new.is_released or old.guide_id != new.guide_id else _released_between(old, new)
    entries = [ChangeControlEntry(step.label, e.number, e.reason) for step in steps for e in step.change_controls.all()]
    return redline(compiled(old).guide, compiled(new).guide, tuple(entries), _watermark(new))


def redline_pdf_between(old: Version, new: Version) -> bytes:
    return _kept_file(new, old.pk, lambda: redline_pdf(redline_between(old, new)))


def samples_zip(version: Version) -> bytes:
    return _kept_file(version, "samples", lambda: generate(compiled(version).validator).zipped())


def _document(edition: Edition) -> Document:
    version, text = edition.version, compiled(edition.version)
    earlier = version.predecessor()
    return build_document(
        text.validator,
        Assumption(text.guide, dict(edition.context), edition.situation),
        effective=version.effective_date,
        changes=redline_between(earlier, version) if earlier and earlier.guide_id == version.guide_id else None,
        watermark=_watermark(version),
    )


@lru_cache(maxsize=32)
def _kept_document(edition: Edition, _published_at: datetime) -> Document:
    """The time is part of the key, because a restored database may give a version's id to another."""
    return _document(edition)


def _released_between(old: Version, new: Version) -> list[Version]:
    first, last = sorted(filter(None, (old.published_at, new.published_at)))
    released = Version.objects.released().filter(guide=new.guide_id, published_at__gt=first, published_at__lte=last)
    return list(released.order_by("published_at").defer("text"))


def _watermark(version: Version) -> str:
    return "" if version.is_released else "DRAFT"


def _kept_file(version: Version, view: object, build: Callable[[], bytes]) -> bytes:
    if not version.is_released:
        return build()
    key = hashlib.sha256(repr(view).encode()).hexdigest()
    kept = KeptPdf.objects.filter(version=version, view=key).first()
    return bytes(
        (kept or KeptPdf.objects.get_or_create(version=version, view=key, defaults={"content": build()})[0]).content
    )
