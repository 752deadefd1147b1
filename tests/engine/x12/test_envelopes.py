import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graybox
from tests.support import MOVE_IN, enveloped, findings, group, interchange, places, texas, transaction

TWO = enveloped(MOVE_IN, MOVE_IN, wants_ta1=True)

ONE_FAULT = [
    ("614882307      *01", "614882307*01", "isa-layout", "ISA06", "R*006"),
    ("614882307      *01", "614882307         *01", "isa-layout", "ISA06", "R*006"),
    ("*00*          *00*          *", "*00**00**", "isa-layout", "ISA02", "R*011"),
    ("*0915*U*", "*U*", "isa-layout", "ISA", "R*022"),
    ("*0915*U*", "*0915*0915*U*", "isa-layout", "ISA", "R*022"),
    ("*T*>~", "*T*~", "isa-layout", "ISA16", "R*027"),
    ("*T*>~", "*T**~", "delimiters", "ISA16", "R*027"),
    ("*T*>~", "*T*~~", "delimiters", "ISA16", "R*027"),
    ("*T*>~", "*T*A~", "delimiters", "ISA16", "R*027"),
    ("*T*>~", "*T*>*", "terminator-missing", "ISA", "R*004"),
    ("ISA*00*", "ISA*07*", "envelope-value", "ISA01", "R*010"),
    ("*00*          *01*", "*02*          *01*", "envelope-value", "ISA03", "R*012"),
    ("*01*614882307", "*QQ*614882307", "envelope-value", "ISA05", "R*005"),
    ("*01*183529049", "*05*183529049", "envelope-value", "ISA07", "R*007"),
    ("*260302*", "*260230*", "envelope-value", "ISA09", "R*014"),
    ("*0915*U", "*2460*U", "envelope-value", "ISA10", "R*015"),
    ("*U*", "*^*", "envelope-value", "ISA11", "R*016"),
    ("*00401*", "*00501*", "envelope-value", "ISA12", "R*017"),
    ("00401*000000101", "00401*00000010A", "envelope-value", "ISA13", "R*018"),
    ("*1*T*", "*2*T*", "envelope-value", "ISA14", "R*019"),
    ("*T*>", "*X*>", "envelope-value", "ISA15", "R*020"),
    ("IEA*1*000000101", "IEA*1*000000102", "control-numbers-differ", "IEA02", "R*001"),
    ("IEA*1*", "IEA*2*", "count-wrong", "IEA01", "R*021"),
    ("IEA*1*000000101~", "", "trailer-missing", "IEA", "R*023"),
    ("GS*GE*", "GS*IN*", "envelope-value", "GS01", "AK9*R*2*2*0*1"),
    ("GS*GE*", "GS*G*", "envelope-value", "GS01", "R*024"),
    ("GS*GE*614882307", "GS*GE*6", "envelope-value", "GS02", "R*024"),
    ("*183529049*2026", "*1835>29049*2026", "envelope-value", "GS03", "R*024"),
    ("*X*004010", "*X*005010", "envelope-value", "GS08", "AK9*R*2*2*0*2"),
    ("*0915*11*", "*0915*1A*", "envelope-value", "GS06", "R*024"),
    ("*20260302*0915", "*260302*0915", "envelope-value", "GS04", "R*024"),
    ("*X*004010", "*T*004010", "envelope-value", "GS07", "R*024"),
    ("GE*2*11~", "GE*2*12~", "control-numbers-differ", "GE02", "AK9*R*2*2*0*4"),
    ("GE*2*11~", "GE*3*11~", "count-wrong", "GE01", "AK9*R*3*2*0*5"),
    ("GE*2*11~", "", "trailer-missing", "GE", "AK9*R*2*2*0*3"),
    ("GE*2*11~", "GE*2*11~GE*2*11~", "outside-envelope", "GE", "R*022"),
    ("ST*814*0002", "REF*SU*N~DTM*375*20260309~ST*814*0002", "outside-envelope", "REF", "R*024"),
    ("GS*GE*614882307*183529049*20260302*0915*11*X*004010~", "", "outside-envelope", "ST", "R*024"),
    ("SE*18*0001", "SE*17*0001", "count-wrong", "SE01", "AK5*R*4~"),
    ("SE*18*0001", "SE*X*0001", "count-wrong", "SE01", "AK5*R*4~"),
    ("SE*18*0001", "SE*18*000000001", "control-numbers-differ", "SE02", "AK5*R*3~"),
    ("SE*18*0001~", "", "trailer-missing", "SE", "AK5*R*2~"),
    ("*0002~", "*0001~", "control-number-repeated", "ST02", "AK5*R*23~"),
    ("*0002~", "*2~", "envelope-value", "ST02", "AK9*P*2*2*1~"),
    ("ST*814*0002", "ST*8I4*0002", "envelope-value", "ST01", "AK5*R*6~"),
    ("ST*814*0002", "ST*867*0002", "no-guide", "ST01", "AK5*R*1~"),
]


@pytest.mark.parametrize(("old", "new", "kind", "place", "reply"), ONE_FAULT)
def test_an_envelope_fault_is_one_finding_and_reading_goes_on(old, new, kind, place, reply):
    report = texas(TWO.replace(old, new))
    assert places(report) == [(kind, place)]
    assert len(report.transactions) == 2
    assert reply in report.acknowledgment()


def test_a_file_cut_anywhere_is_one_finding():
    whole = enveloped()
    for length in range(8, len(whole) - 2):
        errors = [finding for finding in findings(texas(whole[:length])) if finding.severity == "error"]
        assert len(errors) == 1, whole[:length][-30:]


def test_a_cut_file_is_rejected_by_a_ta1():
    assert "*R*023~" in texas(enveloped()[:400]).acknowledgment()


def test_what_follows_a_missing_trailer_is_judged_on_its_own():
    report = texas(enveloped().replace("IEA*1*000000101~", "") + enveloped(number="000000102").replace("*", "|"))
    assert places(report) == [("trailer-missing", "IEA")]
    assert [result.valid for result in report.transactions] == [True, True]


def test_control_numbers_may_repeat_only_in_another_scope():
    assert texas(interchange(group(transaction()), group(transaction(), number="12"))).valid
    assert places(texas(interchange(group(transaction()), group(transaction())))) == [
        ("control-number-repeated", "GS06")
    ]
    assert places(texas(enveloped() + enveloped())) == [("control-number-repeated", "ISA13")]
    assert texas(enveloped() + enveloped().replace("614882307      ", "614882308      ")).valid


@pytest.mark.parametrize(("old", "new"), [("GS*GE*614882307", "GS*GE*614882307TX"), ("*183529049*2026", "*ERCOT*2026")])
def test_gs06_may_repeat_between_other_parties(old, new):
    assert places(texas(interchange(group(transaction()), group(transaction()).replace(old, new)))) == []


@pytest.mark.parametrize("segments", ["ISB*1~\n", "ISE*260303*0900~\n", "ISB*1~ISE*260303*0900~"])
def test_isb_and_ise_may_follow_the_isa_but_not_lie_in_a_group(segments):
    assert places(texas(enveloped().replace("GS*GE", f"{segments}GS*GE"))) == []
    assert not texas(enveloped().replace("ST*814", f"{segments}ST*814")).valid


def test_a_collapsed_isa_is_told_to_pad_its_elements():
    (finding,) = findings(texas(re.sub(" +", " ", enveloped())))
    assert finding.found == '" " has 1 character. ISA04, ISA06 and ISA08 also have the wrong width.'
    assert "Pad it with blanks" in finding.expected


def test_another_version_is_no_fault_around_another_set():
    usage = group(transaction("BPT*00*1", set_id="867"), kind="PT", version="005010", number="12")
    report = texas(interchange(usage).replace("*U*00401", "*^*00501") + enveloped(number="000000102"))
    assert report.findings == ()
    assert [(result.guide, result.valid) for result in report.transactions] == [(None, False), ("tx-814-16", True)]


def test_a_group_of_acknowledgments_is_passed_over_but_counted():
    answers = group(transaction("AK1*GE*5~AK9*A*1*1*1", set_id="997"), kind="FA", number="12")
    report = texas(interchange(group(transaction()), answers))
    assert (places(report), [result.guide for result in report.transactions]) == ([], ["tx-814-16", None])
    assert "AK1*FA" not in report.acknowledgment()
    assert places(texas(interchange(answers.replace("SE*4", "SE*5")))) == [("count-wrong", "SE01")]


def test_counts_are_checked_in_a_set_that_no_guide_covers():
    report = texas(transaction("BPT*00*1", set_id="867").replace("SE*3", "SE*4"))
    assert [(f.layer, f.element) for f in findings(report)] == [("guide", "ST01"), ("x12", "SE01")]


@pytest.mark.parametrize(
    ("data", "seems"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"%PDF-1.7\n" + transaction().encode(), "a PDF"),
        (b"PK\x03\x04\x14\x00", "a spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Excel"),
        (b"\x1f\x8b\x08\x00", "gzip"),
        (b"UNA:+.? 'UNB+UNOA:1+A+B'", "EDIFACT"),
        (enveloped().encode("cp037"), "EBCDIC"),
        (transaction().replace("*", "|").encode("cp500"), "EBCDIC"),
        (b"account,name,zip\n1,A,78701\n", "spreadsheet saved as text"),
        (b"BGN*13*1*20260302~", "a fragment of X12"),
        (b"Dear ISAAC,\nnothing today.", "plain text"),
    ],
)
def test_a_file_that_is_not_x12_gets_one_finding_that_says_what_it_is(data, seems):
    report = texas(data)
    assert places(report) == [("not-x12", None)]
    assert seems in report.findings[0].message


SCRAPS = st.sampled_from(
    [*b"* ~ > \x00 \xff \xe9 ISA IEA GS GE ST SE TA1 ST*814*0001~ LIN N1 REF 0 ^".split(), b"\n", b" "]
)


@st.composite
def damaged_files(draw):
    data = draw(st.sampled_from([TWO, TWO.replace("~", ""), transaction()])).encode()
    for _ in range(draw(st.integers(1, 5))):
        at = draw(st.integers(0, 170) | st.integers(0, len(data)))
        data = data[:at] + draw(SCRAPS | st.binary(max_size=4)) + data[at + draw(st.integers(0, 30)) :]
    return data


@settings(max_examples=1500)
@given(damaged_files() | st.binary(max_size=300) | st.lists(SCRAPS, max_size=60).map(b"".join))
def test_no_bytes_make_the_reader_raise_and_every_reply_is_sound(data):
    report = texas(data)
    assert all(finding.message.isprintable() for finding in findings(report))
    try:
        reply = report.acknowledgment()
    except graybox.GrayboxError:
        assert not any(result.interchange for result in report.transactions)
        return
    assert not reply or not findings(texas(reply))
    sent = data.decode(errors="replace").replace("\r", "").replace("\n", "")
    for named in re.findall(r"(?:AK1\*..|AK2\*...|TA1|AK3(?!\*BGN))\*([0-9A-Za-z]+)", reply):
        assert named in sent
