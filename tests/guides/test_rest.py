import errno
import json
from datetime import timedelta
from unittest.mock import Mock
from urllib.parse import urlencode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from django.utils import timezone

import graybox
from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.authoring.models import Guide, Version
from tests.api import detail, with_key
from tests.site import in_force, release
from tests.support import IOU, TEXAS, changed, enveloped, texas, transaction

pytestmark = pytest.mark.usefixtures("published")

GUIDES = "/api/v1/guides"
EXTENSION = "ca-sdge-814"
URL = f"/api/v1/validate?guide={TEXAS}"
DATA = enveloped(changed("N1*8R", "N1*8R*PEÑA & SON=1+2%"))
REPORT = texas(DATA).to_dict()


def test_a_raw_body_works_under_any_content_type(client):
    kinds = ["application/edi-x12", "application/x-www-form-urlencoded", "text/plain; charset=utf-8"]
    for content_type in [*kinds, "application/json", "multipart/form-data", "*/*", "nonsense", ""]:
        response = client.generic("POST", URL + "&context.territory=iou", DATA.encode("cp1252"), content_type)
        assert (response.status_code, response.json()) == (200, REPORT), content_type
        assert response["Cache-Control"] == "no-store"


def test_a_multipart_upload(client):
    form = {"file": SimpleUploadedFile("a.x12", DATA.encode("utf-16")), "context": json.dumps(IOU)}
    assert client.post(URL, form).json() == REPORT


def test_a_json_call(client):
    call = {"edi": DATA, "guide": TEXAS, "context": IOU, "request": None}
    assert client.post("/api/v1/validate", call, "application/json").json() == REPORT


def test_the_answer_can_be_the_997_with_a_chosen_control_number(client):
    response = client.post(URL + "&answer=997&control_number=77", DATA, "text/plain")
    assert response["Content-Type"].startswith("application/edi-x12")
    assert response.content.endswith(b"IEA*1*000000077~\n")


WRONG_CALLS = [
    ("/api/v1/validate", DATA, 400, "?guide=tx-814-16"),
    ("/api/v1/validate?guide=tx-814", DATA, 400, 'Did you mean "tx-814-16"'),
    ("/api/v1/validate?guide=../plugins/graybox_texas/tx-814-16.guide", DATA, 400, "no guide or market"),
    (URL + "&context.territory=x", DATA, 400, "Choose iou or muni-coop"),
    (URL + "&territory=iou", DATA, 400, 'no field "territory"'),
    (URL + "&guide=naesb", DATA, 400, "more than once"),
    (URL + "&control_number=0", DATA, 400, "control_number"),
    (URL + "&answer=997", transaction(), 400, "no ISA envelope"),
    (URL + "&version=9", DATA, 400, 'no version "9". It has 4.0A'),
    (URL + "&as_of=1990-01-01", DATA, 400, "no version in force on 1990-01-01"),
    (URL + "&as_of=1990-01-01&version=4.0A", DATA, 400, "not both"),
    ("/api/v1/validate?guide=naesb&version=1", DATA, 400, "belongs to one guide"),
    ("/api/v1/validate?guide=naesb&as_of=1990-01-01", DATA, 400, "No guide of the market naesb"),
    (URL, '{"edi": ', 400, "not sound JSON"),
    (URL, '{"edi": 5}', 400, "as a string"),
    (URL, "[1]", 400, "must be an object"),
    (URL, '{"a":' * 21, 400, "limit is 20 levels"),
    (URL + "&context=" + "[" * 21, DATA, 400, "limit is 20 levels"),
    (URL, "A" * 10_000_001, 413, "at most 10,000,000 bytes. Send a larger file as a batch job"),
    ("/api/v1/validate/", DATA, 404, "no such route"),
    ("/api/v2/validate", DATA, 404, "no such route"),
    ("/api/v1/guides", DATA, 405, "not allowed"),
    ("/api/docs/", DATA, 405, "not allowed"),
]


def test_a_wrong_call_gets_a_problem_detail(client):
    for url, body, status, cause in WRONG_CALLS:
        assert cause in detail(client.post(url, body, "application/json", headers={"accept": "text/html"}), status)


def test_an_empty_body_is_a_finding(client):
    assert client.generic("POST", URL).json()["findings"][0]["found"] == "The file is empty."


def test_brackets_in_the_x12_are_not_nesting(client):
    assert client.post(URL, {"edi": '"[' * 100}, "application/json").status_code == 200


def test_a_second_file_is_refused_rather_than_dropped(client):
    files = [SimpleUploadedFile(name, DATA.encode()) for name in "ab"]
    assert "more than once" in detail(client.post(URL, {"file": files}), 400)


def test_an_unknown_host_gets_a_problem_detail(client):
    assert "GRAYBOX_ALLOWED_HOSTS" in detail(client.get(GUIDES, headers={"host": "other.example"}), 400)


def test_a_failure_names_its_cause_and_logs_no_data(client, monkeypatch, caplog):
    for error, status, cause in [
        (OperationalError(DATA), 503, "database cannot be reached"),
        (OSError(errno.ENOSPC, DATA), 507, "disk is full"),
        (KeyError(DATA), 500, "Its log says where"),
    ]:
        monkeypatch.setattr("graybox_guides.api.views.validate.guides_for", Mock(side_effect=error))
        assert cause in detail(client.post(URL, DATA, "text/plain"), status)
        assert type(error).__name__ in caplog.text
    assert "PECAN" not in caplog.text


def test_a_call_can_choose_a_version_by_label_or_by_day(client, ana, boss):
    def version_used(query):
        return client.post(URL + query, DATA, "text/plain").json()["transactions"][0]["version"]

    draft, day = start_draft(in_force(TEXAS), by=ana), timezone.localdate() + timedelta(30)
    assert client.post(f"{URL}&version={draft.label}", DATA, "text/plain").status_code == 400
    assert client.get(f"{GUIDES}/{TEXAS}/download?version={draft.label}").status_code == 404
    assert ids(client, f"{GUIDES}/{TEXAS}/versions") == ["4.0A"]
    Version.objects.filter(pk=draft.pk).update(effective_date=day)
    release(draft, ana, boss)
    assert [version_used(query) for query in ("", f"&as_of={day}", "&version=4.0A.1")] == ["4.0A", "4.0A.1", "4.0A.1"]
    assert ids(client, f"{GUIDES}/{TEXAS}/versions") == ["4.0A.1", "4.0A"]


def test_guides_are_listed(client):
    assert TEXAS in ids(client, GUIDES)
    assert ids(client, GUIDES + "?market=texas") == [TEXAS]
    (key, *_) = client.get(f"{GUIDES}/{TEXAS}").json()["context_keys"]
    assert (key["name"], key["values"]) == ("territory", ["iou", "muni-coop"])


def test_rules_and_code_lists_can_be_read(client):
    rules = {rule["id"]: rule for rule in results(client, f"{GUIDES}/{TEXAS}/rules")}
    rule = rules["esi-id-characters"]
    assert (rule["place"], rule["severity"], rule["needs"]) == ("LIN/REF*Q5/REF03", "error", [])
    assert "REF03" in rule["sentence"]
    assert ["context"] in [rule["needs"] for rule in rules.values()]
    lists = {each["id"]: each for each in results(client, f"{GUIDES}/{TEXAS}/code-lists")}
    assert [code["values"] for code in lists["BGN/BGN01"]["codes"]] == [["13"]]


def test_a_download_holds_its_bases_and_gives_the_same_report(client, tmp_path):
    assert in_force(EXTENSION).base
    (path := tmp_path / "downloaded.guide").write_bytes(client.get(f"{GUIDES}/{EXTENSION}/download").content)
    on_site = client.post(f"/api/v1/validate?guide={EXTENSION}", DATA, "text/plain").json()
    assert graybox.validate(DATA, path).to_dict() == on_site


def test_a_private_guide_needs_a_key_on_every_route(client):
    Guide.objects.filter(pk=TEXAS).update(is_private=True)
    headers = with_key()
    for route in ("", "/versions", "/rules", "/code-lists", "/download", "?version=4.0A"):
        assert "There is no guide" in detail(client.get(f"{GUIDES}/{TEXAS}{route}"), 404)
        assert client.get(f"{GUIDES}/{TEXAS}{route}", headers=headers).status_code == 200
    for guide in (TEXAS, "texas", f"{TEXAS}&version=4.0A"):
        assert "There is no guide" in detail(client.post(f"/api/v1/validate?guide={guide}", DATA, "text/plain"), 400)
    assert TEXAS not in detail(client.post("/api/v1/validate?guide=tx", DATA, "text/plain"), 400)
    assert TEXAS not in detail(client.get(f"{GUIDES}/tx-814"), 404) + str(ids(client, GUIDES))
    assert client.post(URL, DATA, "text/plain", headers=headers).status_code == 200


def test_a_download_does_not_give_away_a_private_base(client):
    Guide.objects.filter(pk=in_force(EXTENSION).base.guide_id).update(is_private=True)
    assert "private guide" in detail(client.get(f"{GUIDES}/{EXTENSION}/download"), 401)


def test_a_setting_makes_validating_need_a_key_or_a_sign_in(client, settings):
    settings.GRAYBOX_VALIDATION_NEEDS_KEY = True
    assert "needs an API key" in detail(client.post(URL, DATA, "text/plain"), 401)
    assert client.post(URL, DATA, "text/plain", headers=with_key()).status_code == 200
    page = client.post(f"/guides/{TEXAS}/inspector/", {"edi": DATA}).text
    assert ("<h1>Sign in</h1>" in page, 'id="results"' in page) == (True, False)


def results(client, url):
    page = client.get(url).json()
    return page["results"] + (results(client, page["next"]) if page["next"] else [])


def ids(client, url):
    return [row["id"] for row in results(client, url)]


@pytest.mark.parametrize("context", ["territory=iou", " context.territory = iou, ", '{"territory": "iou"}'])
def test_the_context_is_taken_as_a_person_types_it(client, context):
    report = client.post(f"{URL}&{urlencode({'context': context})}", DATA, "text/plain").json()
    assert report == client.post(f"{URL}&context.territory=iou", DATA, "text/plain").json()
    assert "KEY=VALUE pairs" in detail(client.post(f"{URL}&context=iou", DATA, "text/plain"), 400)
