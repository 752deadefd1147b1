import csv
import io
import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

import graybox
from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.jobs.models import Job
from tests.site import in_force, release
from tests.support import MOVE_IN, TEXAS, VIRGINIA, changed, enveloped, group, interchange, texas, transaction

BAD_ESI_ID = changed("REF*Q5", "REF*Q5**1044-372")
BAD_DATE = changed("DTM", "DTM*375*20261399")
NUMBERED = [transaction(body, f"{n % 6:04}") for n, body in enumerate([MOVE_IN, BAD_ESI_ID, BAD_DATE] * 3)]
AWKWARD_FILES = [
    interchange(group(*NUMBERED), group(*NUMBERED)).replace("GE*9", "GE*8").replace("IEA*2", "IEA*3")
    + "a mail's footer\n"
    + interchange(group(*NUMBERED, transaction(set_id="867")), wants_ta1=True).replace("*", "|").replace("\n", "\r\n")
    + interchange(*NUMBERED[:3], number="000000102")
    + group(*NUMBERED[:3])
    + enveloped(MOVE_IN, MOVE_IN, changed("N3", "N3*ÑANDÚ\x00"))[:-90],
    enveloped(*[MOVE_IN] * 5).replace("\n", "") * 2,
    "".join(NUMBERED),
    "Not X12",
    "",
]


def timeless(reply):
    return re.sub(r"([*|])[0-9]{6,8}\1[0-9]{4}\1", "", reply)


def test_a_job_gives_exactly_the_report_and_the_997_of_a_single_pass(gateway):
    for data in AWKWARD_FILES:
        job = gateway.start(data, f"guide={TEXAS}&context.territory=iou&control_number=7")
        state, single = gateway.finish(job), texas(data.encode())
        assert json.loads(gateway.download(f"{job}/report")) == single.to_dict()
        assert (state["status"], state["valid"], state["progress"]) == ("done", single.valid, 100)
        assert state["transactions"] == len(single.transactions)
        assert state["invalid"] == sum(not result.valid for result in single.transactions)
        if data.startswith("ISA"):
            assert timeless(gateway.download(f"{job}/997")) == timeless(single.acknowledgment(7))
        else:
            assert "no ISA envelope" in gateway.get(f"{job}/997").json()["detail"]


def test_results_are_paged_across_parts_and_findings_are_counted_and_downloaded(gateway):
    data = enveloped(*[MOVE_IN, BAD_ESI_ID] * 104).replace("GE*208", "GE*1")
    job, single = gateway.start(data), texas(data).to_dict()
    assert gateway.get(f"{job}/results").status_code == 409
    rule = single["transactions"][1]["findings"][0]["rule"]
    assert [(entry["rule"], entry["count"]) for entry in gateway.finish(job)["rules"]] == [
        (rule, 104),
        ("count-wrong", 1),
    ]

    assert gateway.get(f"{job}/results?page=2").json()["results"] == single["transactions"][100:200]
    invalid = gateway.get(f"{job}/results?invalid=true&page=2").json()
    assert (invalid["count"], invalid["results"]) == (104, single["transactions"][201::2])

    lines = [json.loads(line) for line in gateway.download(f"{job}/findings.jsonl").splitlines()]
    rows = list(csv.DictReader(io.StringIO(gateway.download(f"{job}/findings.csv").lstrip("\ufeff"))))
    assert [line["message"] for line in lines] == [row["message"] for row in rows]
    assert [(line["control_number"], line["rule"]) for line in lines[-2:]] == [("0208", rule), (None, "count-wrong")]


def test_a_form_brings_the_file_its_context_and_its_request(gateway, catalog):
    examples = catalog.validator(VIRGINIA).guide.examples
    request, response = (next(one.edi for one in examples if f"BGN*{purpose}" in one.edi) for purpose in (13, 11))
    form = {name: SimpleUploadedFile(name, text.encode()) for name, text in (("file", response), ("request", request))}
    job = gateway.post("/api/v1/jobs", {**form, "guide": VIRGINIA, "context": '{"utility": "aep"}'})["Location"]
    gateway.finish(job)
    with_it, without = (graybox.validate(response, VIRGINIA, {"utility": "aep"}, given) for given in (request, None))
    assert json.loads(gateway.download(f"{job}/report")) == with_it.to_dict() != without.to_dict()


def test_a_job_keeps_the_version_that_was_in_force_when_it_was_accepted(gateway, ana, boss):
    job, old = gateway.start(enveloped()), in_force(TEXAS)
    new = release(start_draft(old, by=ana), ana, boss)
    assert gateway.finish(job)["versions"] == {TEXAS: old.label}
    assert gateway.get(f"{job}/results").json()["results"][0]["version"] == old.label
    assert gateway.send(enveloped()).json()["versions"] == {TEXAS: new.label}


def test_a_job_is_hidden_from_every_other_key(gateway, stranger, client):
    gateway.finish(job := gateway.start(enveloped()))
    for route in ("", "/results", "/report", "/997", "/findings.csv", "/findings.jsonl"):
        assert [caller.get(job + route).status_code for caller in (stranger, client)] == [404, 401]
    assert (stranger.delete(job).status_code, stranger.post(f"{job}/cancel").status_code) == (404, 404)
    assert [caller.get("/api/v1/jobs?status=done").json()["count"] for caller in (gateway, stranger)] == [1, 0]


def test_a_retried_upload_makes_no_second_job(gateway, stranger, folder):
    header = {"Idempotency-Key": "night-1"}
    first, again = (gateway.send(enveloped(), **header) for _ in range(2))
    assert (again.status_code, again.json()["id"], len(list(folder.iterdir()))) == (202, first.json()["id"], 1)
    assert gateway.send(enveloped(BAD_DATE), **header).status_code == 422
    assert stranger.send(enveloped(), **header).json()["id"] != first.json()["id"]


def test_a_wrong_call_is_refused_and_stores_nothing(gateway, folder, settings):
    for query in ("", "guide=nowhere", f"guide={TEXAS}&context.territory=moon", f"guide={TEXAS}&answer=997"):
        assert gateway.send(enveloped(), query).status_code == 400
    settings.GRAYBOX_MAX_JOB_BYTES = 100
    assert gateway.send(enveloped()).status_code == 413
    assert (folder.exists(), Job.objects.count()) == (False, 0)


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_job_that_is_stopped_leaves_no_file(gateway, folder, django_capture_on_commit_callbacks, is_deleted):
    job = gateway.start(enveloped())
    with django_capture_on_commit_callbacks(execute=True):
        assert (gateway.delete(job) if is_deleted else gateway.post(f"{job}/cancel")).status_code in (200, 204)
    state = gateway.finish(job)
    assert (state["status"], state.get("reason")) == ((404, None) if is_deleted else ("failed", "It was cancelled."))
    assert list(folder.iterdir()) == []
