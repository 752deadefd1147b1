"""Each fault that Virginia's guide gives a reject code."""

import pytest

import graybox
from tests.engine.reject_samples import ENROLLMENT, HEADING, USAGE, VIRGINIA, reasons, request

SUMMARY = "LIN*L3*SH*EL*SH*SI~ASI*7*021~REF*12*5550001~"
READ = "LIN*L4*SH*EL*SH*SR~ASI*7*021~REF*12*5550001~"
RATE_READY = ENROLLMENT.replace("PC*DUAL", "PC*LDC") + "NM1*MQ*3******32*ALL~REF*RB*R7~"
ACCOUNT = {
    "name": "QUILL,ADA", "status": "ACTIVE", "metering": "INTERVAL", "supplier": "444555666", "electric": "YES",
    "eligible": "YES", "volunteered": "YES", "move-pending": "NO", "rate-class": "OPEN",
}  # fmt: skip
RATE = {"supplier": "444555666", "start": "20260101", "end": "20261231"}


def codes(data, utility="dvp", **options):
    return reasons(graybox.validate(data, VIRGINIA, {"utility": utility}, **options).reject_response())


def account(**changes):
    return {"accounts": {"5550001": ACCOUNT | {name.replace("_", "-"): value for name, value in changes.items()}}}


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("N1*8R*QUILL,ADA~", "", "B33"),
        ("N1*8R*QUILL,ADA~", "N1*8R~", "B33"),
        ("ASI*7", "ASI*WQ", "ACI"),
        ("ASI*7*021", "ASI*7*029", "MTI"),
        ("DTM*129*20260301~", "", "DIV"),
        ("129*20260301", "129*20260231", "DIV"),
        ("129*20260301", "129*20260301*2561*ET", "DIV"),
        ("129*20260301", "129*20260301*0900*XX", "DIV"),
        ("BLT*LDC", "BLT*XYZ", "FRB"),
        ("PC*DUAL", "PC*ESP", "FRC"),
        ("BLT*LDC~REF*PC*DUAL", "BLT*ESP~REF*PC*LDC", "FRC"),
        ("7N*1", "7N*.5", "PII"),
        ("7N*1~", "7N*1~AMT*DP*2~", "TEI"),
        ("REF*12*5550001~", "", "API"),
        ("REF*BLT*LDC~", "", "API"),
        ("REF*PC*DUAL~", "", "API"),
        ("AMT*7N*1~", "", "API"),
        ("PC*DUAL", "PC*LDC", "API"),
        ("12*5550001", "12*" + "5" * 31, "A76"),
        ("*R1*20260302", "*R1*20260302***R0", "A13"),
    ],
)
def test_a_fault_in_an_enrollment(old, new, code):
    assert codes(request((HEADING + ENROLLMENT).replace(old, new))) == {"CE": [code]}


@pytest.mark.parametrize(
    ("lines", "utility", "expected"),
    [
        (RATE_READY.replace("REF*RB*R7~", ""), "dvp", {"CE": ["API"]}),
        (READ, "rec", {"SR": ["API"]}),
        (USAGE.replace("12*5550001", "Q5**55-01"), "aep", {"HU": ["A76"]}),
        (USAGE.replace("HU", "XX"), "dvp", {"XX": ["SNP"]}),
        (USAGE, "barc", {}),
        (ENROLLMENT.replace("7N*1", "7N*2") + USAGE, "barc", {"CE": ["PII"], "HU": ["SNP", "SSR"]}),
        (ENROLLMENT.replace("7N*1", "7N*2") + USAGE, "dvp", {"CE": ["PII"], "HU": ["SSR"]}),
        (USAGE.replace("029", "021"), "dvp", {"HU": ["A13"]}),
        (SUMMARY.replace("12*5550001", "Q5**55-01"), "aep", {"SI": ["A13"]}),
    ],
)
def test_each_service_takes_a_code_from_its_own_list(lines, utility, expected):
    assert codes(request(HEADING, lines), utility) == expected


@pytest.mark.parametrize(
    ("lines", "tables", "code"),
    [
        (ENROLLMENT, {"billing-options": {"DUAL": {}}}, "FRB"),
        (ENROLLMENT, {"accounts": {}}, "A76"),
        (ENROLLMENT, account(status="INACTIVE"), "008"),
        (ENROLLMENT, account(name="OTHER,BO"), "A77"),
        (ENROLLMENT, {"suppliers": {}}, "UND"),
        (ENROLLMENT, {"suppliers": {"444555666": {"license": "NONE"}}}, "ANL"),
        (ENROLLMENT, account(move_pending="YES"), "021"),
        (ENROLLMENT, account(electric="NO"), "A91"),
        (ENROLLMENT, account(eligible="NO"), "ANE"),
        (ENROLLMENT, account(volunteered="NO"), "ANV"),
        (ENROLLMENT, account(rate_class="FULL"), "RCF"),
        (ENROLLMENT, account(rival="FIRST"), "NFI"),
        (ENROLLMENT, account(rival="LAST"), "NLI"),
        (RATE_READY, {"rates": {}}, "W05"),
        (RATE_READY, {"rates": {"R7": RATE | {"end": "20260201"}}}, "W05"),
        (USAGE, account(metering="UNMETERED"), "UMA"),
    ],
)
def test_a_fault_that_a_table_shows(lines, tables, code):
    assert list(codes(request(HEADING, lines), tables=tables).values()) == [[code]]


@pytest.mark.parametrize(("change", "code"), [({"metering": "MONTHLY"}, "UMA"), ({"supplier": "999888777"}, "A84")])
def test_a_summary_request_that_the_account_rules_out(change, code):
    data = request(HEADING, SUMMARY.replace("12*5550001", "Q5**5550001"))
    assert codes(data, "aep", tables=account(**change)) == {"SI": [code]}


def test_a_name_that_is_not_the_accounts_is_echoed_and_the_accounts_is_kept_private():
    report = graybox.validate(request(HEADING, ENROLLMENT), VIRGINIA, {"utility": "dvp"}, tables=account(name="ZORN"))
    assert "N1*8R*QUILL,ADA~" in report.reject_response()
    assert "ZORN" not in report.reject_response()


def test_a_repeat_is_one_reason(tmp_path):
    first, repeat = (request(HEADING, ENROLLMENT.replace("20260301", day)) for day in ("20260301", "20260228"))
    assert [codes(data, history=tmp_path / "history") for data in (first, repeat)] == [{}, {"CE": ["ABN"]}]


def test_first_in_and_last_in_stay_unchecked():
    (result,) = graybox.validate(request(HEADING, ENROLLMENT), VIRGINIA).transactions
    assert {"first-in", "last-in"} <= {entry.rule for entry in result.unchecked}
