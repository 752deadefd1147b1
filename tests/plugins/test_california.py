import pytest

import graybox
from tests.support import changed, findings, places, transaction, unchecked

UIG, SDGE = "uig-814", "ca-sdge-814"
both_guides = pytest.mark.parametrize("guide", [UIG, SDGE])

REQUEST = [
    "BGN*13*KE17*20260302",
    "N1*SJ*KESTREL ENERGY*1*604417723**41",
    "N1*8R*ODALYS FENWICK",
    "LIN*1*SH*EL*SH*CE",
    "ASI*7*021",
    "REF*12*5180036642",
    "DTM*007*20260401",
    "NM1*MQ*3",
    "REF*MG*07724519",
]
ACCEPT = changed("ASI", "ASI*WQ*021", body=changed("BGN", "BGN*11*FL88*20260304***KE17", body=REQUEST))
REJECT = changed("ASI", "ASI*U*021", body=ACCEPT)
PEND = changed("ASI", "ASI*A4*021", body=ACCEPT)
DEBIT = changed("LIN", "LIN*1*SH*EL*SH*ED", body=REQUEST)
BANK = "PM*990000013*4471902*Y*Y*DA*01"


def said(body, guide=UIG, **options):
    report = graybox.validate(transaction(body), guide, **options)
    return [f"{finding.rule}{'?' * (finding.severity == 'warning')}" for finding in findings(report)]


def replaced(start, *segments, body=REQUEST):
    return changed(start, *segments, body=body)


def added(*segments, body=REQUEST):
    """The body with more segments in its LIN loop, each where X12 wants it."""
    references = [segment for segment in segments if segment.startswith("REF")]
    others = [segment for segment in segments if not segment.startswith("REF")]
    return replaced("DTM", *references, "DTM*007*20260401", *others, body=body)


@both_guides
@pytest.mark.parametrize("body", [REQUEST, ACCEPT, REJECT, PEND, REQUEST[:-2]])
def test_no_situation_makes_a_segment_required(guide, body):
    assert said(body, guide) == []


@pytest.mark.parametrize(
    ("segment", "replacing", "rules"),
    [
        ("BGN*11*KE17*20260302", "BGN", []),
        ("BGN*CN*KE17*20260302", "BGN", ["effective-date?"]),
        ("N1*8R*Odalys Fenwick", "N1*8R", []),
        ("N1*SJ*KESTREL GAS", "N1*8R", []),
        ("N1*SJ*KESTREL*SL*1384", "N1*SJ", []),
        ("N1*8R*ODALYS*SL*1384", "N1*8R", ["license-for-esp-only"]),
        ("N1*SJ*KESTREL*1*60441772", "N1*SJ", ["duns-length?"]),
        ("N1*SJ*KESTREL*9*604417723", "N1*SJ", ["duns-plus-4-length?"]),
        ("LIN*1*SV*WA*SV*MUV" + "*SH*HU" * 13, "LIN", []),
        ("LIN*1*SH*EL*SH*CE*SH*MT", "LIN", ["LIN/LIN07:codes"]),
        ("LIN*1*SH*EL*SH*CE" + "*SH*HU" * 12 + "*SH*CE", "LIN", ["LIN/LIN31:codes"]),
        ("LIN**SH*EL*SH*CE", "LIN", ["LIN/LIN01:usage"]),
        ("ASI*7*021*A76", "ASI", ["LIN/ASI/ASI03:usage"]),
        ("DTM*243*20260401", "DTM", ["completion-date?"]),
        ("DTM*245*20260401", "DTM", ["estimated-date?"]),
        ("DTM*150**0800*PT*D8*20260401", "DTM", []),
        ("DTM*150**0800*PT*DT*202604010800", "DTM", ["zoned-time-in-dtm03?"]),
        ("DTM*150****D6*260401", "DTM", ["LIN/DTM/DTM05:codes"]),
        ("DTM*150****D8*20260229", "DTM", ["date-format"]),
        ("DTM*150****DT*202604012400", "DTM", ["date-time-format"]),
        ("DTM*215****RD8*20260401-20260401", "DTM", []),
        ("DTM*215****RD8*20260402-20260401", "DTM", ["date-range-format"]),
        ("DTM*215****RDT*202604010900-202604010859", "DTM", ["date-time-range-format"]),
        ("NM1*MQ*1*WREN*TOBIAS*J*DR*JR*92*W17", "NM1", []),
        ("NM1*MQ*2*TAMARACK PRESS*TOBIAS", "NM1", ["personal-name"]),
        ("NM1*MQ*3*WREN****JR", "NM1", ["personal-name"]),
        ("REF*ACC**ACTIVE", "REF*MG", []),
        ("REF*6Y*ANYTHING", "REF*MG", []),
        ("REF*LU*DP-5521907", "REF*MG", []),
        ("REF*VA*OTHER*482260915", "REF*MG", []),
        ("REF*VA*OTHER", "REF*MG", ["other-party"]),
        ("REF*VA*OTHER*ACME METERS", "REF*MG", ["other-party-duns?"]),
    ],
)
def test_rules_of_one_segment(segment, replacing, rules):
    assert said(replaced(replacing, segment)) == rules


def test_parties_and_dates_are_only_recommended():
    assert said([segment for segment in REQUEST if not segment.startswith("N1*")]) == ["party-named?"]
    assert said(replaced("DTM")) == ["date-given?"]


def test_each_service_has_its_own_line_and_action():
    assert said(REQUEST[:3]) == ["LIN:usage"]
    assert said(replaced("ASI")) == ["LIN/ASI:usage"]
    assert said([*REQUEST, *REQUEST[3:]]) == ["line-unique"]
    assert said([*replaced("LIN", "LIN*9*SH*EL*SH*HU"), *REQUEST[3:]]) == []


@both_guides
@pytest.mark.parametrize(
    ("body", "place"),
    [
        (added("REF*MG*1"), ("bad-code", "REF01")),
        ([*REQUEST, "REF*12*1"], ("bad-code", "REF01")),
        (added("REF*08*Y"), ("bad-code", "REF01")),
        (added("AMT*KY*1"), ("bad-code", "AMT01")),
        (replaced("N1*8R", "N1*ZZ*ODALYS"), ("bad-code", "N101")),
        (replaced("N1*8R", "N1*8R*ODALYS", "PER*ID*TOBIAS"), ("bad-code", "PER01")),
        (replaced("N1*8R", "N1*8R*ODALYS", "REF*12*1"), ("not-used", "REF")),
        (replaced("LIN", "LIN*1*SH*EL*SH*CE*SH*CE"), ("bad-code", "LIN07")),
        ([*REQUEST, "DTM*007*20260401"], ("not-used", "DTM")),
        (added("REF*TD*REF11"), ("rule-broken", "REF02")),
        (added("REF*TD*REFMG"), ("bad-code", "REF02")),
        (added(BANK), ("not-used", "PM")),
    ],
)
def test_one_fault_gives_one_finding_in_its_place(guide, body, place):
    assert places(graybox.validate(transaction(body), guide)) == [place]


@pytest.mark.parametrize(
    ("qualifiers", "values"),
    [("7F H5 K0 NR O8", "Y N"), ("BLT PC", "LDC ESP DUAL"), ("S0", "00 01 02 03 04")],
)
def test_account_value_lists(qualifiers, values):
    for qualifier in qualifiers.split():
        assert said(added(*(f"REF*{qualifier}*{value}" for value in values.split()))) == []
        assert said(added(f"REF*{qualifier}*X")) == [f"LIN/REF*{qualifier}/REF02:codes"]


@pytest.mark.parametrize(
    ("qualifiers", "values"),
    [
        ("18", "LDC MADAWG01"),
        ("6K", "1 2 3 4"),
        ("91", "I L"),
        ("ACC", "A I R"),
        ("ACD", "R C I"),
        ("D7 MR", "Y N"),
        ("D8", "P PS S T"),
        ("GE", "AT CT ET GM HT MT PT UT"),
        ("PR", "MA HR"),
        ("QI", "A E"),
        ("SC", "M U"),
        ("SU", "Y N I"),
        ("ZR", "BASIC NEXT REAL"),
        ("7E V9 VA VE VR VS", "LDC ESP CUSTOMER"),
    ],
)
def test_meter_value_lists(qualifiers, values):
    for qualifier in qualifiers.split():
        assert said([*REQUEST, *(f"REF*{qualifier}*{value}" for value in values.split())]) == []
        assert said([*REQUEST, f"REF*{qualifier}*X"]) == [f"LIN/NM1/REF*{qualifier}/REF02:codes"]


@pytest.mark.parametrize(
    ("segment", "body", "rules"),
    [
        ("REF*1P*D50", ACCEPT, []),
        ("REF*1P*D50", REJECT, ["accept-warning?"]),
        ("REF*7G*A76", ACCEPT, ["reject-reason?"]),
        ("REF*NU*P01", PEND, []),
        ("REF*NU*P01", ACCEPT, ["pending-reason?"]),
        ("REF*7G*Q77", REJECT, ["known-reason?"]),
        ("REF*7G*A13", REJECT, ["reason-text"]),
        ("REF*NU*API", PEND, ["reason-text"]),
        ("REF*7G*API*NO ACCOUNT NUMBER", REJECT, []),
        ("REF*7G*A78", REJECT, []),
        ("REF*7G*A78", replaced("ASI", "ASI*U*001", body=REJECT), ["already-established?"]),
        ("REF*7G*A79", REJECT, ["not-established?"]),
    ],
)
def test_status_reasons(segment, body, rules):
    assert said(added(segment, body=body)) == rules


def test_a_meter_only_adds_detail_to_a_reject():
    assert said([*REJECT, "REF*7G*A13*WRONG METER"]) == []
    assert said([*REJECT, "REF*7G*A13"]) == ["meter-reason-text"]
    assert said([*REJECT, "REF*7G*A76"]) == ["LIN/NM1/REF*7G/REF02:codes"]
    assert said([*ACCEPT, "REF*7G*A13*WRONG METER"]) == ["meter-reject-reason?"]


ACCOUNT_LACKS, METER_LACKS = ["LIN/REF*TD/REF02:requires"], ["LIN/NM1/REF*TD/REF02:requires"]
PARTY_CONTACT = replaced("N1*8R", "N1*8R*ODALYS FENWICK", "PER*IC*TOBIAS")
METER_CONTACTS = replaced("NM1", "NM1*MQ*3", "PER*IC*TOBIAS", "PER*AL*INES")


@pytest.mark.parametrize(
    ("body", "rules"),
    [
        (added("REF*TD*REF12*Key Change", "REF*TD*N18R", "REF*TD*DTM007"), []),
        (added("REF*TD*A13*NEW GATE CODE"), []),
        (added("REF*TD*A13"), ["change-reason-text"]),
        (added("REF*TD*N1BT"), ACCOUNT_LACKS),
        (added("REF*TD*DTM150"), ACCOUNT_LACKS),
        (added("REF*TD*AMTKC", "AMT*KZ*4"), ACCOUNT_LACKS),
        (added("REF*TD*PM"), ACCOUNT_LACKS),
        (added("REF*TD*PERIC", body=PARTY_CONTACT), []),
        (added("REF*TD*PERIC", body=METER_CONTACTS), ACCOUNT_LACKS),
        (added("REF*TD*PERAL", body=METER_CONTACTS), []),
        (added("REF*TD*PERAL"), ACCOUNT_LACKS),
        ([*added("REF*TD*REFSPL"), "NM1*MQ*3", "REF*SPL*MESA69"], []),
        ([*added("REF*TD*REFBF"), *replaced("LIN", "LIN*2*SH*EL*SH*BB", body=added("REF*BF*9"))[3:]], ACCOUNT_LACKS),
        ([*REQUEST, "REF*TD*REFMG", "REF*TD*NM1MQ"], []),
        ([*REQUEST, "NM1*MQ*3", "REF*TD*REFMG"], METER_LACKS),
        ([*METER_CONTACTS, "REF*TD*PERIC"], []),
        ([*PARTY_CONTACT, "REF*TD*PERIC"], METER_LACKS),
        ([*added("REF*65*09"), "REF*TD*REF65"], []),
        ([*REQUEST, "REF*TD*REF65"], METER_LACKS),
        ([*REQUEST, "REF*TD*A13*NEW SEAL"], ["LIN/NM1/REF*TD/REF02:codes"]),
    ],
)
def test_a_change_reason_names_a_segment_that_is_sent(body, rules):
    assert said(body) == rules


@pytest.mark.parametrize(
    ("segment", "rules"),
    [
        ("AMT*DP*1", []),
        ("AMT*7N*.01", []),
        ("AMT*7N*1", ["partial-supply?"]),
        ("AMT*7N*60", ["percentage-range"]),
        ("AMT*QY*1.01", ["percentage-range"]),
        ("AMT*DP*-.2", ["percentage-range"]),
        ("AMT*DP*0", ["percentage-minimum?"]),
        ("AMT*T*1.00", []),
        ("AMT*T*.5", ["wholly-taxable"]),
        ("AMT*TA*96400", []),
    ],
)
def test_amounts(segment, rules):
    assert said(added(segment)) == rules


@pytest.mark.parametrize(
    ("body", "rules"),
    [
        (added(BANK, body=DEBIT), []),
        (added(BANK, body=replaced("LIN", "LIN*1*SH*EL*SH*CE*SH*HU*SH*EC")), []),
        (added(BANK), ["bank-details"]),
        (DEBIT, ["bank-details?"]),
        (added("PM*99000001*4471902*Y*Y*DA*01", body=DEBIT), ["routing-number"]),
        (added("PM*99000001*4471902*Y*N", body=DEBIT), []),
        (added("PM*990000013*4471902*N*Y", body=DEBIT), ["LIN/PM/PM03:codes"]),
    ],
)
def test_bank_details(body, rules):
    assert said(body) == rules


@both_guides
def test_a_response_is_compared_with_its_request(guide):
    request = transaction(REQUEST)
    assert said(ACCEPT, guide, request=request) == []
    assert said(replaced("BGN", "BGN*11*FL88*20260304", body=ACCEPT), guide, request=request) == []
    assert said(replaced("LIN", "LIN*2*SH*EL*SH*CE", body=ACCEPT), guide, request=request) == ["answers-a-line?"]
    assert said(replaced("BGN", "BGN*11*F*20260304***KE1", body=ACCEPT), guide, request=request) == ["answers-request"]


def test_a_response_finds_its_request_by_reference_or_else_by_account():
    other = ["BGN*13*KE18*20260302", "LIN*7*SH*EL*SH*CE", "ASI*7*021", "REF*12*5180099001"]
    requests = transaction(other) + transaction(REQUEST, "0002")
    assert said(ACCEPT, request=requests) == []
    assert said(replaced("BGN", "BGN*11*F*20260304***KE18", body=ACCEPT), request=requests) == ["answers-a-line?"]
    assert said(replaced("BGN", "BGN*11*F*20260304***KE99", body=ACCEPT), request=requests) == ["answers-request"]


@pytest.mark.parametrize(
    ("guide", "body", "left"),
    [
        (UIG, REQUEST, ("reference-never-reused", "history-store")),
        (UIG, REQUEST, ("system-number", "history")),
        (UIG, ACCEPT, ("answers-request", "request")),
        (UIG, added("REF*TD*REF12"), ("value-changed", "history")),
        (UIG, [*REQUEST, "REF*TD*REFMG"], ("meter-value-changed", "history")),
        (UIG, added(BANK, body=DEBIT), ("routing-check-digit", "fact")),
        (UIG, replaced("LIN", "LIN*1*SH*EL*SH*SR", body=REJECT), ("special-read-refused", "fact")),
        (SDGE, added("REF*7G*A76", body=replaced("ASI", "ASI*U*001", body=REJECT)), ("maintenance-reject", "fact")),
    ],
)
def test_rules_that_need_more_than_the_file_are_unchecked(guide, body, left):
    assert left in unchecked(graybox.validate(transaction(body), guide))


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (replaced("LIN", "LIN**SH*EL*SH*CE"), "API"),
        (replaced("LIN", "LIN*1*SH*EL*SH*XX"), "A80"),
        (replaced("ASI", "ASI*7*999"), "A83"),
        (replaced("REF*12", "REF*12*" + "1" * 31), "A76"),
        (replaced("DTM", "DTM*007****D8*20260431"), "DIV"),
        (added("REF*BLT*BOTH"), "FRB"),
        (replaced("NM1", "NM1*MQ*3", "N4*LA MESA*CAL"), "A03"),
        (added("AMT*DP*25"), "A13"),
    ],
)
def test_a_finding_carries_a_fitting_reject_code(body, code):
    assert [finding.reject_code for finding in findings(graybox.validate(transaction(body), UIG))] == [code]


@pytest.mark.parametrize(
    ("body", "rule"),
    [
        (replaced("BGN", "BGN*06*KE17*20260302", body=replaced("DTM", "DTM*196*20260401")), "adopted-purpose"),
        (replaced("BGN", "BGN*13*KE17*20260302*0915*ET"), "adopted-time-zone"),
        (replaced("N1*8R", "N1*BT*ODALYS"), "adopted-party"),
        (replaced("N1*SJ", "N1*SJ*KESTREL*91*K7"), "adopted-identifier"),
        (replaced("N1*8R", "N1*8R*ODALYS", "PER*IC**FX*6195550187"), "adopted-contact-number"),
        (replaced("LIN", "LIN*1*SV*EL*SH*CE"), "adopted-commodity-qualifier"),
        (replaced("LIN", "LIN*1*SH*WA*SH*CE"), "adopted-commodity"),
        (replaced("LIN", "LIN*1*SH*EL*SV*CE"), "adopted-service-qualifier"),
        (replaced("LIN", "LIN*1*SH*EL*SH*HU"), "adopted-service"),
        (replaced("LIN", "LIN*1*SH*EL*SH*CE*SH*HU"), "not-adopted"),
        (replaced("ASI", "ASI*27*021"), "adopted-action"),
        (replaced("ASI", "ASI*7*024"), "adopted-maintenance-type"),
        (added("REF*S0*03"), "not-adopted"),
        (added("REF*7G*A75", body=REJECT), "known-reason"),
        (added("REF*TD*N18R"), "adopted-change"),
        (replaced("DTM", "DTM*150*20260401"), "adopted-date"),
        (replaced("DTM", "DTM*007*20260401*0800*MT"), "adopted-date-time-zone"),
        (replaced("DTM", "DTM*007****DT*202604010800"), "adopted-date-format"),
        (added("AMT*TA*96400"), "not-adopted"),
        (replaced("NM1", "NM1*MQ*2"), "adopted-entity-kind"),
        ([*REQUEST, "REF*IX*5"], "not-adopted"),
        ([*REQUEST, "REF*TD*NM1MQ"], "adopted-meter-change"),
    ],
)
def test_a_code_that_sdge_has_not_adopted_only_warns(body, rule):
    assert said(body) == []
    assert said(body, SDGE) == [f"{rule}?"]


def test_the_uig_rules_still_bind_a_code_that_sdge_has_not_adopted():
    assert "percentage-range" in said(added("AMT*7N*60"), SDGE)
    assert "LIN/REF*S0/REF02:codes" in said(added("REF*S0*09"), SDGE)
    assert "LIN/REF*TD/REF02:requires" in said(added("REF*TD*N1BT"), SDGE)


def test_sdge_never_gives_a_pending_reason():
    assert said(added("REF*NU*P01", body=PEND), SDGE) == ["never-pended"]


@pytest.mark.parametrize(
    ("commodity", "segment", "rules"),
    [
        ("EL", "REF*LU**101660972", []),
        ("EL", "REF*LU**10166097", ["service-point-ids"]),
        ("EL", "REF*LU**2016609720441", ["service-point-prefix"]),
        ("EL", "REF*LU**72", ["service-point-prefix"]),
        ("EL", "REF*LU*1016609720441", ["service-point"]),
        ("GAS", "REF*LU**2016609720441", ["service-point-other-prefix?"]),
        ("GAS", "REF*LU**1016609", ["service-point-ids"]),
    ],
)
def test_sdge_service_delivery_point(commodity, segment, rules):
    body = [*replaced("LIN", f"LIN*1*SH*{commodity}*SH*CE"), segment]
    assert said(body) == []
    assert said(body, SDGE) == rules
