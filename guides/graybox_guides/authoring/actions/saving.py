"""Change a draft. No text is ever lost: each save is kept, and so is one that collides with another's."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max

from graybox.editing import merge
from graybox.language import GuideError, lines_of
from graybox.model import GuideText
from graybox_guides.authoring.actions.common import locked, record
from graybox_guides.authoring.compiling import base_for
from graybox_guides.authoring.heading import with_label
from graybox_guides.authoring.models import Save, Status, Version
from graybox_guides.authoring.roles import Right


class Saved(NamedTuple):
    """`others` are the saves that came between, which this one was combined with or was set aside for."""

    save: Save
    others: list[Save]
    has_changed: bool = False


@transaction.atomic
def save_text(version: Version, text: str, *, by: User, revision: int, summary: str) -> Saved:
    """`revision` is the save that the author started from. The text need not compile."""
    Right.EDIT.demand(by)
    version, text = locked(version, Status.DRAFT), storable(text)
    others = list(version.saves.filter(number__gt=revision, is_set_aside=False).select_related("author"))
    if others:
        original = version.saves.filter(number=revision).first()
        combined = merge(original.text if original else "", text, version.text)
        if combined.disputes:
            record(by, "had a save set aside", version, summary)
            return Saved(_keep(version, text, by, summary, is_set_aside=True, started_from=revision), others)
        text = combined.text
    if text == version.text:
        return Saved(version.saves.get(number=version.revision), others)
    record(by, "saved", version, summary)
    return Saved(write(version, text, by, summary), others, has_changed=True)


@transaction.atomic
def describe(
    version: Version,
    *,
    by: User,
    label: str,
    effective_date: date | None,
    change_controls: Sequence[tuple[str, str]],
) -> None:
    Right.EDIT.demand(by)
    version = locked(version, Status.DRAFT)
    version.effective_date = effective_date
    version.save()
    if label != version.label:
        write(version, with_label(version.text, label), by, f"Labelled it {label}")
    version.change_controls.all().delete()
    for number, reason in change_controls:
        version.change_controls.create(number=number, reason=reason)
    entries = "".join(f" Change control {number}: {reason}" for number, reason in change_controls)
    record(by, "described", version, f"Effective {effective_date or 'on publication'}.{entries}")


def storable(text: str) -> str:
    """With line feeds only, and without what a database refuses."""
    return "\n".join(lines_of(text)).replace("\x00", "").encode(errors="replace").decode()


def write(version: Version, text: str, by: User | None, summary: str) -> Save:
    """For a version that is locked, or new."""
    version.text, version.base = text, base_for(text, version.base)
    with suppress(GuideError):  # the label stays until the heading can be read again
        label = GuideText(text).setting("version")
        version.label = label.value.text if label else version.base.label if version.base else version.label
    version.save()
    save = _keep(version, text, by, summary)
    version.revision = save.number
    version.save(update_fields=["revision"])
    return save


def _keep(version: Version, text: str, by: User | None, summary: str, **details: object) -> Save:
    number = (version.saves.aggregate(last=Max("number"))["last"] or 0) + 1
    return version.saves.create(number=number, text=text, author=by, summary=storable(summary), **details)
