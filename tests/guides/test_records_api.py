import json

import pytest

import graybox
from graybox_guides.api import record_serializers
from tests.api import detail, with_key
from tests.support import IOU, MOVE_IN, TEXAS, changed, enveloped, transaction

pytestmark = pytest.mark.usefixtures("published")

FAULTY = changed("REF*Q5", "REF*Q5**1044-372")
QUERY = f"?guide={TEXAS}&context.territory=iou"


def post(client, route, body, **options):
    data = body if isinstance(body, str) else json.dumps(body)
    return client.post(f"/api/v1/{route}", data, content_type="application/json", **options)


def test_read_and_the_schema_answer_as_python_does(client):
    data = enveloped(MOVE_IN, FAULTY)
    expected = [record.to_dict() for record in graybox.read(data, TEXAS, IOU, describe=True)]
    answer = post(client, f"read{QUERY}&describe=true", data).json()
    assert answer == {"valid": False, "findings": [], "transactions": expected}
    assert expected[0].keys() == record_serializers.RecordSerializer().fields.keys()
    schema = client.get(f"/api/v1/guides/{TEXAS}/schema?describe=true").json()
    assert schema == graybox.load_guide(TEXAS).json_schema(describe=True)
    assert "no guide" in detail(client.get("/api/v1/guides/tx-814-61/schema"), 404)


def test_write_takes_what_read_answered_and_gives_no_x12_for_an_invalid_record_unless_asked(client):
    read = post(client, f"read{QUERY}", enveloped(MOVE_IN, FAULTY)).json()
    answer = post(client, f"write{QUERY}", read).json()
    assert (answer["valid"], answer["text"]) == (False, transaction())
    assert answer["transactions"][1]["findings"][0]["path"] == "service.esi_id"
    call = {"records": [one["fields"] for one in read["transactions"]], "sender": "01:614882307", "receiver": "ERCOT"}
    text = post(client, f"write{QUERY}&allow_invalid=true&control_number=7", call).json()["text"]
    assert text.endswith("GE*2*7~\nIEA*1*000000007~\n")


def test_wrong_calls_and_calls_past_a_limit_name_their_cause(client, settings, monkeypatch):
    assert 'Did you mean "customer"?' in detail(post(client, f"write{QUERY}", [{"custmer": {}}]), 400)
    assert "not sound JSON" in detail(post(client, f"write{QUERY}", transaction()), 400)
    assert "a list of records" in detail(post(client, f"write{QUERY}", {}), 400)
    assert "There is no field" in detail(post(client, f"read{QUERY}&answer=997", transaction()), 400)
    assert "10,000 records" in detail(post(client, f"write{QUERY}", [{}] * 10_001), 413)
    monkeypatch.setattr("graybox.records.stream.MAX_SEGMENTS", 20)
    assert "more than 20 segments" in detail(post(client, f"read{QUERY}", transaction() * 2), 413)

    settings.GRAYBOX_VALIDATION_NEEDS_KEY, headers = True, with_key()
    for route, body in (("read", transaction()), ("write", [{}])):
        assert "needs an API key" in detail(post(client, f"{route}{QUERY}", body), 401)
        assert post(client, f"{route}{QUERY}", body, headers=headers).status_code == 200
    settings.GRAYBOX_MAX_DIRECT_BYTES = 100
    assert detail(post(client, f"write{QUERY}", [{}] * 100, headers=headers), 413)


def test_the_inspector_shows_fields_as_text(client):
    edi = transaction(changed("N1*8R", "N1*8R*<b>ISAAC"))
    page = client.post(f"/guides/{TEXAS}/inspector/", {"edi": edi}).content.decode()
    assert "&quot;zip_code&quot;: &quot;78701&quot;" in page
    assert "<b>ISAAC" not in page
