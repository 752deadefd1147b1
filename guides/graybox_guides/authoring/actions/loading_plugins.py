"""Bring the plugins' guides into the database. Running it again changes nothing."""

import logging

from django.db import transaction

from graybox import GrayboxError
from graybox.catalog import Catalog
from graybox.model import lineage
from graybox_guides.authoring.actions.common import record
from graybox_guides.authoring.actions.creating import add_draft
from graybox_guides.authoring.actions.publishing import release
from graybox_guides.authoring.actions.saving import storable, write
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.heading import unused_label, with_label
from graybox_guides.authoring.models import Guide, Version, digest_of

logger = logging.getLogger("graybox")


def load_plugin_guides(catalog: Catalog) -> None:
    """A new text is published, unless people have taken the guide over. Then it waits as a draft."""
    loaded: dict[str, Version | None] = {}
    for wanted in catalog.exportable():
        try:
            base = None
            for text in lineage(catalog.text_of(wanted), catalog):
                guide_id = text.heading.id.text
                base = loaded[guide_id] = loaded.get(guide_id) or _load(guide_id, catalog.export(guide_id), base)
                if not (base and base.is_released):  # what extends it waits until that draft is published
                    break
        except GrayboxError as error:
            logger.warning("A plugin's guide %s was not loaded. %s", wanted, error)


@transaction.atomic
def _load(guide_id: str, text: str, base: Version | None) -> Version | None:
    """None if this text was loaded before, as a draft, and has been discarded."""
    text = storable(text)
    digest = digest_of(text, base)
    Guide.objects.get_or_create(pk=guide_id)
    guide = Guide.objects.select_for_update(no_key=True).get(pk=guide_id)
    if guide.plugin_digest == digest:
        return guide.versions.filter(plugin_digest=digest).first()
    guide.plugin_digest = digest
    guide.save()
    timeline = guide.timeline()
    unedited = [version for version in timeline.versions if _is_as_supplied(version)]
    is_untouched = not guide.versions.exists() or (timeline.in_force() in unedited and not timeline.coming())
    taken = {version.label for version in timeline.versions}
    version = add_draft(guide, text, base, None, "Supplied by a plugin", parents=unedited[:1])
    version.plugin_digest = digest
    version.save()
    if mistakes := compiled(version).mistakes:
        raise GrayboxError(str(mistakes[0]))
    if version.label in taken:
        _relabel(version, unused_label(version.label, taken))
    if is_untouched and not (base and base.retired_on):
        release(version, None, "")
    return version


def _is_as_supplied(version: Version) -> bool:
    return bool(version.plugin_digest) and not version.saves.filter(author__isnull=False, is_set_aside=False).exists()


def _relabel(version: Version, label: str) -> None:
    """Callers who name a label keep its rules, so a new text cannot have it."""
    reason = f"A plugin has changed the text of {version} without changing its label. The new text is {label}."
    write(version, with_label(version.text, label), None, f"Labelled it {label}")
    record(None, "relabelled", version, reason)
    logger.warning("%s", reason)
