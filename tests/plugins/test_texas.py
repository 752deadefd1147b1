import pytest

from tests.support import MOVE_IN, changed, findings, texas, transaction, unchecked

BILLING = ["N1*BT*SE, ISAAC", "N3*PO BOX 12", "N4*AUSTIN*TX*78701"]
CO_OP = changed("N1*SJ", *BILLING, MOVE_IN[8], body=changed("REF*SU", "REF*SU*N", "REF*1W**M1"))


def said(body, **options):
    return [f"{f.rule}{'?' * (f.severity == 'warning')}" for f in findings(texas(transaction(body), **options))]


@pytest.mark.parametrize(
    ("segment", "replacing", "rules"),
    [
        ("N1*8R*Peña", "N1*8R", ["no-select-language-characters"]),
        ("N1*8R*o'neil #2 [a_b] @ 5%", "N1*8R", []),
        ("BGN*13*mvi17*20260302*****16", "BGN", ["reference-characters"]),
        ("BGN*13*MVI17*20260302*****1", "BGN", ["BGN/BGN08:codes"]),
        ("N4***787011234", "N4***", []),
        ("N4***7870112", "N4***", ["service-zip-digits"]),
        ("N4*AUSTIN**78701", "N4***", ["N1*8R/N4/N401:usage"]),
        ("PER*IC*ISAAC SE", "PER", ["contact-name-order?"]),
        ("PER*IC*SE, ISAAC*TE*512-555-0142", "PER", ["telephone-punctuation"]),
        ("N1*AY*ERCOT*9*1835290490000**40", "N1*AY", ["N1*AY/N103:codes"]),
        ("N1*SJ*PRAIRIE*9*614882307**41", "N1*SJ", ["duns-plus-4-length?"]),
        ("N4*AUSTIN**78701", "N4*AUSTIN", ["state-in-us-or-canada"]),
        ("N4*OAKVILLE**L6J1H9*CA", "N4*AUSTIN", ["state-in-us-or-canada"]),
        ("N4*OSLO**0150*NO", "N4*AUSTIN", []),
        ("N4*LONDON**N19GU*UK", "N4*AUSTIN", ["country-code"]),
        ("N4*LONDON**N1 9GU*GB", "N4*AUSTIN", ["postal-code-characters"]),
        ("LIN*1*SH*EL*SH*CE*SH*MVI*SH*HI", "LIN", []),
        ("REF*PC*LDC", "REF*PC", ["LIN/REF*PC/REF02:codes"]),
        ("REF*Q5**" + "1" * 37, "REF*Q5", ["esi-id-length"]),
    ],
)
def test_move_in_rules(segment, replacing, rules):
    assert said(changed(replacing, segment)) == rules


@pytest.mark.parametrize(("code", "is_valid"), [("01", True), ("57", True), ("99", True), ("00", False), ("1", False)])
def test_priority_is_01_to_99(code, is_valid):
    assert (said(changed("REF*SU", "REF*SU*N", f"REF*PH*{code}")) == []) is is_valid


def test_billing_address_and_membership_follow_the_territory():
    co_op = {"territory": "muni-coop"}
    assert said(CO_OP, context=co_op) == []
    assert said(MOVE_IN, context=co_op) == said(CO_OP) == ["billing-address", "membership-id"]


@pytest.mark.parametrize("body", [MOVE_IN, CO_OP])
def test_the_territory_is_never_guessed(body):
    report = texas(transaction(body), context=None)
    assert report.valid
    assert [rule for rule, needs in unchecked(report) if needs == "context:territory"] == [
        "billing-address",
        "membership-id",
    ]


def test_rules_that_need_history_or_outside_facts_are_unchecked():
    left = unchecked(texas(transaction()))
    assert {("reference-never-reused", "history-store"), ("service-zip-matches-premise", "table:premises")} <= set(left)
