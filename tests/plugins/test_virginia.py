import pytest

import graybox
from graybox.catalog.installed import installed_catalog
from tests.support import VIRGINIA, changed, findings, transaction, unchecked

EXAMPLES = installed_catalog().validator(VIRGINIA).guide.examples
REQUEST, ACCEPT, REJECT, AEP_REQUEST, AEP_ACCEPT, CO_OP_ACCEPT, READ_REQUEST, HI_REJECT, _ = (
    example.edi.split("~\n")[1:-2] for example in EXAMPLES
)


def report(body, utility="dvp", request=None, **context):
    context |= {"utility": utility} if utility else {}
    return graybox.validate(transaction(body), VIRGINIA, context, request and transaction(request))


def said(body, *arguments, **options):
    return [f"{f.rule}{'?' * (f.severity == 'warning')}" for f in findings(report(body, *arguments, **options))]


def without(body, *starts):
    return [segment for segment in body if not segment.startswith(starts)]


@pytest.mark.parametrize(
    ("replacing", "segments", "rule", "reject_code"),
    [
        ("N1*8R", [], "N1*8R:usage", "B33"),
        ("ASI", ["ASI*WQ*021"], "request-action", "ACI"),
        ("ASI", ["ASI*7*029"], "addition", "MTI"),
        ("DTM*129", [], "contract-date", "DIV"),
        ("DTM*129", ["DTM*129*20260230"], "bad-date", "DIV"),
        ("DTM*129", ["DTM*129*20260227*1015"], "time-zone", "DIV"),
        ("REF*BLT", ["REF*BLT*BOTH"], "LIN/REF*BLT/REF02:codes", "FRB"),
        ("REF*BLT", ["REF*BLT*ESP"], "calculator-fits-billing", "FRC"),
        ("REF*BLT", [], "billing-type", "API"),
        ("AMT*7N", ["AMT*7N*.5"], "whole-load-requested", "PII"),
        ("AMT*7N", ["AMT*7N*1.00000", "AMT*DP*1.5"], "LIN/AMT*DP:usage", "TEI"),
        ("REF*RB", [], "rate-code", "API"),
        ("NM1", ["NM1*MQ*3******32*K5520871"], "all-meters-requested", "A13"),
        ("LIN*HU", ["LIN*HU1*SH*EL*SH*XX"], "known-service", "SNP"),
        ("LIN*HU", ["LIN*CE260302001*SH*EL*SH*HU"], "line-unique", "A13"),
        ("REF*12", ["REF*12*7"], "one-account", "A76"),
    ],
)
def test_a_faulty_request_has_one_finding_with_its_reject_code(replacing, segments, rule, reject_code):
    (finding,) = findings(report(changed(replacing, *segments, body=REQUEST)))
    assert (finding.rule, finding.reject_code) == (rule, reject_code)


@pytest.mark.parametrize(
    ("replacing", "segments", "rules"),
    [
        ("N4*LYNCH", [], ["service-city?"]),
        ("REF*BF", [], ["billing-cycle"]),
        ("REF*BF", ["REF*BF*07*BIM"], ["bimonthly-flag"]),
        ("AMT*LD", [], ["months-with-totals"]),
        ("REF*MT", ["REF*MT*KHMON"], ["combination-meter"]),
        ("REF*MT", ["REF*MT*KHWKY"], ["known-meter-type"]),
        ("REF*MT", [], ["meter-type"]),
        ("REF*4P", [], ["multiplier-for-each-type"]),
        ("REF*4P", ["REF*4P*40*KHWKY"], ["register-type"]),
        ("REF*4P", ["REF*4P*40*KHMON"] * 2, ["one-multiplier-a-type"]),
        ("REF*IX", ["REF*IX*5*KHMON"], ["dial-count"]),
        ("REF*TU*42", [], ["time-of-use-for-each-type"]),
        ("REF*NH*OL", ["REF*NH*OL", "REF*MT*KHWKY"], ["meter-type-for-accept"]),
        ("REF*1P", ["REF*1P*W09"], ["usage-status"]),
        ("REF*1P", ["REF*1P*A13"], ["status-text"]),
        ("REF*1P", ["REF*7G*A76"], ["reject-reason"]),
    ],
)
def test_accept_rules(replacing, segments, rules):
    assert said(changed(replacing, *segments, body=ACCEPT)) == rules


def test_the_enrollment_comes_before_any_secondary_service():
    assert said([*REQUEST[:4], *REQUEST[-4:], *REQUEST[4:-4]]) == ["enrollment-comes-first"]


def test_each_line_is_judged_in_its_own_situation():
    mixed = changed("REF*1P", "REF*7G*UMA", body=changed("ASI*WQ*029", "ASI*U*029", body=ACCEPT))
    assert said(mixed) == []
    assert said(changed("REF*7G", "REF*7G*SSR", body=mixed)) == ["enrollment-really-rejected"]


@pytest.mark.parametrize(
    ("body", "utility", "rules"),
    [
        (REQUEST, "aep", {"account-number", "sdid"}),
        (AEP_REQUEST, "ap", {"account-number", "sdid-only-for-aep?", "service-offered?"}),
        (CO_OP_ACCEPT, "novec", {"participation-accepted", "eligible-load", "meter-loop-on-accept"}),
        (ACCEPT, "sec", {"participation-accepted", "eligible-load", "meter-loop-on-accept"}),
        (changed("DTM*129", "DTM*129*20260227", body=REQUEST), "conectiv", {"conectiv-contract-time"}),
        (READ_REQUEST, "dvp", {"service-offered?"}),
        (changed("ASI", "ASI*WQ*029", body=without(HI_REJECT, "REF*7G")), "dvp", {"dvp-rejects"}),
        (changed("ASI", "ASI*WQ*029", body=without(HI_REJECT, "REF*7G")), "rec", {"status-if-not-offered"}),
        (changed("ASI", "ASI*WQ*029", body=without(HI_REJECT, "REF*7G")), "ap", set()),
    ],
)
def test_utilities_differ(body, utility, rules):
    assert set(said(body, utility)) == rules


def test_without_context_only_what_depends_on_it_is_unchecked():
    faulty = report(without(CO_OP_ACCEPT, "REF*BF"), utility=None)
    assert [finding.rule for finding in findings(faulty)] == ["billing-cycle"]
    assert {("meter-loop-on-accept", "context:utility"), ("pjm-bus", "context:pjm")} <= set(unchecked(faulty))


def test_a_bare_meter_is_unchecked():
    bare = report([*AEP_ACCEPT[: AEP_ACCEPT.index("REF*NH*215")]], "aep")
    assert bare.valid
    assert ("rate-class", "fact") in unchecked(bare)


@pytest.mark.parametrize(
    ("body", "rule"),
    [
        (changed("BGN", "BGN*11*R1*20260303***OTHER", body=REJECT), "answers-the-request"),
        (changed("LIN*HU", "LIN*OTHER*SH*EL*SH*HU", body=REJECT), "answers-a-line"),
        (changed("LIN*HU", "LIN*HU260302001*SH*EL*SH*HI", body=REJECT), "same-service"),
        (changed("REF*11", body=REJECT), "supplier-account-returned"),
        (changed("REF*PC", "REF*PC*DUAL", body=REJECT), "bill-calculator-unchanged"),
        (changed("DTM*129", "DTM*129*20260227", body=REJECT), "contract-time-returned"),
        (without(REJECT, "NM1", "REF*RB"), "meter-loop-returned"),
        (changed("NM1", "NM1*MQ*3******32*K1", body=REJECT), "meter-returned"),
        (changed("REF*RB", body=REJECT), "rate-code-returned"),
    ],
)
def test_a_reject_is_compared_with_its_request_if_that_is_supplied(body, rule):
    assert said(body, request=REQUEST) == [rule]
    assert said(body) == []
    assert rule in dict(unchecked(report(body)))


def test_each_response_finds_its_own_request_among_many():
    requests = "".join(map(transaction, [READ_REQUEST, REQUEST, AEP_REQUEST]))
    no_reference = changed("BGN", "BGN*11*R1*20260303", body=changed("REF*11", body=REJECT))
    responses = "".join(map(transaction, [AEP_ACCEPT, no_reference, HI_REJECT]))
    aep, reject, stranger = graybox.validate(responses, VIRGINIA, request=requests).transactions
    assert aep.valid
    assert [finding.rule for finding in reject.findings] == ["supplier-account-returned"]
    assert stranger.valid
    assert "matching-request" in {entry.needs for entry in stranger.unchecked}


def test_a_response_among_the_requests_is_never_taken_for_one():
    no_reference = changed("BGN", "BGN*11*R1*20260303", body=changed("REF*11", body=REJECT))
    (result,) = graybox.validate(
        transaction(no_reference), VIRGINIA, request=transaction(ACCEPT) + transaction(REQUEST)
    ).transactions
    assert [finding.rule for finding in result.findings] == ["supplier-account-returned"]
