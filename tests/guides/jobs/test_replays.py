"""A draft is replayed over stored batches."""

import pytest
from django.contrib.auth.models import Permission

from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.background.leases import end_all_leases
from graybox_guides.jobs import ending
from graybox_guides.jobs.models import Job
from graybox_guides.partners.models import TradingPartner
from graybox_guides.replays import steps
from graybox_guides.replays.models import Source
from graybox_guides.replays.results import results_for
from graybox_guides.replays.starting import start_replay
from tests.replay import ENROLLMENTS, LOOSE, RULE, TIGHT, use_one_sample
from tests.site import in_force, release, rewrite
from tests.support import VIRGINIA, enveloped

CUSTOMER = "BLUE HERON CAFE"


@pytest.fixture(autouse=True)
def _one_sample(monkeypatch):
    use_one_sample(monkeypatch)


@pytest.fixture
def draft(ana):
    version = start_draft(in_force(VIRGINIA), by=ana)
    rewrite(version, LOOSE, TIGHT, ana)
    return version


@pytest.fixture
def keeper(staff):
    user = staff("kim", "Reviewer")
    user.user_permissions.add(Permission.objects.get(codename="view_job"))
    return user


@pytest.fixture
def batch(gateway):
    job = gateway.start(ENROLLMENTS.read_bytes(), f"guide={VIRGINIA}&context.utility=dvp")
    return Job.objects.get(pk=gateway.finish(job)["id"])


def finish():
    while steps.replay_next_source():
        pass


def page(client, user, version):
    client.force_login(user)
    return client.get(f"/admin/versions/{version.pk}/review/").text


def batch_tally(draft, user):
    return results_for(draft, user).rows[-1].tally


def test_a_batch_is_shown_only_to_those_who_may_see_jobs(client, draft, batch, keeper, ana):
    assert "stored batches, which are hidden from you" in page(client, ana, draft)
    start_replay(draft, [batch.pk], by=keeper)
    start_replay(draft, by=ana)
    finish()
    assert batch_tally(draft, keeper).now_fail.rules == {RULE: 5}
    assert CUSTOMER in page(client, keeper, draft)
    hidden = page(client, ana, draft)
    assert "Sample: A request" in hidden
    assert "1 batch of real traffic is hidden from you" in hidden
    assert [secret for secret in (CUSTOMER, batch.pk.hex[:8]) if secret in hidden] == []
    assert results_for(draft, keeper).total.passed - results_for(draft, ana).total.passed == 5
    assert client.post(f"/admin/versions/{draft.pk}/replay/", {"batch": batch.pk}).status_code == 403


def test_a_batchs_results_go_with_it(client, draft, batch, keeper, folder, django_capture_on_commit_callbacks):
    start_replay(draft, [batch.pk], by=keeper)
    finish()
    with django_capture_on_commit_callbacks(execute=True):
        ending.delete(batch)
    assert CUSTOMER not in page(client, keeper, draft)
    assert list(folder.iterdir()) == []


def test_only_this_guides_transactions_count_and_each_has_its_partners_context(draft, gateway, keeper):
    TradingPartner.objects.create(where="sender", value="553810227", guide=VIRGINIA, context="utility=dvp")
    job = gateway.start(ENROLLMENTS.read_text() + enveloped(), "guide=tx-814-16&partners=true")
    start_replay(draft, [gateway.finish(job)["id"]], by=keeper)
    finish()
    tally = batch_tally(draft, keeper)
    assert (tally.transactions, tally.now_fail.cases[RULE][0].context) == (3, {"utility": "dvp"})


def test_a_killed_worker_is_followed_from_its_last_part(draft, batch, keeper, folder):
    def die():
        raise SystemExit

    start_replay(draft, [batch.pk], by=keeper)
    with pytest.raises(SystemExit):
        [steps.replay_next_source(give_way=die) for _ in range(3)]
    assert 0 < Source.objects.get(job=batch).position < 5
    assert results_for(draft, keeper).is_running
    end_all_leases(Source)
    finish()
    assert batch_tally(draft, keeper).now_fail.count == 5
    assert len(list(folder.glob("*/replay-*"))) == 1


def test_a_batch_that_cannot_be_read_is_said_to_be_missing(client, draft, batch, keeper, folder, settings):
    settings.GRAYBOX_JOB_ATTEMPTS = 1
    (folder / batch.upload).unlink()
    start_replay(draft, [batch.pk], by=keeper)
    finish()
    assert "Part of the replay failed" in page(client, keeper, draft)


def test_a_replay_goes_stale_with_the_version_that_it_replaces_and_with_the_draft(client, draft, ana, boss):
    start_replay(draft, by=ana)
    finish()
    assert "Stale." not in page(client, boss, draft)
    release(start_draft(in_force(VIRGINIA), by=ana), ana, boss)
    assert "is no longer the version that it replaces" in page(client, boss, draft)
    rewrite(draft, TIGHT, LOOSE, ana)
    assert "The draft has changed since this replay" in page(client, boss, draft)


def test_a_rule_that_the_job_waived_turns_no_verdict(draft, batch, keeper):
    Job.objects.filter(pk=batch.pk).update(waive=[RULE])
    start_replay(draft, [batch.pk], by=keeper)
    finish()
    tally = batch_tally(draft, keeper)
    assert (tally.passed, tally.now_fail.count) == (5, 0)


def test_a_rule_that_a_partner_had_waived_turns_no_verdict(gateway, keeper, ana):
    rule, draft = "account-punctuation", start_draft(in_force(VIRGINIA), by=ana)
    (line,) = (line for line in draft.text.splitlines() if f"rule {rule}:" in line)
    rewrite(draft, line, f"{line.partition(':')[0]}: has at most 2 characters", ana)
    TradingPartner.objects.create(where="sender", value="553810227", guide=VIRGINIA, context="utility=dvp", waive=rule)
    job = gateway.start(ENROLLMENTS.read_text(), f"guide={VIRGINIA}&context.utility=dvp&partners=true")
    start_replay(draft, [gateway.finish(job)["id"]], by=keeper)
    finish()
    tally = batch_tally(draft, keeper)
    assert (tally.passed, tally.now_fail.count) == (5, 2)  # only the other supplier's
