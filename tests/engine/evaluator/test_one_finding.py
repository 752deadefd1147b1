"""One fault gives one finding, and a misplaced segment does not spoil what follows it."""

import pytest

from tests.support import MOVE_IN, changed, findings, judge, places, texas, transaction


def moved(start, after):
    segment = next(segment for segment in MOVE_IN if segment.startswith(start))
    anchor = next(segment for segment in MOVE_IN if segment.startswith(after))
    return changed(after, anchor, segment, body=changed(start))


FAULTS = {
    "N3 after N4": (moved("N3", "N4*AUSTIN"), "segment-out-of-order", "N3"),
    "DTM before the REFs": (moved("DTM", "ASI"), "segment-out-of-order", "REF"),
    "ASI after the REFs": (moved("ASI", "REF*SU"), "segment-out-of-order", "ASI"),
    "ASI before its LIN": (moved("ASI", "N1*SJ"), "segment-out-of-order", "ASI"),
    "BGN inside a loop": (moved("BGN", "N1*8R"), "segment-out-of-order", "BGN"),
    "a party inside the LIN loop": (moved("N1*AY", "ASI"), "segment-out-of-order", "N1"),
    "the LIN loop before all parties": ([MOVE_IN[0], *MOVE_IN[10 - 1 :], *MOVE_IN[1:9]], "segment-out-of-order", "N1"),
    "a REF in the heading": (moved("REF*Q5", "N1*SJ"), "not-used", "REF"),
    "a contact in the wrong loop": (moved("PER", "N1*AY"), "not-used", "PER"),
    "no LIN before its members": (changed("LIN"), "segment-out-of-order", "ASI"),
    "no LIN loop": (MOVE_IN[:9], "missing", "LIN"),
    "two LIN loops": ([*MOVE_IN, "LIN*2*SH*EL", "ASI*7*021"], "repeated", "LIN"),
    "a mistyped qualifier": (changed("REF*BLT", "REF*BLX*ESP"), "bad-code", "REF01"),
    "no qualifier": (changed("REF*BLT", "REF**ESP"), "missing", "REF01"),
    "a mistyped party": (changed("N1*8R", "N1*8X*ISAAC SE"), "bad-code", "N101"),
    "a value that breaks two rules": (changed("REF*Q5", "REF*Q5**1-2"), "rule-broken", "REF03"),
    "a value that breaks X12 and the guide": (changed("REF*Q5", "REF*Q5**" + "-" * 81), "too-long", "REF03"),
    "an element that X12 and the guide require": (changed("N1*8R", "N1*8R"), "syntax-note", "N102"),
    "a name of blanks": (changed("N3", "N3*   "), "missing", "N301"),
    "a faulty loop that is not used": (changed("N1*SJ", "N1*BT*X", "N4*X1", MOVE_IN[8]), "not-used", "N1"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_one_fault_gives_one_finding(name):
    body, kind, place = FAULTS[name]
    assert places(texas(transaction(body))) == [(kind, place)]


def test_the_finding_on_a_mistyped_qualifier_names_what_is_missing():
    (finding,) = findings(texas(transaction(FAULTS["a mistyped qualifier"][0])))
    assert finding.expected.endswith("REF*BLT is missing from the LIN loop.")


def test_variants_come_in_any_order():
    assert texas(transaction([MOVE_IN[0], *MOVE_IN[5:9], *MOVE_IN[1:5], *moved("REF*BLT", "REF*SU")[9:]])).valid


def test_separate_faults_are_all_found():
    body = changed("REF*SU", body=changed("N4***", "N4***787", body=changed("ASI", "ASI*7*024")))
    assert [place for _, place in places(texas(transaction(body)))] == ["N403", "REF", "ASI02"]


DEPENDENT = """
    segment N1*8R
      N102
      only when any LIN is accept
    loop LIN, repeats
      situation accept "an accept": ASI01 is WQ
      segment REF*BF
        required on accept, otherwise not used
        REF02
      segment ASI, required
        ASI01
          code WQ, U
"""


@pytest.mark.parametrize(("asi", "place"), [("ASI*XX*021", ("bad-code", "ASI01")), ("", ("missing", "ASI"))])
def test_rules_that_depend_on_a_fault_stay_silent_wherever_they_are_written(asi, place):
    assert places(judge(DEPENDENT, f"N1*8R*A~LIN**SH*EL~{asi}~REF*BF*1")) == [place]


def test_a_fault_in_one_loop_hides_none_in_the_next():
    report = judge(DEPENDENT, "LIN**SH*EL~ASI*XX*021~LIN**SH*EL~ASI*WQ*021")
    assert [(f.segment, f.loop) for f in findings(report)] == [("ASI", "LIN loop 1"), ("REF", "LIN loop 2")]


@pytest.mark.parametrize("party", ["N1*8R", "N1*N1"])
def test_a_party_without_its_first_segment_is_one_finding(party):
    (finding,) = findings(texas(transaction(changed(party))))
    assert party in finding.message


def test_a_segment_id_in_small_letters_is_not_also_missing():
    (finding,) = findings(texas(transaction(changed("REF*SU", "ref*SU*N"))))
    assert "in capitals" in finding.message


def test_where_x12_wants_any_of_several_elements_the_one_that_the_guide_uses_is_missing():
    assert places(texas(transaction(changed("REF*Q5", "REF*Q5")))) == [("syntax-note", "REF03")]


def test_a_recommended_segment_in_the_wrong_loop_is_not_also_missing():
    guide = (
        "loop LIN\n  segment REF*TN, recommended\n    REF02\n  loop NM1\n    segment REF*5B, required\n      REF02\n"
    )
    assert places(judge(guide, "LIN**SH*EL~NM1*8R*3~REF*5B*X~REF*TN*T1")) == [("bad-code", "REF01")]
