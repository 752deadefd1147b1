import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support import IOU, TEXAS, changed, enveloped, texas, transaction

pytestmark = pytest.mark.usefixtures("published")

URL = f"/api/v1/validate?guide={TEXAS}"
DATA = enveloped(changed("N1*8R", "N1*8R*PEÑA & SON=1+2%"))
REPORT = texas(DATA).to_dict()


@pytest.mark.parametrize(
    "content_type",
    ["application/edi-x12", "application/x-www-form-urlencoded", "text/plain; charset=utf-8", "application/json", ""],
)
def test_a_raw_body_works_under_any_content_type(client, content_type):
    response = client.generic("POST", URL + "&context.territory=iou", DATA.encode("cp1252"), content_type)
    assert (response.status_code, response.json()) == (200, REPORT)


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


@pytest.mark.parametrize(
    ("url", "body", "status", "cause"),
    [
        ("/api/v1/validate", DATA, 400, "?guide=tx-814-16"),
        ("/api/v1/validate?guide=tx-814", DATA, 400, 'Did you mean "tx-814-16"'),
        ("/api/v1/validate?guide=../plugins/graybox_texas/tx-814-16.guide", DATA, 400, "no guide or market"),
        (URL + "&context.territory=x", DATA, 400, "Choose iou or muni-coop"),
        (URL + "&territory=iou", DATA, 400, 'no field "territory"'),
        (URL + "&control_number=0", DATA, 400, "control_number"),
        (URL + "&answer=997", transaction(), 400, "no ISA envelope"),
        (URL, '{"edi": ', 400, "not sound JSON"),
        (URL, '{"edi": 5}', 400, "as a string"),
        (URL, "[1]", 400, "must be an object"),
        (URL, '{"a":' * 100_000, 400, "nested too deeply"),
        (URL, "A" * 10_000_001, 413, "at most 10,000,000 bytes"),
        ("/api/v1/validate/", DATA, 404, "no such route"),
        ("/api/v1/guides", DATA, 405, "not allowed"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_wrong_call_gets_a_problem_detail(client, url, body, status, cause):
    response = client.post(url, body, "application/json", headers={"accept": "text/html"})
    assert (response.status_code, response["Content-Type"]) == (status, "application/problem+json")
    assert cause in response.json()["detail"]


def test_an_empty_body_is_a_finding(client):
    assert client.generic("POST", URL).json()["findings"][0]["found"] == "The file is empty."


def test_guides_are_listed(client):
    assert TEXAS in [guide["id"] for guide in client.get("/api/v1/guides").json()["results"]]
