"""The site's 997s and rejects: their control numbers, their bytes, and its limits."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from threading import Barrier
from zoneinfo import ZoneInfo

import pytest
from django.db import connection

import graybox
from graybox.validation import capping, limits
from graybox.x12 import replies
from graybox_guides.accounts.models import ApiKey
from graybox_guides.history.control_numbers import site_numbering
from graybox_guides.history.models import Claim, ReplySequence
from graybox_guides.jobs.downloads import download
from graybox_guides.jobs.models import Job
from tests.engine.reject_samples import ENROLLMENT, HEADING, VIRGINIA, enveloped, request
from tests.engine.test_many_responses import long_request, response

QUERY = f"guide={VIRGINIA}"
INSPECTOR = f"/guides/{VIRGINIA}/inspector/"
BAD = request(HEADING, ENROLLMENT.replace("*LDC", "*NOBODY"))
ONE = enveloped(BAD)
THREE = "".join(ONE.replace("000000001", f"{number:09}") for number in (1, 2, 3))


def numbers(reply):
    return [int(number) for number in re.findall(rb"IEA.\d+.(\d+)", reply)]


def direct(client, data, answer, query=""):
    return client.post(f"/api/v1/validate?{QUERY}&answer={answer}{query}", data, "text/plain")


def finished(gateway, data, query=""):
    gateway.finish(job := gateway.start(data, QUERY + query))
    return job


def test_no_two_replies_of_a_site_share_a_number(gateway, stranger, client):
    ApiKey.objects.filter(pk=ApiKey.objects.first().pk).update(history_days=30)
    sent = []
    for data in (THREE, THREE.replace("444555666", "777888999")):
        for caller, query in ((gateway, ""), (stranger, ""), (gateway, "&dry_run=true"), (stranger, "&dry_run=true")):
            job = finished(caller, data, query)
            for answer in ("997", "reject"):
                sent += numbers(caller.get(f"{job}/{answer}").getvalue() + direct(caller, data, answer, query).content)
        for answer in ("997", "reject"):
            sent += numbers(direct(client, data, answer).content)
            sent += numbers(client.post(INSPECTOR, {"edi": data, "answer": answer}).content)
    assert len(sent) == len(set(sent)) == 120


def test_connections_that_start_the_counter_at_once_share_no_number(transactional_db):
    start = Barrier(4)

    def take(_):
        counter = site_numbering().counter
        start.wait()
        try:
            return [counter() for _ in range(50)]
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert len({number for taken in pool.map(take, range(4)) for number in taken}) == 200


def test_history_carries_on_after_the_highest_number_that_a_partner_has_had(gateway):
    ApiKey.objects.update(history_days=30)
    ReplySequence.objects.bulk_create([ReplySequence("a" * 32, 41), ReplySequence("b" * 32, 7)])
    direct(gateway, ONE, "997", "&dry_run=true")
    assert numbers(direct(gateway, THREE, "997").content) == [42, 43, 44]


@pytest.mark.parametrize("query", ["", "&control_number=7"])
def test_a_jobs_replies_are_the_same_bytes_the_next_day(gateway, monkeypatch, query):
    class Tomorrow(datetime):
        @classmethod
        def now(cls, tz=None):
            return super().now(tz) + timedelta(days=1, minutes=5)

    job = finished(gateway, THREE, query)
    today = [gateway.download(f"{job}/{name}") for name in ("reject", "997")]
    monkeypatch.setattr(replies, "datetime", Tomorrow)
    assert [gateway.download(f"{job}/{name}") for name in ("reject", "997")] == today


def test_two_first_downloads_at_once_send_the_same_file_and_keep_only_it(gateway, folder):
    finished(gateway, THREE)
    one, other = Job.objects.get(), Job.objects.get()
    assert download(one, "997").getvalue() == download(other, "997").getvalue()
    assert len(list(folder.glob("*/997-*"))) == 1


def test_a_one_byte_delimiter_goes_back_as_that_byte_through_every_door(gateway, client):
    data = ONE.encode().replace(b"*", b"\xa6")
    job, page = finished(gateway, data), client.post(INSPECTOR, {"file": io.BytesIO(data)}).text
    posted_again = {"edi": data.decode("cp1252"), "single_bytes": re.search('"single_bytes" value="(.*?)"', page)[1]}
    for answer in ("997", "reject"):
        for reply in (
            direct(client, data, answer),
            gateway.get(f"{job}/{answer}"),
            client.post(INSPECTOR, {**posted_again, "answer": answer}),
        ):
            assert reply["Content-Type"] == "application/edi-x12; charset=windows-1252"
            assert reply.getvalue()[103:110] == b"\xa6>~\nGS\xa6"


def test_a_capped_part_gives_the_same_counts_and_replies(gateway, monkeypatch, settings):
    settings.GRAYBOX_JOB_PART_BYTES = 10_000
    faulty = request(HEADING.replace("20260302", "20260230"), ENROLLMENT.replace("*LDC", "*NOBODY"), "ZZ*1~")
    data = enveloped(*(faulty.replace("*0001~", f"*000{number}~") for number in range(3)))
    whole = finished(gateway, data)
    monkeypatch.setattr(capping, "MAX_LISTED_FINDINGS", 1)
    capped = finished(gateway, data)
    assert [len(result["findings"]) for result in gateway.get(f"{capped}/results").json()["results"]] == [3, 1, 1]
    assert gateway.get(capped).json()["rules"][:3] == gateway.get(whole).json()["rules"]
    for name in ("997", "reject"):
        one, other = (gateway.download(f"{job}/{name}").split("~")[2:-3] for job in (whole, capped))
        assert one == other


@pytest.mark.parametrize(
    ("limit", "data", "cause"),
    [
        ("MAX_TRANSACTIONS", BAD * 3, "more than 2 transactions"),
        ("MAX_TRANSACTIONS", ONE[:106] + "GS*GE~" * 3, "more than 2 groups"),
        ("MAX_FAULTS", "ST*814*1~SE~", "more than 2 faults"),
    ],
)
def test_a_call_past_a_limit_is_told_to_send_a_job(gateway, client, monkeypatch, limit, data, cause):
    monkeypatch.setattr(limits, limit, 2)
    ApiKey.objects.update(history_days=30)
    refusal = direct(gateway, data, "report")
    assert (refusal.status_code, cause in refusal.json()["detail"], Claim.objects.count()) == (413, True, 0)
    assert cause in client.post(INSPECTOR, {"edi": data}).text
    assert gateway.finish(gateway.start(data, QUERY))["status"] == "done"
    assert not graybox.validate(data, VIRGINIA).valid


def test_a_request_is_fetched_from_the_sites_history_once_for_all_its_responses(gateway, django_assert_max_num_queries):
    ApiKey.objects.update(history_days=30)
    direct(gateway, long_request("R1", 120) + long_request("R2", 120), "report")
    responses = "".join(response(reference, line) for line in range(10) for reference in ("R1", "R2"))
    with django_assert_max_num_queries(200) as queries:
        report = direct(gateway, responses, "report").json()
    assert not [
        entry for result in report["transactions"] for entry in result["unchecked"] if "request" in entry["needs"]
    ]
    assert sum("history_keptrequest" in query["sql"] for query in queries) == 2


def test_replies_are_dated_in_the_sites_zone_though_the_process_has_another_as_on_windows(gateway, monkeypatch):
    zone = ZoneInfo("Asia/Kathmandu")
    monkeypatch.setattr("django.utils.timezone.get_default_timezone", lambda: zone)
    job, before = finished(gateway, ONE), datetime.now(zone)
    for answer in ("997", "reject"):
        for reply in (direct(gateway, ONE, answer).content.decode(), gateway.download(f"{job}/{answer}")):
            stamp = datetime.strptime("".join(reply.split(reply[3])[9:11]), "%y%m%d%H%M").replace(tzinfo=zone)
            assert before - timedelta(minutes=1) < stamp <= datetime.now(zone)
