from datetime import date

import pytest

from tests.support import findings, judge, places, transaction, unchecked

VALUE_GUIDE = """
    codes units "units"
      code KH, K1
    codes periods "periods"
      code MON
      code 001 to 999
    format dials "digits, a point, digits": matches "[0-9]+\\.[0-9]+"
    loop LIN
      segment REF*X1
        REF03
          rule it: {}
"""


@pytest.mark.parametrize(
    ("rule", "good", "bad"),
    [
        ("is A, OR or 12", "A OR 12", "a 012"),
        ("is not A or B", "C", "A B"),
        ("is listed in periods", "MON 001 999", "000 1"),
        ("is made of units followed by periods", "KHMON K1015", "KH KH000 MONKH"),
        ("is written as dials", "5.0", "5 5.0x"),
        ("is written as whole-number", "3 -3 3.0", "3.5 x"),
        ("is written as CCYYMMDD", "20240229", "20230229 240229 2024022900"),
        ("is written as YYMMDD", "240229", "20240229 241301"),
        ("is written as HHMM", "2359", "2400 235900"),
        ("is written as CCYYMMDDHHMM", "202402292359", "202402292400 20240229"),
        ("is written as CCYYMMDD-CCYYMMDD", "20240101-20240101", "20240102-20240101 20240101"),
        ("is written as CCYYMMDDHHMM-CCYYMMDDHHMM", "202401010000-202401010001", "202401010001-202401010000"),
        ('has only capitals, digits and "-"', "A-1", "a É"),
        ('has none of "#$"', "A", "A#"),
        ("has 2 to 3 or 5 characters", "AB ABC ABCDE", "A ABCD"),
        ("has at most 2 digits", "1 12", "123 A"),
        ("starts with K1 or K2 and does not end with X", "K1A K2", "K3 K1X"),
        ('contains "," or has 1 character', "A,B A", "AB"),
        ("not (starts with A or has 2 characters)", "B", "A BB"),
        ("is equal to 1", "1 1.000 01", "1.1 one"),
        ("is more than 0 and is at most 1", ".5 1", "0 -1 1.01"),
        ("is at least -1.5 and is less than 2", "-1.5 1.9", "-2 2"),
        ("is the same as BGN02", "R1", "R2"),
        ("is after BGN03", "20260303", "20260302 soon"),
        ("is on or before BGN03 plus 30 days", "20260401", "20260402"),
        ("is on or after the processing date minus 1 day", "20260228", "20260227"),
        ("is the same day as the processing date", "20260301 260301", "20260302"),
    ],
)
def test_a_test_of_a_value(rule, good, bad):
    guide = VALUE_GUIDE.format(rule) + "    segment BGN\n      BGN02\n      BGN03\n"

    def broken(value):
        return [f.rule for f in findings(judge(guide, f"LIN**SH*EL~REF*X1**{value}", processing_date=date(2026, 3, 1)))]

    assert {value: broken(value) for value in good.split()} == {value: [] for value in good.split()}
    assert {value: broken(value) for value in bad.split()} == {value: ["it"] for value in bad.split()}


USAGE_GUIDE = """
    context utility "the utility"
      value aep "AEP"
      value barc "BARC"
      group co-op "a co-operative": barc
    context pjm "the account is in PJM", yes or no
    loop LIN
      situation accept "an accept": ASI01 is WQ
      segment ASI
        ASI01
      segment REF*12
        REF02
        rule it: {}
"""


@pytest.mark.parametrize(
    ("rule", "action", "context", "when_sent", "when_absent"),
    [
        ("required", "U", {}, None, "error"),
        ("recommended", "U", {}, None, "warning"),
        ("not used, warning", "U", {}, "warning", None),
        ("required on accept", "U", {}, None, None),
        ("required on accept, otherwise not used", "U", {}, "error", None),
        ("only on accept", "WQ", {}, None, None),
        ("only on accept when utility is aep", "U", {}, "error", None),
        ("only on accept when utility is aep", "WQ", {}, "context:utility", None),
        ("required on accept unless utility is co-op, otherwise not used", "WQ", {"utility": "barc"}, "error", None),
        ("required on accept unless utility is co-op, otherwise not used", "WQ", {"utility": "aep"}, None, "error"),
        ("required on accept unless utility is co-op, otherwise not used", "U", {"utility": "barc"}, None, None),
        ("required when accept and pjm", "U", {}, None, None),
        ("required when accept and pjm", "WQ", {}, None, "context:pjm"),
        ("required when accept or pjm", "WQ", {}, None, "error"),
        ("required when pjm", "U", {"pjm": False}, None, None),
        ("required when pjm", "U", {"pjm": "true"}, None, "error"),
        ('required when fact "the account moved"', "U", {}, None, "fact"),
        ('not used when history "it was sent before"', "U", {}, "history", None),
        ("required when the request's REF*12 is sent", "U", {}, None, "request"),
    ],
)
def test_usage_has_three_outcomes(rule, action, context, when_sent, when_absent):
    def outcome(segment):
        report = judge(USAGE_GUIDE.format(rule), f"LIN**SH*EL~ASI*{action}*021~{segment}", context)
        (said,) = [f.severity for f in findings(report)] + [needs for _, needs in unchecked(report)] or [None]
        return said

    assert (outcome("REF*12*1"), outcome("")) == (when_sent, when_absent)


LOOPS_GUIDE = """
    loop LIN, repeats
      key "Line": LIN01
      situation gas "gas": LIN03 is GAS
      term meter-type "meter type": REF*MT.REF02, REF*4P.REF03 except COMBO
      LIN01
      LIN03
      {}
      segment REF*MT
        REF02
      segment REF*4P, repeats
        REF03
          {}
"""
ELECTRIC, GAS = "LIN*1*SH*EL~", "LIN*2*SH*GAS~"


@pytest.mark.parametrize(
    ("in_loop", "in_element", "good", "bad"),
    [
        ("rule it: no earlier LIN is gas unless gas", "", ELECTRIC + GAS, GAS + ELECTRIC),
        ("rule it: any LIN is not gas on gas", "", GAS + ELECTRIC, GAS),
        ("rule it: every LIN has (LIN01 is 2) on gas", "", GAS, GAS + ELECTRIC),
        ("rule it: the number of REF is at most 1", "", GAS + "REF*MT*A", GAS + "REF*MT*A~REF*4P**A"),
        ("rule it: REF*MT is sent when REF*4P.REF03 is B", "", GAS + "REF*4P**A", GAS + "REF*4P**A~REF*4P**B"),
        ("rule it: every meter-type is among REF*4P.REF03", "", GAS + "REF*MT*COMBO", GAS + "REF*MT*A"),
        (
            "rule it: REF*MT.REF02 is COMBO when the number of meter-type is more than 1",
            "",
            GAS + "REF*MT*A~REF*4P**A",
            GAS + "REF*MT*A~REF*4P**B",
        ),
        ("", "rule it: is unique", GAS + "REF*4P**A~REF*4P**B", GAS + "REF*4P**A~" + ELECTRIC + "REF*4P**A"),
        ("", "rule it: is unique within LIN", GAS + "REF*4P**A~" + ELECTRIC + "REF*4P**A", GAS + "REF*4P**A~" * 2),
        ("", "rule it: is the same throughout", GAS + "REF*4P**A~" * 2, GAS + "REF*4P**A~" + ELECTRIC + "REF*4P**B"),
    ],
)
def test_rules_across_segments_and_loops(in_loop, in_element, good, bad):
    guide = LOOPS_GUIDE.format(in_loop, in_element)
    assert findings(judge(guide, good)) == []
    assert [finding.rule for finding in findings(judge(guide, bad))] == ["it"]


def test_a_finding_names_its_loop_by_the_loops_keys():
    (finding,) = findings(judge(LOOPS_GUIDE.format("", "is A"), ELECTRIC + GAS + "REF*4P**B"))
    assert (finding.loop, finding.rule) == ("LIN loop 2 (Line 2)", "LIN/REF*4P/REF03:rule")


def test_a_code_can_require_a_segment_that_a_catch_all_variant_takes():
    guide = """
        loop LIN
          segment REF, repeats
            REF01
              code 11, 12
            REF02
          segment REF*TD, repeats
            REF02
              code REF12, requires REF*12
    """
    assert judge(guide, "LIN**SH*EL~REF*TD*REF12~REF*12*A").valid
    assert places(judge(guide, "LIN**SH*EL~REF*TD*REF12~REF*11*A")) == [("rule-broken", "REF02")]


@pytest.mark.parametrize(
    ("composite", "expected"),
    [
        ("", []),
        ("TU^41", []),
        ("TU>41", []),
        ("XX:41", [("bad-code", "REF04-01")]),
        ("TU^41^TU^42", [("not-used", "REF04-03"), ("not-used", "REF04-04")]),
    ],
)
def test_components_of_a_composite(composite, expected):
    guide = "loop LIN\n  segment REF*4P\n    REF02\n    REF04-01, required\n      code TU\n    REF04-02, required\n"
    assert places(judge(guide, f"LIN**SH*EL~REF*4P*1:2{'**' + composite if composite else ''}")) == expected


def test_a_guide_can_add_a_syntax_note():
    guide = "loop LIN\n  segment DTM*129\n    syntax P0304\n    DTM02\n    DTM03\n    DTM04\n"
    (finding,) = findings(judge(guide, "LIN**SH*EL~DTM*129*20260302*0915"))
    assert (finding.layer, finding.element) == ("guide", "DTM04")


def test_elements_can_be_joined():
    guide = "segment BGN\n  BGN06\n  BGN02\n    rule: BGN06 followed by BGN02 is written as CCYYMMDD\n"
    assert judge(guide, "BGN*13*000229*20260302***20").valid
    assert places(judge(guide, "BGN*13*000229*20260302***19")) == [("rule-broken", "BGN02")]


def test_what_was_not_supplied_is_named():
    guide = """
        codes rates
        segment BGN
          BGN02
            rule a: is listed in rates
          BGN03
            rule b: is before the processing date
    """
    assert unchecked(judge(guide, "")) == [("a", "codes:rates"), ("b", "processing-date")]


@pytest.mark.parametrize(
    ("segments", "code"),
    [
        ("DTM*129*20260230", "DIV"),
        ("DTM*129*20260302~REF*PC*X", None),
        ("REF*PC*X~DTM*129*20260302", "FRC"),
        ("", "DIV"),
        ("REF*PC**X~DTM*129*20260302", "API"),
    ],
)
def test_a_finding_of_either_layer_carries_the_nearest_reject_code(segments, code):
    guide = """
        reject with API if missing
        loop LIN
          segment REF*PC
            REF02, required
              is X when REF03 is sent
              is DUAL when DTM*129 is sent and REF03 is not sent, reject with FRC
            REF03
          segment DTM*129, required
            reject with DIV
            DTM02
    """
    assert findings(judge(guide, f"LIN**SH*EL~{segments}"))[0].reject_code == code


RESPONSE_GUIDE = """
    match the request by BGN06 to BGN02
    match the request by LIN01
    segment BGN
      BGN02
      BGN06
        rule answers: is the same as the request's BGN02
    loop LIN, repeats
      match the request by LIN01
      LIN01
        rule line: is among the request's LIN01
      segment REF*11
        rule returned: required when the request's REF*11 is sent
        REF02
          rule unchanged: is the same as the request's REF02
"""
FIRST = transaction("BGN*13*R1*20260301~LIN*A*SH*EL~REF*11*X~LIN*B*SH*EL")
SECOND = transaction("BGN*13*R2*20260301~LIN*C*SH*EL~REF*11*Y")


@pytest.mark.parametrize("requests", [FIRST, SECOND + FIRST + FIRST], ids=["alone", "among many"])
@pytest.mark.parametrize(
    ("reference", "lines", "broken"),
    [
        ("R1", "LIN*B*SH*EL~LIN*A*SH*EL~REF*11*X", []),
        ("", "LIN*B*SH*EL~REF*11*NEW", []),
        ("R9", "LIN*B*SH*EL", ["answers"]),
        ("R1", "LIN*Z*SH*EL~REF*11*Q", ["line"]),
        ("R1", "LIN*A*SH*EL", ["returned"]),
        ("", "LIN*A*SH*EL~REF*11*Y", ["unchanged"]),
    ],
)
def test_a_response_is_compared_with_its_own_request_line(requests, reference, lines, broken):
    report = judge(RESPONSE_GUIDE, f"BGN*11*S1*20260302{reference and '***'}{reference}~{lines}", request=requests)
    assert ([finding.rule for finding in findings(report)], unchecked(report)) == (broken, [])


def test_a_response_whose_request_is_not_among_many_is_unchecked():
    report = judge(RESPONSE_GUIDE, "BGN*11*S1*20260302***R9", request=FIRST + SECOND)
    assert (report.valid, unchecked(report)) == (True, [("answers", "matching-request")])


def test_a_request_that_is_not_x12_is_a_warning():
    report = judge(RESPONSE_GUIDE, "BGN*11*S1*20260302***R9", request="hello")
    assert (places(report), unchecked(report)) == ([("no-request", None)], [("answers", "request")])


@pytest.mark.parametrize(("account", "broken"), [("A", []), ("B", ["same"])])
def test_a_repeat_in_the_request_silences_no_rule_of_its_response(account, broken):
    guide = """
        loop LIN
          LIN01
          LIN02
          LIN03
          segment REF*12
            REF02
              rule same: is the same as the request's REF02
    """
    request = transaction("BGN*13*R1*20260302~LIN*1*SH*EL~REF*12*A~REF*12*A")
    report = judge(guide, f"BGN*11*R2*20260302***R1~LIN*1*SH*EL~REF*12*{account}", request=request)
    assert [finding.rule for finding in findings(report)] == broken
