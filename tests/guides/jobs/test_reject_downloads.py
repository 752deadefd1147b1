import graybox
from tests.engine.reject_samples import ENROLLMENT, HEADING, USAGE, VIRGINIA, enveloped, number_of, reasons, request

GOOD = request(HEADING, ENROLLMENT).replace("*0001~", "*0002~")
DATA = enveloped(GOOD, request(HEADING, ENROLLMENT, USAGE.replace("REF*12*5550001~", "")))
QUERY = f"guide={VIRGINIA}&context.utility=dvp&control_number=7"


def test_a_direct_call_answers_with_the_rejects(gateway):
    reject = gateway.post(f"/api/v1/validate?{QUERY}&answer=reject", DATA, "text/plain").text
    assert (reasons(reject), number_of(reject)) == ({"HU": ["API"]}, 7)


def test_a_jobs_rejects_are_numbered_after_its_997(gateway):
    job = gateway.start(DATA, QUERY)
    gateway.finish(job)
    reject = gateway.download(f"{job}/reject")
    assert (reasons(reject), number_of(reject)) == ({"HU": ["API"]}, 8)


def test_the_inspector_offers_a_reject_that_follows_another_guide(gateway, client):
    url = "/guides/naesb-814-cancel-request/"
    data = request("BGN*13*R2*20260302***R1**8~LIN*1*SH*EL*SH*CE~ASI*9*024~REF*Q5**1044000001~")
    assert "Download the reject" in client.post(f"{url}inspector/", {"edi": data}).text
    reject = client.post(f"{url}inspector/", {"edi": data, "answer": "reject"}).text
    assert reasons(reject) == {"CE": ["ACI"]}
    assert graybox.validate(reject, "naesb", request=data).valid
    assert "How a reject is built" in client.get(url).text
