"""A site as the first release stored it, with the faults that it allowed, is mended by the migrations."""

import hashlib
from types import SimpleNamespace

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

import graybox
from graybox.catalog.installed import Catalog
from graybox.catalog.plugins import Plugins
from graybox_guides.authoring.actions.loading_plugins import load_plugin_guides
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import AuditEntry, Guide, Version, digest_of
from graybox_guides.publishing.models import KeptPdf
from tests.lake import LAKE, day, request_numbered

FIRST_RELEASE = [("authoring", "0001_initial"), ("publishing", "0001_initial")]
STRICTER = f"{LAKE}\nrule ban-new: BGN02 is not NEW\n"
POND = 'guide pond "Pond"\n  extends lake\n'


class OldSite:
    def __init__(self):
        executor = MigrationExecutor(connection)
        executor.migrate(FIRST_RELEASE)
        self.model = executor.loader.project_state(FIRST_RELEASE).apps.get_model

    def add(self, guide_id, label, text, *, base=None, source=None, effective=0):
        """Without a `source` it is a plugin's. With `effective` None it is a draft."""
        digest = hashlib.sha256(f"{base.digest if base else ''}\n{text}".encode()).hexdigest()
        supplied = {} if source else {"plugin_digest": digest}
        guides = self.model("authoring.Guide").objects
        guide, _ = guides.update_or_create(pk=guide_id, defaults={"title": "The latest title", **supplied})
        number = guide.versions.count() + 1
        version = guide.versions.create(
            number=number, label=label, text=text, base=base, digest=digest, revision=1, **supplied
        )
        summary = f"Started from {guide_id} {source.label}" if source else "Supplied by a plugin"
        version.saves.create(number=1, text=text, summary=summary)
        if effective is not None:
            version.status, version.effective_date, version.published_at = "published", day(effective), timezone.now()
            version.save()
            self.model("publishing.KeptPdf").objects.create(version=version, view="whole", content=b"%PDF")
        return version


@pytest.fixture
def upgraded(transactional_db, clock):
    """Twins of lake, and of pond, which takes its label from lake. Sea has a fix, a coming version and a draft."""
    try:
        site = OldSite()
        for text in (LAKE, STRICTER):
            site.add("pond", "2.4", POND, base=site.add("lake", "2.4", text))
        sea = LAKE.replace("guide lake", "guide sea")
        first = site.add("sea", "2.4", sea)
        site.add("sea", "2.5", sea.replace('"2.4"', '"2.5"').replace("Lake", "Ocean"), source=first, effective=30)
        site.add("sea", "2.7", "guide sea (", source=first, effective=None)
        site.add("sea", "2.6", sea.replace('"2.4"', '"2.6"'), source=first)
        site.add("bay", "2.4", LAKE.replace("guide lake", "guide bay"))
    finally:
        call_command("migrate", verbosity=0)


@pytest.mark.usefixtures("upgraded")
def test_an_upgrade_tells_twins_apart_and_finds_the_fix_and_the_draft_that_would_undo_work(client, tmp_path):
    for guide in ("lake", "pond"):
        for label, is_valid in (("2.4", True), ("2.4-r2", False)):
            reply = client.post(
                f"/api/v1/validate?guide={guide}&version={label}", request_numbered("NEW"), "text/plain"
            )
            assert [(each["version"], each["valid"]) for each in reply.json()["transactions"]] == [(label, is_valid)]
    relabelled = AuditEntry.objects.filter(action="relabelled").values_list("subject", flat=True)
    assert sorted(relabelled) == ["lake 2.4-r2", "pond 2.4-r2"]
    for version in Version.objects.all():
        assert version.digest == digest_of(version.text, version.base)
        assert version.text == version.saves.get(number=version.revision).text

    sea = Guide.objects.get(pk="sea")
    assert [(gap.version.label, gap.fix.label) for gap in sea.timeline().missing_fixes()] == [("2.5", "2.6")]
    assert sea.versions.unreleased().get().to_merge().label == "2.6"
    assert (sea.title, sea.market, compiled(sea.in_force()).guide.version) == ("Lake enrollment", "lake", "2.6")
    assert [kept.version.guide_id for kept in KeptPdf.objects.all()] == ["bay"]

    for name, text in (("lake", STRICTER), ("pond", POND)):
        (tmp_path / f"{name}.guide").write_text(text)
    plugin = SimpleNamespace(guide_files=graybox.hookimpl(lambda: sorted(tmp_path.glob("*.guide"))))
    before = list(Version.objects.values())
    load_plugin_guides(Catalog(Plugins({"lake": lambda: plugin})))
    assert list(Version.objects.values()) == before
