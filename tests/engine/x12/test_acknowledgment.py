import io

import pytest

import graybox
from tests.support import IOU, MOVE_IN, TEXAS, changed, enveloped, group, interchange, places, texas, transaction


def reply_to(data, **options):
    return texas(data).acknowledgment(**options).replace("\n", "").split("~")[:-1]


def test_reply_swaps_the_parties_and_answers_every_transaction():
    isa, gs, *rest = reply_to(enveloped(MOVE_IN, changed("DTM", "DTM*375*20260230")), control_number=42)
    assert len(isa) == 105
    assert isa.split("*")[5:9] == ["01", "183529049      ", "01", "614882307      "]
    assert gs.startswith("GS*FA*183529049*614882307*")
    assert " ".join(rest) == (
        "ST*997*0001 AK1*GE*11 AK2*814*0001 AK5*A AK2*814*0002 AK3*DTM*17**8 AK4*2*373*8*20260230 AK5*R*5 "
        "AK9*P*2*2*1 SE*10*0001 GE*1*42 IEA*1*000000042"
    )


@pytest.mark.parametrize(
    ("start", "replacements", "kind", "lines"),
    [
        ("ASI", ["ASI*7*021", "ZZZ*1"], "segment-unknown", "AK3*ZZZ*13**1"),
        ("ASI", ["ASI*7*021", "ASI*7*021"], "repeated", "AK3*ASI*13**5"),
        ("ASI", ["ASI*7*021", "N3*1 MAIN ST"], "segment-out-of-order", "AK3*N3*13**2"),
        ("BGN", [], "missing", "AK3*BGN*2**3"),
        ("ASI", ["ASI*7"], "missing", "AK3*ASI*12**8 AK4*2*875*1"),
        ("REF*SU", ["REF*SU"], "syntax-note", "AK3*REF*16**8 AK4*2*127*2"),
        ("N3", ["N3*A*B*C"], "too-many-elements", "AK3*N3*8**8 AK4*3**3*C"),
        ("N4*AUSTIN", ["N4*A*TX*78701"], "too-short", "AK3*N4*9**8 AK4*1*19*4*A"),
        ("N3", ["N3*" + "A" * 120], "too-long", "AK3*N3*8**8 AK4*1*166*5*" + "A" * 99),
        ("N3", ["N3*A>B"], "bad-character", "AK3*N3*8**8 AK4*1*166*6"),
        ("N3", ["N3*5 €"], "bad-character", "AK3*N3*8**8 AK4*1*166*6"),
        ("BGN", ["BGN*13*A*20260302*2500****16"], "bad-time", "AK3*BGN*2**8 AK4*4*337*9*2500"),
        ("REF*SU", ["REF*SU*N**TU"], "missing", "AK3*REF*16**8 AK4*4>2*127*1"),
        ("REF*SU", ["REF*SUSU*N"], "too-long", "AK3*REF*16**8 AK4*1*128*5*SUSU"),
    ],
)
def test_syntax_fault_is_reported_with_its_code(start, replacements, kind, lines):
    data = enveloped(changed(start, *replacements))
    assert f"AK2*814*0001 {lines} AK5*R*5 " in " ".join(reply_to(data))
    assert kind in [found for found, _ in places(texas(data))]


def test_a_breach_of_the_guide_is_still_accepted():
    data = enveloped(changed("REF*SU"))
    assert not texas(data).valid
    assert "AK5*A" in reply_to(data)


def test_ta1_is_sent_when_asked_for():
    assert reply_to(enveloped(wants_ta1=True))[1] == "TA1*000000101*260302*0915*A*000"
    assert reply_to(enveloped())[1].startswith("GS")


def test_a_rejecting_ta1_goes_alone():
    reply = reply_to(enveloped() + enveloped(), control_number=1)
    assert reply[-4] == "IEA*1*000000001"
    assert reply[-2:] == ["TA1*000000101*260302*0915*R*025", "IEA*0*000000002"]


@pytest.mark.parametrize("header", ["ST*814*1", "ST*814*0000000001", "ST*814*00>1", "ST*814*    ", "ST*81*0002"])
def test_a_transaction_that_cannot_be_named_is_reported_by_the_counts(header):
    odd = transaction(number=header.split("*")[2]).replace("ST*814", header[: header.rindex("*")])
    reply = reply_to(interchange(group(odd, transaction())))
    assert reply[3:-3] == ["AK1*GE*11", "AK2*814*0001", "AK5*A", "AK9*P*2*2*1"]


@pytest.mark.parametrize("number", ["A1", "", "1234567890", "-1"])
def test_a_group_that_cannot_be_named_is_reported_by_the_ta1(number):
    usage = group(transaction("BPT*00*1", set_id="867"), kind="PT", number=number)
    for data in (interchange(usage), interchange(group(transaction(), number=number))):
        assert reply_to(data)[1:-1] == ["TA1*000000101*260302*0915*R*024"]


@pytest.mark.parametrize("segment", ["6", "NOTE*1", "A B", "N>1", "*1"])
def test_a_segment_id_that_cannot_be_echoed_gets_no_ak3(segment):
    assert reply_to(enveloped(changed("ASI", "ASI*7*021", segment)))[4:6] == ["AK2*814*0001", "AK5*R*5"]


@pytest.mark.parametrize(
    ("old", "new", "ta1"),
    [
        ("000000101", "101", "TA1*101*260302*0915*R*018"),
        ("000000101", "00000010A", "TA1*00000010A*260302*0915*R*018"),
        ("*260302*", "*260230*", "TA1*000000101*260230*0915*R*014"),
        ("*U*", "*", "TA1*000000101*260302*0915*R*022"),
    ],
)
def test_a_ta1_names_the_interchange_as_it_was_sent(old, new, ta1):
    assert reply_to(enveloped().replace(old, new))[1] == ta1


def test_an_unknown_qualifier_goes_back_as_mutually_defined():
    isa, *_ = reply_to(enveloped().replace("*01*614882307", "*QQ*614882307"))
    assert isa.split("*")[5:9] == ["01", "183529049      ", "ZZ", "614882307      "]


def test_an_interchange_without_a_number_cannot_be_answered():
    assert reply_to(enveloped(number=" " * 9)) == []


@pytest.mark.parametrize("day", ["2026-03-09", "3/9/26", "260309", "03092026"])
def test_a_date_in_another_form_is_told_the_right_one(day):
    (finding,) = texas(transaction(changed("DTM", f"DTM*375*{day}"))).transactions[0].findings
    assert finding.expected == "Send it as CCYYMMDD."


def test_reply_uses_the_delimiters_and_line_ends_received():
    reply = texas(enveloped().replace("~\n", "\r\n").replace("*", "~")).acknowledgment()
    assert "\r\nAK5~A\r\n" in reply


def test_an_acknowledgment_is_not_acknowledged():
    assert texas(texas(enveloped()).acknowledgment()).acknowledgment() == ""


def test_each_interchange_and_group_gets_its_own_number():
    data = interchange(group(transaction()), group(transaction(), number="12")) + enveloped(number="000000102")
    trailers = [segment for segment in reply_to(data, control_number=999_999_999) if segment.startswith(("GE*", "IEA"))]
    assert trailers == ["GE*1*999999999", "GE*1*1", "IEA*2*999999999", "GE*1*1", "IEA*1*000000001"]


def test_numbers_from_the_clock_do_not_repeat():
    report = texas(enveloped())
    assert len({report.acknowledgment()[90:99] for _ in range(200)}) == 200


@pytest.mark.parametrize("number", [0, 1_000_000_000, "7", True])
def test_a_wrong_control_number_is_refused(number):
    with pytest.raises(graybox.GrayboxError, match="from 1 to 999999999"):
        texas(enveloped()).acknowledgment(number)


def test_a_bare_transaction_has_no_997():
    with pytest.raises(graybox.GrayboxError, match="no ISA envelope"):
        texas(transaction()).acknowledgment()


def test_the_stream_writes_the_same_997():
    data, out = enveloped(MOVE_IN, changed("ASI", "ASI*7")), io.StringIO()
    results = list(graybox.validate_stream(data, TEXAS, IOU, acknowledgment=out, control_number=5))
    assert results == list(texas(data).transactions)
    assert out.getvalue().split("~\n")[2:] == texas(data).acknowledgment(5).split("~\n")[2:]
