import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from graybox_guides.api.schema import FindingSerializer, ReportSerializer, TransactionSerializer
from graybox_site.wsgi import application
from tests.api import with_key
from tests.support import TEXAS, changed, enveloped, texas

FAULTY = enveloped(changed("REF*Q5", "REF*Q5**1044-372"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def schema(published):
    for signal in (request_started, request_finished):  # as Django's own client does, to keep the test's transaction
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/schema/", application)
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_the_schema_has_every_key_of_the_report():
    report = texas(FAULTY + "ST*867*0002~SE*2*0002~", others="ignore").to_dict()
    (result,) = report["transactions"]
    assert report.keys() == ReportSerializer().fields.keys()
    assert result.keys() == TransactionSerializer().fields.keys()
    assert result["findings"][0].keys() == FindingSerializer().fields.keys()


def test_generated_calls_get_no_5xx_and_no_reply_that_breaks_the_schema(schema):
    headers, operations = with_key(), [result.ok() for result in schema.get_all_operations()]
    assert {"/api/v1/validate", "/api/v1/jobs"} <= {operation.path for operation in operations}
    for operation in operations:

        @settings(max_examples=6, phases=[Phase.generate])
        @given(operation.as_strategy(), st.booleans())
        def call(case, is_wild):
            if not is_wild:  # a generated name is never a guide's, and would get no further than that
                case.path_parameters = {**case.path_parameters, "guide": TEXAS}
                case.query = {"guide": TEXAS} if case.method == "POST" else {}
            case.call_and_validate(headers=headers, checks=CHECKS)

        call()
    case = schema["/api/v1/validate"]["POST"].Case(body={"edi": FAULTY, "guide": TEXAS}, media_type="application/json")
    assert case.call_and_validate(checks=CHECKS).status_code == 200
