"""Work out what each stored version started from, and give each published text a label of its own."""

import hashlib
import logging
from collections import defaultdict
from contextlib import suppress
from datetime import datetime, time
from typing import Any

from django.db import migrations
from django.db.models import F, Max
from django.utils import timezone

from graybox import GrayboxError
from graybox_guides.authoring.heading import setting_of, title_of, unused_label, with_label

Row = Any
"""A model as it was at this migration, which has no type."""

logger = logging.getLogger("graybox")


def fill_timelines(apps: Any, _editor: object) -> None:  # noqa: ANN401
    # In the order of publishing, with drafts last, so that a base comes before all that pin it.
    stored = apps.get_model("authoring", "Version").objects.order_by(F("published_at").asc(nulls_last=True), "pk")
    versions = {version.pk: version for version in stored}
    by_guide = defaultdict(list)
    for version in versions.values():
        version.base = versions.get(version.base_id)
        by_guide[version.guide_id].append(version)
    for version in versions.values():
        _fill_details(version)
        version.parents.set(_parents(version, by_guide[version.guide_id]))
    old_digests = {pk: version.digest for pk, version in versions.items()}
    for version in versions.values():
        _mend_label(version, by_guide[version.guide_id])
        _mend_digests(version, old_digests)
        version.save()


def _fill_details(version: Row) -> None:
    version.title, version.market = version.guide.title, version.guide.market
    with suppress(GrayboxError):
        version.title = title_of(version.text)
        version.market = setting_of(version.text, "market") or (version.base.market if version.base else "")
    if version.retired_on:
        entry = version.audit_entries.filter(action="retired").first()
        end_of_day = datetime.combine(version.retired_on, time.max, timezone.get_current_timezone())
        version.retired_at = entry.at if entry else min(end_of_day, timezone.now())


def _parents(version: Row, siblings: list[Row]) -> list[Row]:
    """The first save's summary names the version that a draft was started from."""
    earlier = [other for other in siblings if other.published_at and other.published_at <= version.created_at]
    earlier.reverse()
    if version.plugin_digest:
        return [other for other in earlier if other.plugin_digest == other.digest][:1]
    day = timezone.localdate(version.created_at)
    in_force = [
        other
        for other in sorted(earlier, key=lambda other: other.effective_date, reverse=True)
        if other.effective_date <= day and not (other.retired_at and other.retired_at <= version.created_at)
    ][:1]
    first_save = version.saves.order_by("number").first()
    summary = first_save.summary.partition(", on ")[0] if first_save else ""
    source = next((other for other in earlier if summary == f"Started from {other.guide_id} {other.label}"), None)
    if source is None:
        return in_force
    is_going_back = in_force and source.effective_date <= day and source.published_at < in_force[0].published_at
    return [source, *in_force] if is_going_back else [source]


def _mend_label(version: Row, siblings: list[Row]) -> None:
    """The first to be published under a label keeps it."""
    published = [other for other in siblings if other.published_at]
    earlier = published[: published.index(version)] if version.published_at else published
    is_twin = version.label in {other.label for other in earlier} and (version.published_at or version.plugin_digest)
    old_label = version.label
    with suppress(GrayboxError):  # only a draft can have a heading that cannot be read
        written = setting_of(version.text, "version") or (version.base.label if version.base else old_label)
        label = old_label
        if is_twin:  # one that takes its label from its base follows that, if it can
            label = unused_label(written, {other.label for other in published})
        if label != written:
            _save_text(version, with_label(version.text, label), f"Labelled it {label}")
        version.label = label
    if version.label != old_label:
        reason = f"Two versions of {version.guide_id} were labelled {old_label}. The later is now {version.label}."
        subject = f"{version.guide_id} {version.label}"
        version.audit_entries.create(who="(upgrade)", action="relabelled", subject=subject, detail=reason)
        logger.warning("%s", reason)


def _save_text(version: Row, text: str, summary: str) -> None:
    version.text, version.revision = text, (version.saves.aggregate(last=Max("number"))["last"] or 0) + 1
    version.saves.create(number=version.revision, text=text, summary=summary)


def _mend_digests(version: Row, old_digests: dict[int, str]) -> None:
    """A digest covers the base's, so a base's new label would make the plugin's same text look new at the next start."""
    base = version.base
    version.digest = _digest(version.text, base.digest if base else "")
    supplied = version.saves.order_by("number").first()
    if base and supplied and version.plugin_digest == _digest(supplied.text, old_digests[base.pk]):
        guide = type(version.guide).objects.filter(pk=version.guide_id, plugin_digest=version.plugin_digest)
        version.plugin_digest = _digest(supplied.text, base.digest)
        guide.update(plugin_digest=version.plugin_digest)


def _digest(text: str, base_digest: str) -> str:
    return hashlib.sha256(f"{base_digest}\n{text}".encode()).hexdigest()


class Migration(migrations.Migration):
    dependencies = [("authoring", "0002_timeline_fields")]

    operations = [migrations.RunPython(fill_timelines, migrations.RunPython.noop)]
