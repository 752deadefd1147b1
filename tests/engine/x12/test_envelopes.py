import io
import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import graybox
from graybox.x12 import scanner
from tests.support import MOVE_IN, changed, enveloped, findings, group, interchange, places, texas, transaction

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
    ("*X*004010", "*X*005010", "envelope-value", "GS08", "AK9*R*2*2*0*2"),
    ("*0915*11*", "*0915*1A*", "envelope-value", "GS06", "AK9*R*2*2*0*6"),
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
    ("*0002~", "*2~", "envelope-value", "ST02", "AK5*R*7~"),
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


def test_a_cut_file_is_acknowledged_at_every_level():
    reply = texas(enveloped(wants_ta1=True)[:400]).acknowledgment()
    assert all(part in reply for part in ("*R*023~", "AK5*R*2~", "AK9*R*1*1*0*3~"))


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


def test_another_version_is_no_fault_around_another_set():
    usage = group(transaction("BPT*00*1", set_id="867"), kind="PT", version="005010", number="12")
    report = texas(interchange(usage).replace("*U*00401", "*^*00501") + enveloped(number="000000102"))
    assert report.findings == ()
    assert [(result.guide, result.valid) for result in report.transactions] == [(None, False), ("tx-814-16", True)]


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
        (b"account,name,zip\n1,A,78701\n", "spreadsheet saved as text"),
        (b"BGN*13*1*20260302~", "a fragment of X12"),
        (b"Dear ISAAC,\nnothing today.", "plain text"),
    ],
)
def test_a_file_that_is_not_x12_gets_one_finding_that_says_what_it_is(data, seems):
    report = texas(data)
    assert places(report) == [("not-x12", None)]
    assert seems in report.findings[0].message


class Endless(io.RawIOBase):
    def __init__(self, start, rest):
        self.chunks = itertools.chain([start], itertools.repeat(rest * 10_000))

    def read(self, size=-1):
        return next(self.chunks)


def test_endless_input_is_refused(monkeypatch):
    start = enveloped()[:200].encode()
    assert "A segment is longer" in texas(Endless(start, b"A")).findings[0].message
    assert places(texas(Endless(b"hello", b" there"))) == [("not-x12", None)]
    monkeypatch.setattr(scanner, "MAX_TRANSACTION_LENGTH", 500_000)
    assert places(texas(Endless(start, b"~REF*SU*N"))) == [("limit-exceeded", None)]


def test_findings_past_the_limit_are_counted_as_one():
    (result,) = texas(transaction(changed("REF*SU", *["ZZZ*1"] * 10_050))).transactions
    assert len(result.findings) == 10_001
    assert result.findings[-1].kind == "limit-exceeded"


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
    assert not reply or {finding.kind for finding in findings(texas(reply))} <= {"no-guide"}
