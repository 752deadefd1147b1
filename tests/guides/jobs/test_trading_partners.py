from datetime import timedelta

import pytest
from django.utils import timezone

from graybox_guides.partners.models import TradingPartner
from tests.api import detail
from tests.support import MOVE_IN, TEXAS, VIRGINIA, changed, enveloped

ADD = "/admin/partners/tradingpartner/add/"
ROW = {"name": "Oncor", "where": "REF*Q5.REF03", "value": "1044372*", "guide": TEXAS, "context": "territory=iou"}
MIXED = enveloped(MOVE_IN, changed("REF*Q5", "REF*Q5**2000001"), changed("REF*Q5", "REF*Q5**3000001"))


@pytest.fixture
def partners(published):
    TradingPartner.objects.create(**ROW)
    TradingPartner.objects.create(name="AEP", where="REF*Q5.REF03", value="2*", guide=VIRGINIA, context="utility=aep")


def guides(results):
    return [result["guide"] for result in results]


def test_one_call_is_judged_by_each_partners_rules(partners, gateway):
    results = gateway.post("/api/v1/validate?partners=true", MIXED, "text/plain").json()["transactions"]
    assert guides(results) == [TEXAS, VIRGINIA, None]
    assert not any(entry["needs"] == "context:territory" for entry in results[0]["unchecked"])


def test_a_job_keeps_the_partners_that_it_was_accepted_with(partners, gateway):
    job = gateway.start(MIXED, f"partners=true&guide={TEXAS}")
    TradingPartner.objects.all().delete()
    gateway.finish(job)
    assert guides(gateway.get(f"{job}/results").json()["results"]) == [TEXAS, VIRGINIA, TEXAS]


def test_partners_need_a_key_and_a_row(gateway, client):
    assert "needs an API key" in detail(client.post("/api/v1/validate?partners=true", MIXED, "text/plain"), 401)
    assert "table is empty" in detail(gateway.send(MIXED, "partners=true"), 400)


def test_the_admin_puts_each_error_beside_its_field(published, admin_client):
    def errors(**changes):
        answer = admin_client.post(ADD, {**ROW, "order": 1, **changes})
        return answer.context["adminform"].form.errors if answer.status_code == 200 else {}

    assert errors(where="duns", value="1*4", context="territory=moon").keys() == {"where", "value", "context"}
    assert errors(guide="nowhere").keys() == {"guide"}
    assert not errors(where="ref~q5.ref03")
    assert "Another row" in str(errors())


def test_the_admin_takes_an_element_of_the_isa_and_refuses_one_that_can_never_match(gateway, admin_client):
    row = {**ROW, "order": 1, "value": "614882307"}
    assert "can never match" in admin_client.post(ADD, {**row, "where": "ISA60"}).text
    admin_client.post(ADD, {**row, "where": "isa06"})
    results = gateway.post("/api/v1/validate?partners=true", MIXED, "text/plain").json()["transactions"]
    assert guides(results) == [TEXAS] * 3


def test_a_stored_row_that_can_never_match_is_pointed_out_and_stops_no_call(partners, gateway, admin_client):
    TradingPartner.objects.create(**ROW | {"name": "Typo", "where": "RFE03"})
    assert "Typo: &quot;RFE03&quot; can never match" in admin_client.get(ADD.removesuffix("add/")).text
    results = gateway.post("/api/v1/validate?partners=true", MIXED, "text/plain").json()["transactions"]
    assert guides(results) == [TEXAS, VIRGINIA, None]


HYPHEN = enveloped(changed("REF*Q5", "REF*Q5**1044372-1"))
RULE = "esi-id-characters"


def test_a_call_or_a_job_waives_a_rule(published, gateway, client):
    def waived(results):
        return [(finding["rule"], finding["waived"]) for finding in results[0]["findings"] if results[0]["valid"]]

    address = f"/api/v1/validate?guide={TEXAS}&waive="
    assert waived(client.post(address + RULE, HYPHEN, "text/plain").json()["transactions"]) == [(RULE, True)]
    assert "Cannot waive" in detail(client.post(f"{address}{RULE},nothing", HYPHEN, "text/plain"), 400)
    body = {"edi": HYPHEN, "guide": TEXAS, "waive": [RULE]}
    assert client.post("/api/v1/validate", body, "application/json").json()["valid"]
    gateway.finish(job := gateway.start(HYPHEN, f"guide={TEXAS}&waive={RULE}"))
    assert waived(gateway.get(f"{job}/results").json()["results"]) == [(RULE, True)]


def test_a_partners_waiver_needs_a_reason_and_ends_whatever_date_the_caller_gives(gateway, admin_client):
    def is_valid():
        return gateway.post("/api/v1/validate?partners=true&processing_date=2001-01-01", HYPHEN, "text/plain").json()[
            "valid"
        ]

    row = {**ROW, "order": 1, "waive": RULE, "waiver_reason": "Old meters", "waiver_until": timezone.localdate()}
    wrong = admin_client.post(ADD, {**row, "waive": "esi-id", "waiver_reason": "", "guide": TEXAS})
    assert wrong.context["adminform"].form.errors.keys() == {"waive", "waiver_reason"}
    assert "guide" in admin_client.post(ADD, {**row, "guide": "rules/general.guide"}).context["adminform"].form.errors
    admin_client.post(ADD, row)
    assert is_valid()
    TradingPartner.objects.update(waiver_until=timezone.localdate() - timedelta(1))
    assert not is_valid()
    assert f"{RULE}, ended on" in admin_client.get(ADD.removesuffix("add/")).text
