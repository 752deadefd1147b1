import pytest

import graybox
import graybox_naesb
from graybox.catalog import chooser_for
from graybox.catalog.installed import Catalog
from graybox.catalog.plugins import Plugins
from graybox.model.scope import Scope
from graybox.validation.report import Report
from graybox.validation.runner import Validation
from tests.support import changed, enveloped, findings, transaction, unchecked

ESI_ID = "REF*Q5**30551200000418"
CUSTOMER = ["N1*8R*IDA MARSH", "N4*TEMPLE*TX*76501"]


def party(qualifier, role=""):
    return f"N1*{qualifier}*PARTY {qualifier}*1*404118262" + f"**{role}" * bool(role)


def message(bgn, sender, receiver, service, action, *details, customer=()):
    heading = [f"BGN*{bgn}", party(sender, 41), party(receiver, 40), *customer]
    return [*heading, f"LIN*1*SH*EL*SH*{service}", f"ASI*{action}", ESI_ID, *details]


def confirmation(kind, sender, receiver, action, *others):
    bgn, meter = f"11*F1*20260302***E1**{kind}", "NM1*MQ*3******32*K100"
    return message(bgn, sender, receiver, "CE", action, meter, customer=[*others, *CUSTOMER])


SWITCH = message("13*E1*20260302*****1", "SJ", "AY", "CE", "7*021", customer=["N1*8R*IDA MARSH", "N4***76501"])
MOVE_IN = message("13*E2*20260302*****16", "SJ", "AY", "CE*SH*MVI", "7*021")
NOTICE = message("13*E3*20260302*****3", "AY", "8S", "CE", "7*021", customer=[party("SJ")])
SWITCH_REJECT = message("11*J1*20260302***E1**2", "AY", "SJ", "CE", "U*021", "REF*7G*NFI")
MOVE_IN_REJECT = message("11*J2*20260302***E2**17", "8S", "AY", "CE*SH*MVI", "U*021", "REF*7G*UNS")
NOTIFICATION = confirmation(4, "8S", "AY", "WQ*101", party("SJ"))
CONFIRMATION = confirmation(5, "AY", "SJ", "WQ*021", party("8S"))
CANCEL = message("13*C1*20260302***E0**8", "SJ", "AY", "CE", "7*024", "REF*1P*EB3")
CANCEL_ANSWER = message("11*C2*20260302***E0**9", "AY", "SJ", "CE", "WQ*024")
MOVE_OUT = message("13*D1*20260302*****24", "SJ", "AY", "CE*SH*MVO", "7*002")
FORCED_OUT = message("13*D2*20260302*****6", "AY", "SJ", "CE", "7*002")
MOVE_OUT_ANSWER = message("11*D3*20260302***D1**25", "AY", "SJ", "CE*SH*MVO", "WQ*002")
FORCED_OUT_ANSWER = message("11*D4*20260302***D2**7", "SJ", "AY", "CE", "WQ*002")
INSPECTION = message("13*I1*20260302***E2*PT*28", "8S", "AY", "CE*SH*MVI", "PT*021")
INSPECTION_ANSWER = message("11*I2*20260302***I1*PT*29", "AY", "8S", "CE*SH*MVI", "WQ*021")
COMPANY_CHANGE = message("13*H1*20260302*****20", "8S", "AY", "MP", "7*001")
SUPPLIER_CHANGE = message("13*H2*20260302*****PC", "SJ", "AY", "MCI", "7*001")
CHANGE_ANSWER = message("11*H3*20260302***H1**21", "AY", "8S", "MP", "WQ*001")

BY_GUIDE = {
    "enrollment-request": [SWITCH, MOVE_IN, NOTICE],
    "enrollment-reject": [SWITCH_REJECT, MOVE_IN_REJECT],
    "enrollment-confirmation": [NOTIFICATION, CONFIRMATION],
    "cancel-request": [CANCEL],
    "cancel-response": [CANCEL_ANSWER],
    "drop-request": [MOVE_OUT, FORCED_OUT],
    "drop-response": [MOVE_OUT_ANSWER, FORCED_OUT_ANSWER],
    "inspection-notification": [INSPECTION],
    "inspection-response": [INSPECTION_ANSWER],
    "change-request": [COMPANY_CHANGE, SUPPLIER_CHANGE],
    "change-response": [CHANGE_ANSWER],
}
REQUESTS = [SWITCH, MOVE_IN, NOTICE, CANCEL, MOVE_OUT, FORCED_OUT, INSPECTION, COMPANY_CHANGE, SUPPLIER_CHANGE]
RESPONSES = [body for bodies in BY_GUIDE.values() for body in bodies if body not in REQUESTS]

METER_SEGMENTS = {
    "46": "REF*46*K099",
    "4P": "REF*4P*40*KHMON*TU^51",
    "IX": "REF*IX*6.1*KHMON*TU^51",
    "LO": "REF*LO*BUSHI",
    "MT": "REF*MT*KHMON",
    "NH": "REF*NH*GS1",
    "PR": "REF*PR*A",
    "Q2": "REF*Q2*0*KHMON*TU^51",
    "Q3": "REF*Q3*7140*KHMON*TU^51",
    "0P": "REF*0P*4",
    "TD": "REF*TD*REFPRT",
    "PRT": "REF*PRT*TL**QQ^3",
    "TZ": "REF*TZ*14",
    "313": "DTM*313****DD*14",
}


def judged(body, guide="naesb", request=None):
    return graybox.validate(transaction(body), guide, request=request and transaction(request))


def said(body, **options):
    return [f"{f.rule}{'?' * (f.severity == 'warning')}" for f in findings(judged(body, **options))]


def meter(action, number, names, *more, body=COMPANY_CHANGE):
    """The body with a meter loop that holds the named segments."""
    qualifier = 32 if number.startswith("K") else 93
    segments = [*(METER_SEGMENTS[name] for name in names), *more]
    return [*body, f"NM1*{action}*3******{qualifier}*{number}", *sorted(segments, key=lambda s: s.startswith("DTM"))]


def faulted(body):
    return [(finding.kind.value, finding.qualifier) for finding in findings(judged(body))]


def test_the_market_picks_a_guide_for_each_transaction_of_a_mixed_file():
    pairs = [(f"naesb-814-{name}", body) for name, bodies in BY_GUIDE.items() for body in bodies]
    report = graybox.validate(enveloped(*(body for _, body in pairs)), "naesb")
    assert findings(report) == []
    assert [result.guide for result in report.transactions] == [guide for guide, _ in pairs]


@pytest.mark.parametrize("bgn", ["BGN*13*E1*20260302", "BGN*13*E1*20260302*****99"])
def test_the_market_needs_a_known_bgn08(bgn):
    assert [finding.element for finding in findings(judged(changed("BGN", bgn, body=SWITCH)))] == ["BGN08"]


@pytest.mark.parametrize("name", BY_GUIDE)
def test_only_three_guides_need_bgn08_when_they_are_named(name):
    body = BY_GUIDE[name][0]
    body = changed("BGN", body[0].rpartition("*")[0].rstrip("*"), body=body)
    is_required = name in ("enrollment-confirmation", "change-request", "change-response")
    assert said(body, guide=f"naesb-814-{name}") == ["BGN/BGN08:usage"] * is_required


@pytest.mark.parametrize("name", BY_GUIDE)
def test_every_segment_has_an_example(catalog, name):
    root = catalog.validator(f"naesb-814-{name}").guide.root
    assert [node.place for node in root.walk() if node.id and not node.examples] == []


@pytest.mark.parametrize(
    ("body", "replacing", "segment", "rules"),
    [
        (SWITCH, "N4", "N4***76501-1200", ["postal-code-characters"]),
        (SWITCH, "N4", "N4*TEMPLE**76501", ["N1*8R/N4/N401:usage"]),
        (SWITCH, "BGN", "BGN*13*E1*20260302***E0**1", ["BGN/BGN06:usage"]),
        (SWITCH, "N1*SJ", party("SJ", 40), ["N1*SJ/N106:codes"]),
        (SWITCH, "N1*SJ", "N1*SJ**9*4041182620001", []),
        (SWITCH, "LIN", "LIN**SH*EL*SH*CE*SH*MVO*SH*MVI", []),
        (SWITCH_REJECT, "LIN", "LIN**SH*EL*SH*CE*SH*HU*SH*MVI", ["LIN/LIN09:codes"]),
        (SWITCH_REJECT, "ASI", "ASI*WQ*021", ["LIN/ASI/ASI01:codes"]),
        (NOTICE, "N1*AY", party("AY", 40), ["agent-sends-notice"]),
        (NOTICE, "N1*AY", party("AY"), []),
        (NOTICE, "N1*SJ", party("SJ", 41), ["supplier-does-not-send-notice"]),
        (NOTIFICATION, "N1*AY", party("AY", 41), ["agent-receives-notification"]),
        (NOTIFICATION, "N1*SJ", party("SJ", 40), []),
        (NOTIFICATION, "ASI", "ASI*WQ*021", ["notification-type"]),
        (CONFIRMATION, "ASI", "ASI*WQ*101", ["confirmation-type"]),
        (CONFIRMATION, "N1*AY", party("AY", 40), ["agent-sends-confirmation"]),
        (CONFIRMATION, "N1*SJ", party("SJ"), ["supplier-receives-confirmation"]),
        (CONFIRMATION, "N1*8S", party("8S", 41), ["company-does-not-send-confirmation"]),
        (CONFIRMATION, "N1*8S", "N1*8S**1*404118262", ["N1*8S/N102:usage"]),
        (CONFIRMATION, "BGN", "BGN*13*F1*20260302*****5", []),
        (FORCED_OUT, "N1*AY", party("AY", 40), ["agent-sends-forced-move-out"]),
        (FORCED_OUT, "N1*SJ", party("SJ", 41), ["supplier-receives-forced-move-out"]),
        (COMPANY_CHANGE, "LIN", "LIN*1*SH*EL*SH*MCI", ["company-maintains-premise"]),
        (SUPPLIER_CHANGE, "LIN", "LIN*1*SH*EL*SH*MP", ["supplier-maintains-customer"]),
        (CHANGE_ANSWER, "LIN", "LIN*1*SH*EL*SH*IN", []),
        (CHANGE_ANSWER, "N1*8S", party("8S"), ["N1*8S/N106:usage"]),
    ],
)
def test_a_changed_segment(body, replacing, segment, rules):
    assert said(changed(replacing, segment, body=body)) == rules


@pytest.mark.parametrize(
    ("body", "segment", "rules"),
    [
        (SWITCH, "REF*PH*01", []),
        (SWITCH, "REF*PH*99", []),
        (SWITCH, "REF*PH*00", ["LIN/REF*PH/REF02:codes"]),
        (SWITCH, "REF*PH*05-99", ["LIN/REF*PH/REF02:codes"]),
        (SWITCH_REJECT, "REF*7G*A13", []),
        (SWITCH_REJECT, "REF*7G*DIV", ["known-reject-reason"]),
        (MOVE_OUT_ANSWER, "REF*7G*DIV", []),
        (CANCEL, "REF*1P*MAN", ["LIN/REF*1P:repeats"]),
        ([*MOVE_OUT, "REF*1P*020"], "REF*1P*A13", []),
        (CANCEL[:-1], "REF*1P*A13", []),
        (CANCEL_ANSWER, "REF*1P*A13", ["explain-other"]),
        (CANCEL_ANSWER, "REF*1P*A13*SENT IN ERROR", []),
    ],
)
def test_an_added_segment(body, segment, rules):
    assert said([*body, segment]) == rules


@pytest.mark.parametrize(
    ("body", "rule"),
    [
        (CANCEL_ANSWER, "reject-reason"),
        (MOVE_OUT_ANSWER, "reject-reason"),
        (INSPECTION_ANSWER, "reject-reason"),
        (CHANGE_ANSWER, "reject-reason?"),
        (SWITCH_REJECT[:-1], "reject-reason?"),
    ],
)
def test_each_rejected_line_needs_a_reason(body, rule):
    line = [segment.replace("ASI*WQ", "ASI*U") for segment in body[-3:]]
    assert said([*body[:-3], *line, "REF*7G*A76", "REF*7G*DUP"]) == []
    assert said([*body[:-3], *line, "REF*7G*A76", *line]) == [rule]


def test_each_response_finds_its_own_request():
    report = graybox.validate(enveloped(*RESPONSES), "naesb", request=enveloped(*REQUESTS))
    assert findings(report) == []
    assert [rule for rule, needs in unchecked(report) if "request" in needs] == []


def test_a_response_with_the_wrong_reference_is_found_by_its_esi_id():
    other = changed("REF*Q5", "REF*Q5**30551200000999", body=FORCED_OUT)
    response = changed("BGN", "BGN*11*D3*20260302***D9**25", body=MOVE_OUT_ANSWER)
    report = graybox.validate(transaction(response), "naesb", request=enveloped(other, MOVE_OUT))
    assert [finding.rule for finding in findings(report)] == ["answers-request"]


@pytest.mark.parametrize(
    ("body", "bgn", "asked", "rules"),
    [
        (SWITCH_REJECT, "E9**2", SWITCH, ["answers-request"]),
        (SWITCH_REJECT, "**2", SWITCH, []),
        (SWITCH_REJECT, "E1**17", SWITCH, ["answers-switch"]),
        (SWITCH_REJECT, "E2**2", MOVE_IN, ["answers-move-in"]),
        (SWITCH_REJECT, "E3**2", NOTICE, []),
        (SWITCH_REJECT, "E3**17", NOTICE, []),
        (CONFIRMATION, "E9**5", SWITCH, ["answers-request"]),
        (CANCEL_ANSWER, "C1**9", CANCEL, ["answers-request"]),
        (MOVE_OUT_ANSWER, "D1**7", MOVE_OUT, ["answers-move-out"]),
        (MOVE_OUT_ANSWER, "D2**25", FORCED_OUT, ["answers-forced-move-out"]),
        (INSPECTION_ANSWER, "E2**29", INSPECTION, ["answers-request"]),
        (CHANGE_ANSWER, "H2**21", COMPANY_CHANGE, ["answers-request"]),
    ],
)
def test_a_response_agrees_with_its_request(body, bgn, asked, rules):
    response = changed("BGN", f"BGN*11*R1*20260302***{bgn}", body=body)
    assert said(response, request=asked) == rules
    assert said(response) == []


@pytest.mark.parametrize(
    ("segment", "rule"),
    [
        ("REF*AQ*D1", "loss-factor-from-company"),
        ("REF*PTC*02", "premise-type-from-company"),
        ("DTM*152*20260302", "effective-date-from-company"),
        ("DTM*196*20260302", "start-date-from-company"),
        ("DTM*197*20260302", "end-date-from-company"),
        ("NM1*MR*3******93*UNMETER~REF*PRT*TL**QQ^3", "meters-from-company"),
    ],
)
def test_only_the_distribution_company_changes_the_premise(segment, rule):
    assert said([*COMPANY_CHANGE, *segment.split("~")]) == []
    assert said([*SUPPLIER_CHANGE, *segment.split("~")]) == [rule]


def test_a_change_passed_to_the_supplier_cites_the_original():
    assert said(message("13*H4*20260302*****20", "AY", "SJ", "MP", "7*001")) == ["original-reference"]
    assert said(message("13*H4*20260302***H1**20", "AY", "SJ", "MP", "7*001")) == []
    assert said(message("13*H4*20260302*****PC", "AY", "8S", "MCI", "7*001")) == []


@pytest.mark.parametrize(
    ("action", "number", "required", "barred"),
    [
        ("MA", "K100", "4P IX MT Q2", "46 Q3"),
        ("MA", "UNMETER", "PRT", "46 4P IX MT Q3"),
        ("MX", "K100", "46 4P IX MT Q2 Q3", "PRT"),
        ("MX", "UNMETERED", "46 Q2 Q3", "4P IX MT PRT"),
        ("MR", "K100", "Q3", "46 4P IX LO MT NH PR Q2 0P TD TZ 313"),
        ("MR", "UNMETERED", "PRT", "46 4P IX LO MT NH PR Q2 0P TD TZ 313"),
        ("MQ", "ALL", "TD", "46 Q2 Q3 PRT"),
        ("MQ", "UNMETER", "TD", "46 4P IX MT Q2 Q3 PRT"),
    ],
)
def test_what_each_kind_of_meter_loop_holds(action, number, required, barred):
    required = required.split()
    assert faulted(meter(action, number, required)) == []
    for name in METER_SEGMENTS:
        if name in required:
            assert faulted(meter(action, number, [other for other in required if other != name])) == [("missing", name)]
        else:
            assert faulted(meter(action, number, [*required, name])) == [("not-used", name)] * (name in barred.split())


@pytest.mark.parametrize(
    ("reason", "metered", "unmetered"),
    [
        ("REF4P", "4P MT", ""),
        ("REFIX", "IX", ""),
        ("REFLO", "4P LO MT", "LO"),
        ("REFMT", "MT", ""),
        ("REFNH", "NH", "NH"),
        ("REFPR", "PR", "PR"),
        ("REFTZ", "TZ", "TZ"),
        ("DTM313", "313", "313"),
    ],
)
def test_a_change_reason_calls_for_its_segments_in_its_own_loop(reason, metered, unmetered):
    for number, names in (("K100", metered.split()), ("UNMETER", unmetered.split())):
        whole = meter("MQ", number, names, f"REF*TD*{reason}")
        assert faulted(meter("MQ", "K200", ["TD"], body=whole)) == []
        lacking = meter("MQ", number, ["TD"], f"REF*TD*{reason}", body=whole)
        assert sorted(faulted(lacking)) == [("missing", name) for name in names]


def test_a_demand_meter_needs_no_dials():
    assert said(meter("MA", "K100", ["4P", "Q2"], "REF*MT*K1015")) == []
    assert said(meter("MA", "K100", ["4P", "Q2"], "REF*MT*COMBO")) == ["dials"]


@pytest.mark.parametrize("body", [CONFIRMATION, meter("MQ", "K100", ["TD"])], ids=["confirmation", "change"])
@pytest.mark.parametrize(
    ("segment", "rules"),
    [
        ("REF*MT*COMBO", []),
        ("REF*MT*K3DAY", []),
        ("REF*MT*K4999", []),
        ("REF*MT*KH000", ["meter-type-code"]),
        ("REF*MT*K5MON", ["meter-type-code"]),
        ("REF*4P*1*COMBO*TU^51", ["register-type"]),
        ("REF*4P*1*K1015*TU^99", ["known-time-of-use"]),
        ("REF*4P*1*K1015", ["LIN/NM1/REF*4P/REF04:usage"]),
        ("REF*IX*5.0*K3MON*TU^41", []),
        ("REF*IX*5.0*K2MON*TU^41", ["dials-not-for-demand"]),
        ("REF*IX*5*KHMON*TU^41", ["dials-format"]),
        ("REF*TZ*7", ["cycle-digits"]),
        ("DTM*313****DD*31", []),
        ("DTM*313****DD*00", ["LIN/NM1/DTM*313/DTM06:codes"]),
    ],
)
def test_meter_values(body, segment, rules):
    assert said([*body, segment]) == rules


@pytest.mark.parametrize(
    ("loop", "rules"),
    [
        ("NM1*MQ*3******32*ALL", ["qualifier-for-word"]),
        ("NM1*MQ*3******93*K100", ["qualifier-for-number"]),
        ("NM1*MX*3******93*ALL", ["all-not-exchanged"]),
        ("NM1*MQ*3******93*NONE", []),
        ("NM1*MA*3******93*NONE", ["none-needs-attribute-change"]),
        ("NM1*MQ*3******93*NONE~REF*MT*KHMON", ["none-without-details"]),
        ("NM1*MQ*3******93*UNMETER~REF*MT*KHMON", ["meter-type-unmetered"]),
        ("NM1*MQ*3******93*UNMETER~REF*PRT*ZZ**QQ^1", ["known-service-type"]),
        ("NM1*MA*3******32*K100", []),
        ("NM1*MR*3******32*K100~REF*LO*BUSHI", []),
        ("NM1*MR*3******32*K100~REF*0P*4~REF*TZ*14", ["owner-removal", "cycle-removal"]),
    ],
)
def test_meter_loops_of_a_confirmation(loop, rules):
    assert said(changed("NM1", *loop.split("~"), body=CONFIRMATION)) == rules


def test_a_jurisdiction_sets_its_own_codes(tmp_path):
    body = meter("MA", "UNMETER", [], "REF*PRT*EV**QQ^2", body=[*COMPANY_CHANGE, "REF*AQ*D1", "REF*SR*WEST"])
    assert said(body) == ["known-service-type"]
    assert {"known-loss-factor", "known-power-region"} <= {rule for rule, _ in unchecked(judged(body))}

    amendment = tmp_path / "jurisdiction.guide"
    amendment.write_text(
        "amend naesb-814\n"
        'codes loss-factors\n  code D1 "Secondary"\n'
        'codes power-regions\n  code EAST "East"\n'
        'codes unmetered-service-types\n  code EV "Vehicle charger"\n'
    )

    class Jurisdiction:
        @graybox.hookimpl
        def amendment_files(self):
            return [amendment]

    catalog = Catalog(Plugins({"naesb": lambda: graybox_naesb, "jurisdiction": Jurisdiction}))
    validation = Validation(chooser_for("naesb", catalog), None, None)
    report = Report(validation.outcomes(transaction(body)), validation.standard)
    assert [finding.rule for finding in findings(report)] == ["known-power-region"]


@pytest.mark.parametrize(
    ("body", "left"),
    [
        (SWITCH, {("reference-never-reused", "history-store")}),
        ([*SWITCH, "REF*PH*02"], {("priority-offered", "table:priority-codes")}),
        (CANCEL, {("cites-enrollment", "history")}),
        (INSPECTION, {("cites-enrollment", "history")}),
        (changed("BGN", "BGN*13*D5*20260302***D1**24", body=MOVE_OUT), {("cites-first-drop", "history")}),
        (SWITCH_REJECT, {("answers-request", "request")}),
        (
            [*COMPANY_CHANGE, "REF*PTC*01", "DTM*196*20260302"],
            {("premise-type-changes", "fact"), ("start-date-sets-up", "fact")},
        ),
        (
            meter("MA", "K100", ["4P", "IX", "MT", "Q2"]),
            {("new-meter-number", "fact"), ("owner", "fact"), ("further-change-reason", "fact")},
        ),
    ],
)
def test_what_a_file_cannot_show_is_unchecked(body, left):
    report = judged(body)
    assert report.valid
    assert left <= set(unchecked(report))


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (changed("REF*Q5", body=SWITCH), "API"),
        (changed("N4", "N4***7650-1", body=SWITCH), "ZIP"),
        ([*SWITCH, "REF*BLT*BOTH"], "FRB"),
        ([*MOVE_IN, "DTM*375*20260231"], "MVE"),
        ([*MOVE_OUT, "DTM*376*20260231"], "DIV"),
        (changed("ASI", "ASI*7*002", body=CANCEL), "MTI"),
        ([*INSPECTION, "REF*2U*OWNER"], "A13"),
    ],
)
def test_a_request_s_findings_carry_reject_codes(body, code):
    assert [finding.reject_code for finding in findings(judged(body))] == [code]


@pytest.mark.parametrize(
    ("asking", "answering"),
    [
        ("enrollment-request", "enrollment-reject"),
        ("cancel-request", "cancel-response"),
        ("drop-request", "drop-response"),
        ("inspection-notification", "inspection-response"),
        ("change-request", "change-response"),
    ],
)
def test_a_request_uses_only_its_response_s_reject_codes(catalog, asking, answering):
    scopes = list(Scope.of(catalog.validator(f"naesb-814-{asking}").guide).walk())
    owners = [owner for scope in scopes for owner in (scope.node, *scope.node.elements.values())]
    used = {default.code.text for owner in owners for default in owner.reject_codes}
    used |= {code.text for owner in owners for rule in owner.rules if (code := rule.statement.reject_code)}
    assert used <= set(catalog.validator(f"naesb-814-{answering}").guide.code_lists["reject-reasons"].by_value)
