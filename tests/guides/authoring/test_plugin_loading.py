from types import SimpleNamespace

import pytest

import graybox
from graybox.catalog.installed import Catalog
from graybox.catalog.plugins import Plugins
from graybox.editing import merge
from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.authoring.actions.loading_plugins import load_plugin_guides
from graybox_guides.authoring.actions.merging import texts_to_merge
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import AuditEntry, Version
from tests.site import in_force, release, rewrite


@pytest.fixture
def install(db, tmp_path):
    def load(note, codes=None):
        (path := tmp_path / "lake.guide").write_text(
            f'guide lake "Lake"\n  version "1"\n  transaction 814 in X12 004010\nnote "{note}"\ncodes rates\n'
        )
        plugin = SimpleNamespace(
            guide_files=graybox.hookimpl(lambda: [path]), extra_codes=graybox.hookimpl(lambda guide: codes)
        )
        load_plugin_guides(Catalog(Plugins({"lake": lambda: plugin})))

    return load


def test_every_bundled_guide_is_published_and_a_restart_changes_nothing(published, catalog):
    assert {version.guide_id for version in Version.objects.in_force()} == set(catalog.exportable())
    before = list(Version.objects.values()), AuditEntry.objects.count()
    load_plugin_guides(catalog)
    assert (list(Version.objects.values()), AuditEntry.objects.count()) == before


def test_an_upgrade_is_a_new_version_beside_the_old(install):
    install("Old.")
    old = in_force("lake")
    install("Old.", {"rates": {"R1": "Residential"}})
    assert list(compiled(in_force("lake")).guide.code_lists["rates"].by_value) == ["R1"]
    assert Version.objects.get(pk=old.pk).text == old.text


def test_a_changed_text_gets_a_label_of_its_own_and_the_old_label_keeps_its_rules(install, caplog):
    for note in ("Old.", "New.", "New.", "Newer."):
        install(note)
    versions = list(Version.objects.order_by("number"))
    assert [(version.label, compiled(version).guide.version) for version in versions] == [
        (label, label) for label in ("1", "1-r2", "1-r3")
    ]
    assert ("Old." in versions[0].text, in_force("lake")) == (True, versions[2])
    assert AuditEntry.objects.filter(action="relabelled").first().detail.endswith("The new text is 1-r3.")
    assert "The new text is 1-r2." in caplog.text


def test_an_upgrade_that_waits_can_be_merged_with_the_analysts_changes(install, ana, boss):
    install("Old.")
    ours = start_draft(in_force("lake"), by=ana)
    rewrite(ours, "codes rates", 'codes rates\n  code R9 "Ours"', ana)
    release(ours, ana, boss)
    install("New.")
    upgrade = Version.objects.unreleased().get()
    assert upgrade.to_merge() == ours
    merged = merge(*texts_to_merge(upgrade, ours))
    assert (merged.disputes, "New." in merged.text, "R9" in merged.text) == ((), True, True)


def test_an_upgrade_waits_as_a_draft_once_analysts_have_published(install, ana, boss):
    install("Old.")
    theirs = release(start_draft(in_force("lake"), by=ana), ana, boss)
    install("New.")
    assert in_force("lake") == theirs
    assert "New." in Version.objects.unreleased().get().text


def test_an_upgrade_that_does_not_compile_leaves_the_old_version_in_force(install, caplog):
    install("Old.")
    install('Broken" "')
    assert "Old." in in_force("lake").text
    assert "lake was not loaded" in caplog.text
