from datetime import timedelta

import pytest
from django.utils import timezone

import graybox
from graybox_guides.authoring.actions import creating, discarding, publishing, reviewing, saving
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import AuditEntry, Guide, Version
from tests.site import add_priority_to_example, approve, in_force, release, rewrite
from tests.support import TEXAS, findings, transaction

STRICTER = ('"Priority", optional', '"Priority", required')


def tighten(draft, by):
    rewrite(draft, *STRICTER, by)
    add_priority_to_example(draft, by)


def verdict(client, guide=TEXAS):
    return client.post(f"/api/v1/validate?guide={guide}", transaction(), "text/plain").json()


def test_a_version_is_in_force_from_its_effective_date(client, draft, ana, boss, monkeypatch):
    tighten(draft, ana)
    tomorrow = timezone.localdate() + timedelta(days=1)
    saving.describe(draft, by=ana, label="5.0", effective_date=tomorrow, change_controls=[("17", "Priority")])
    assert release(draft, ana, boss).standing == "Coming"
    assert verdict(client)["valid"]
    monkeypatch.setattr(timezone, "localdate", lambda: tomorrow)
    assert [(result["version"], result["valid"]) for result in verdict(client)["transactions"]] == [("5.0", False)]


def test_a_published_version_cannot_change(draft, ana, boss):
    release(draft, ana, boss)
    with pytest.raises(RefusedError, match="Start a new draft"):
        rewrite(draft, *STRICTER, ana)
    draft.text += "\n"
    with pytest.raises(ValueError, match="cannot change"):
        draft.save()


def test_retiring_puts_the_version_before_back_in_force_and_any_can_be_restored(draft, ana, boss):
    tighten(draft, ana)
    publishing.retire(release(draft, ana, boss), by=boss)
    assert in_force(TEXAS).label == "4.0A"
    draft.refresh_from_db()
    assert STRICTER[1] in creating.start_draft(draft, by=ana).text


def test_nobody_approves_their_own_work_unless_the_site_says_so(draft, ana, boss, settings):
    ana.groups.add(*boss.groups.all())
    ana = type(ana).objects.get(pk=ana.pk)
    with pytest.raises(RefusedError, match="another reviewer"):
        release(draft, ana, ana)
    settings.GRAYBOX_ALLOW_SELF_REVIEW = True
    approve(draft, ana)
    assert publishing.publish(draft, by=ana) == in_force(TEXAS)


def test_an_approval_covers_only_what_the_reviewer_saw(draft, ana, boss):
    seen = reviewing.fingerprint(draft)
    reviewing.submit(draft, by=ana)
    reviewing.approve(draft, by=boss, seen=seen)
    reviewing.withdraw(draft, by=ana)
    tighten(draft, ana)
    reviewing.submit(draft, by=ana)
    with pytest.raises(RefusedError, match="approve it first"):
        publishing.publish(draft, by=boss)
    with pytest.raises(RefusedError, match="has changed since"):
        reviewing.approve(draft, by=boss, seen=seen)


def test_a_draft_cannot_undo_another_that_was_published_after_its_approval(draft, ana, boss):
    reviewing.submit(draft, by=ana)
    approve(draft, boss)
    release(creating.start_draft(in_force(TEXAS), by=ana), ana, boss)
    with pytest.raises(RefusedError, match="out of date"):
        publishing.publish(draft, by=boss)


def test_a_draft_is_returned_with_a_comment_and_each_step_is_recorded(draft, ana, boss):
    reviewing.submit(draft, by=ana)
    with pytest.raises(RefusedError, match="comment"):
        reviewing.return_to_author(draft, by=boss, comment=" ")
    reviewing.return_to_author(draft, by=boss, comment="Too strict.")
    assert list(AuditEntry.objects.filter(version=draft).values_list("who", "action", "detail")[:2]) == [
        ("boss", "returned", "Too strict."),
        ("ana", "sent for review", ""),
    ]


def test_a_profile_keeps_its_base_until_it_is_moved(client, draft, ana, boss):
    profile = release(creating.create_extension("ours", "Ours", "", draft.guide, by=ana), ana, boss)
    tighten(draft, ana)
    release(draft, ana, boss)
    assert (verdict(client, "ours")["valid"], profile.newer_base()) == (True, draft)
    client.force_login(ana)
    assert "has moved on" in client.get(profile.guide.get_absolute_url()).text
    release(creating.start_draft(profile, by=ana, base=draft), ana, boss)
    assert not verdict(client, "ours")["valid"]


def test_a_download_holds_its_bases_and_uploads_as_it_was(client, draft, ana, boss, tmp_path):
    tighten(draft, ana)
    release(draft, ana, boss)
    profile = creating.create_extension("ours", "Ours", "", draft.guide, by=ana)
    client.force_login(ana)
    (path := tmp_path / "ours.guide").write_bytes(client.get(f"{profile.get_absolute_url()}download/").content)
    assert [finding.qualifier for finding in findings(graybox.validate(transaction(), path))] == ["PH"]
    again = creating.create_from_file(path.read_text(), path.name, by=ana)
    assert (again.guide, again.text, again.base) == (profile.guide, profile.text, draft)


def test_a_blank_guide_and_a_copy_compile(ana, catalog):
    blank = creating.create_blank("blank", 'A "new" one', "ohio", catalog.transaction_set("814", "003070"), by=ana)
    copy = creating.create_copy("copy", "Copy", in_force("naesb-814-drop-request"), by=ana)
    assert [node.label for node in compiled(blank).guide.root.members] == ["ST", "BGN", "SE"]
    assert (compiled(copy).guide.id, copy.label, copy.base.guide_id) == ("copy", "1.0", "naesb-814")
    with pytest.raises(RefusedError, match="already a guide"):
        creating.create_copy("copy", "Again", copy, by=ana)


def test_edits_to_different_lines_are_combined_and_each_save_can_be_returned_to(draft, ana, staff):
    start = draft.revision
    rewrite(draft, *STRICTER, ana)
    saved = rewrite(draft, '"Move-in date", required', '"Start date", required', staff("ben", "Analyst"), start)
    assert [other.author for other in saved.others] == [ana]
    assert STRICTER[1] in draft.text
    assert '"Start date"' in draft.text
    assert draft.saves.count() == 3


def test_a_draft_is_never_public(client, ana):
    creating.create_copy("secret", "Secret", in_force(TEXAS), by=ana)
    assert "secret" not in client.get("/api/v1/guides").text
    assert verdict(client, "secret")["status"] == 400


def test_discarding_a_first_draft_frees_its_id(ana):
    discarding.discard(creating.create_copy("brief", "Brief", in_force(TEXAS), by=ana), by=ana)
    assert not Guide.objects.filter(pk="brief").exists()
    assert not Version.objects.unreleased().exists()


def test_a_market_still_means_its_own_guide_once_that_has_a_profile(client, draft, ana, boss):
    release(creating.create_extension("ours", "Ours", "", draft.guide, by=ana), ana, boss)
    assert verdict(client, "texas")["transactions"][0]["guide"] == TEXAS
