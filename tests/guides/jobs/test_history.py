from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from graybox.validation import Validation
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.models import AuditEntry
from graybox_guides.background.leases import end_all_leases
from graybox_guides.history.control_numbers import next_history_number
from graybox_guides.history.models import Claim, KeptRequest, RequestLabel
from graybox_guides.history.store import DatabaseStore
from graybox_guides.jobs import steps
from graybox_guides.jobs.ending import delete_old_history
from graybox_guides.jobs.leases import take_step
from graybox_guides.jobs.models import Step
from tests.support import MOVE_IN, TEXAS, changed, enveloped

QUERY = f"guide={TEXAS}&context.territory=iou"
REUSED = "reference-never-reused"
FIRST, SECOND = enveloped(), enveloped(number="000000102")


@pytest.fixture
def keeper(gateway):
    ApiKey.objects.update(history_days=30)
    return gateway


def call(client, data, query=QUERY, **headers):
    return client.post(f"/api/v1/validate?{query}", data, "text/plain", headers=headers)


def rules(report):
    return [[finding["rule"] for finding in result["findings"]] for result in report["transactions"]]


def job_report(client, data, query=QUERY):
    job = client.start(data, query)
    assert client.finish(job)["status"] == "done"
    return client.get(f"{job}/results").json()["results"]


def move_ins(*references):
    return enveloped(*(changed("BGN", f"BGN*13*{reference}*20260302*****16") for reference in references))


def test_a_retry_is_no_repeat_but_another_envelope_is(keeper):
    assert call(keeper, FIRST).json()["valid"]
    assert call(keeper, FIRST).json()["valid"]
    assert rules(call(keeper, SECOND).json()) == [[REUSED]]


def test_the_same_file_under_another_idempotency_key_is_a_repeat(keeper):
    first, retry, other = (call(keeper, FIRST, **{"Idempotency-Key": key}).json() for key in "aab")
    assert first["valid"]
    assert retry == first
    assert (rules(other), [finding["element"] for finding in other["findings"]]) == ([[REUSED]], ["ISA13"])


def test_a_dry_run_reads_history_and_adds_nothing(keeper):
    assert call(keeper, SECOND, f"{QUERY}&dry_run=true").json()["valid"]
    assert call(keeper, FIRST).json()["valid"]
    assert rules(call(keeper, SECOND, f"{QUERY}&dry_run=true").json()) == [[REUSED]]


def test_history_is_only_for_the_key_that_opted_in(keeper, stranger, client):
    call(keeper, FIRST)
    kept = Claim.objects.count()
    for caller in (stranger, client):
        assert {"rule": REUSED, "needs": "history-store"} in call(caller, SECOND).json()["transactions"][0]["unchecked"]
    assert Claim.objects.count() == kept
    ApiKey.objects.update(history_days=30)
    assert call(stranger, SECOND).json()["valid"]


def test_of_simultaneous_claims_exactly_one_wins(transactional_db):
    store, start = DatabaseStore(ApiKey.objects.create_key(name="gateway")[0].pk, 30), Barrier(4)

    def race(holder):
        start.wait()
        try:
            return [store.claim(str(key), holder) for key in range(10)], next_history_number()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        winners, numbers = zip(*pool.map(race, "abcd"), strict=True)
    assert all(seen == winners[0] for seen in winners)
    assert sorted(numbers) == [1, 2, 3, 4]


def test_what_is_past_its_time_is_gone_and_then_swept(keeper):
    call(keeper, FIRST)
    for model in (Claim, KeptRequest, RequestLabel):
        model.objects.update(created_at=timezone.now() - timedelta(days=31))
    assert call(keeper, SECOND).json()["valid"]
    delete_old_history()
    assert not Claim.objects.filter(created_at__lt=timezone.now() - timedelta(days=1)).exists()
    assert Claim.objects.exists()
    ApiKey.objects.update(history_days=None)
    delete_old_history()
    assert not any(model.objects.exists() for model in (Claim, KeptRequest, RequestLabel))


def test_a_request_is_kept_whatever_characters_it_holds(db):
    store = DatabaseStore(ApiKey.objects.create_key(name="gateway")[0].pk, 30)
    store.save_request("one", ["a", "b"], "\0\ud800é")
    store.save_request("two", ["a"], "other")
    assert store.request_holders("a", ["one"], 5) == store.request_holders("b", None, 5) == ["one"]
    assert store.request_text("one") == "\0\ud800é"


@pytest.mark.parametrize("dry_run", [False, True])
def test_the_first_in_a_job_is_the_original(keeper, dry_run):
    results = job_report(keeper, move_ins(*"ABCDEFA"), f"{QUERY}&dry_run={dry_run}")
    assert rules({"transactions": results}) == [[]] * 6 + [[REUSED]]
    delete_old_history()
    assert Claim.objects.exists() != dry_run


def test_a_part_waits_for_the_one_before_and_survives_a_crash(keeper):
    job = keeper.start(move_ins(*"ABCDEFA"))
    steps.do_next_step()
    crashed = take_step()
    assert (crashed.number, take_step()) == (1, None)
    list(steps.validation_for(crashed.job).outcomes(move_ins(*"ABCDEFA")))  # remembered, but never recorded
    end_all_leases(Step)
    summary = keeper.finish(job)
    assert (summary["invalid"], summary["file_errors"]) == (1, 0)


def test_a_job_reports_a_reused_interchange_number_once(keeper):
    call(keeper, FIRST)
    summary = keeper.finish(keeper.start(move_ins(*"ABCDEF")))
    assert (summary["invalid"], summary["file_errors"]) == (0, 1)


@pytest.mark.parametrize("dry_run", [False, True])
def test_a_response_finds_its_request_in_an_earlier_part(keeper, dry_run):
    request = "BGN*13*R1*20260302*****1~LIN*1*SH*EL*SH*CE~ASI*7*021~REF*Q5**10443720004418265"
    response = "BGN*11*S1*20260302***R1**2~LIN*1*SH*EL*SH*CE~ASI*U*021~REF*Q5**10443720004418265"

    def lacks_request(*bodies):
        last = job_report(keeper, enveloped(*bodies), f"guide=naesb&dry_run={dry_run}")[-1]
        return any("request" in entry["needs"] for entry in last["unchecked"])

    assert lacks_request(response)
    assert not lacks_request(request, *[MOVE_IN] * 3, response)


def test_replies_with_history_are_numbered_without_gaps(keeper):
    def number(reply):
        return int(reply.split("*")[13])

    assert number(call(keeper, FIRST, f"{QUERY}&answer=997").content.decode()) == 1
    job, dry_job = keeper.start(SECOND), keeper.start(SECOND, f"{QUERY}&dry_run=true")
    keeper.finish(job)
    keeper.download(f"{dry_job}/997")
    call(keeper, FIRST, f"{QUERY}&answer=997&dry_run=true")
    assert [number(keeper.download(f"{job}/997")) for _ in range(2)] == [2, 2]
    assert number(call(keeper, FIRST, f"{QUERY}&answer=997").content.decode()) == 3


def test_an_administrator_turns_history_on(gateway, admin_client):
    page = f"/admin/validation/apikey/{ApiKey.objects.get().pk}/change/"
    assert admin_client.post(page, {"history_days": 0}).status_code == 200
    for days in (45, 45, ""):
        admin_client.post(page, {"history_days": days})
        assert ApiKey.objects.get().history_days == (days or None)
    assert AuditEntry.objects.filter(action="set an API key's history").count() == 2


def kept_rows():
    return sum(model.objects.count() for model in (Claim, KeptRequest, RequestLabel))


def half_done(client, data, **headers):
    job = client.send(data, "guide=naesb", **headers)["Location"]
    steps.do_next_step()
    steps.do_next_step()
    assert client.get(job).json()["status"] == "running"
    return job


REQUESTS = enveloped(
    *(f"BGN*13*R{n}*20260302*****1~LIN*1*SH*EL*SH*CE~ASI*7*021~REF*Q5**1044372000441826{n}" for n in range(10))
)


@pytest.mark.parametrize("end", ["cancel", "delete"])
def test_a_job_that_gave_no_verdicts_leaves_nothing_in_the_history_and_can_be_sent_again(keeper, end):
    job = half_done(keeper, REQUESTS, **{"Idempotency-Key": "night"})
    assert all(model.objects.exists() for model in (Claim, KeptRequest, RequestLabel))
    keeper.post(f"{job}/cancel") if end == "cancel" else keeper.delete(job)
    assert kept_rows() == 0
    again = keeper.send(move_ins("R1"), **{"Idempotency-Key": "night"})["Location"]
    assert again != job
    assert keeper.finish(again)["valid"]
    keeper.delete(again)
    assert kept_rows(), "a job that is done has given its verdicts"


def test_a_step_stops_at_its_next_write_once_its_job_is_cancelled(keeper, monkeypatch):
    def judge(self, transaction, sound=Validation.judge):
        judged.append(transaction)
        if len(judged) == 1:
            keeper.post(f"{job}/cancel")
        return sound(self, transaction)

    job, judged = keeper.start(move_ins(*"ABCDEF")), []
    monkeypatch.setattr(Validation, "judge", judge)
    assert (keeper.finish(job)["reason"], len(judged), kept_rows()) == ("It was cancelled.", 1, 0)


def test_cancelling_keeps_what_a_retry_has_sent_too(keeper):
    first, second = half_done(keeper, REQUESTS), half_done(keeper, REQUESTS)
    halfway = kept_rows()
    keeper.post(f"{first}/cancel")
    assert kept_rows() == halfway
    keeper.post(f"{second}/cancel")
    assert kept_rows() == 0

    job = half_done(keeper, REQUESTS)
    call(keeper, REQUESTS, "guide=naesb")
    whole = kept_rows()
    keeper.post(f"{job}/cancel")
    assert kept_rows() == whole > halfway
