"""Slips in how a file is written: warnings for what other translators may refuse, and missing terminators."""

import pytest

from tests.engine.x12.test_saved_files import wrapped
from tests.support import MOVE_IN, changed, enveloped, findings, group, interchange, places, texas, transaction

UNTIDY = [
    ("REF*SU*N~", "REF*SU*N**~", "trailing-separator", "REF"),
    ("PECAN HOLLOW LN~", "PECAN HOLLOW LN* ~", "blank-element", "N302"),
    ("N4***78701", "N4*  **78701", "blank-element", "N401"),
    ("ASI*7*021~", "ASI*7*021~~", "empty-segment", "ASI"),
    ("ASI*7*021~", "ASI*7*021~\n ~~", "empty-segment", "ASI"),
    ("*TX*", "*tx*", "lower-case-code", "N402"),
    ("SE*18*0003~", "SE*18*0003*~", "trailing-separator", "SE"),
]
BROKEN = [
    ("**10443720004418265", "**104437200\n04418265", "line-break", "REF03"),
    ("ASI*7*021~", "ASI*7*021\n~", "line-break", "ASI02"),
    ("ASI*7*021~\n", "AS\nI*7*021~", "line-break", "ASI"),
]


def with_third_changed(old, new):
    """The reader and the validator both take a quicker way after the first transactions."""
    plain = [transaction(number=f"{number:04}") for number in range(1, 6)]
    plain[2] = plain[2].replace(old, new)
    return interchange(group(*plain))


@pytest.mark.parametrize("warm_up", [0, 10**12], ids=["fast path", "evaluator"])
@pytest.mark.parametrize(("old", "new", "kind", "place"), UNTIDY + BROKEN)
def test_an_untidy_segment_is_one_warning_and_is_accepted(monkeypatch, warm_up, old, new, kind, place):
    monkeypatch.setattr("graybox.evaluator.validator.WARM_UP", warm_up)
    data = with_third_changed(old, new)
    report = texas(data)
    assert places(report) == [(kind, place)]
    assert report.valid
    assert "AK9*A*5*5*5" in report.acknowledgment()
    (finding,) = report.transactions[2].findings
    assert (finding.layer, finding.line) == ("x12", 2 + 2 * 18 + finding.position)


@pytest.mark.parametrize(("old", "new", "kind", "place"), UNTIDY)
def test_it_is_found_wherever_an_even_wrap_falls(old, new, kind, place):
    flat = with_third_changed(old, new).replace("\n", "")
    for width in (1, 2, 3, 80, 512):
        assert places(texas(wrapped(flat, width))) == [(kind, place)], width


def test_a_line_break_as_terminator_may_be_doubled_but_not_follow_a_separator():
    assert places(texas(enveloped().replace("~", "\n"))) == []
    assert places(texas(with_third_changed("REF*SU*N~", "REF*SU*N*~").replace("~", ""))) == [
        ("trailing-separator", "REF")
    ]


@pytest.mark.parametrize(("old", "new", "kind", "place"), UNTIDY)
def test_it_is_found_in_a_file_of_one_line(old, new, kind, place):
    assert places(texas(with_third_changed(old, new).replace("\n", ""))) == [(kind, place)]


def test_one_line_break_is_no_even_wrap():
    flat = enveloped().replace("\n", "")
    assert places(texas(flat.replace("**104437200", "**104437200\n"))) == [("line-break", "REF03")]


@pytest.mark.parametrize(
    ("old", "new", "kind", "place"),
    [
        ("*T*>~", "*T*> ~", "isa-layout", "ISA"),
        ("*T*>~", "*T*>\n~", "isa-layout", "ISA"),
        ("*260302*", "*2603\n02*", "line-break", "ISA09"),
        ("*T*>~", "*T*>~~", "empty-segment", None),
        ("*004010~", "*004010*~", "trailing-separator", "GS"),
        ("*0915*11*", "*09\n15*11*", "line-break", "GS05"),
        ("SE*18*0001~", "SE*18*0001~~", "empty-segment", None),
        ("GE*1*11~", "GE*1*11*~", "trailing-separator", "GE"),
        ("IEA*1*000000101~", "IEA*1*000000101~\n~", "empty-segment", None),
        ("IEA*1*000000101~", "IEA*1*000000101", "terminator-missing", "IEA"),
    ],
)
def test_an_untidy_envelope_is_one_warning_and_is_accepted(old, new, kind, place):
    report = texas(enveloped().replace(old, new))
    assert places(report) == [(kind, place)]
    assert report.valid
    assert "AK9*A*1*1*1" in report.acknowledgment()


def test_an_envelope_that_holds_nothing_is_a_warning():
    assert places(texas(interchange())) == [("empty-envelope", "ISA")]
    assert places(texas(interchange(group()))) == [("empty-envelope", "GS")]
    assert texas(interchange()).valid
    assert places(texas(interchange().replace("IEA", "TA1*000000099*260301*0900*A*000~IEA"))) == []


@pytest.mark.parametrize(
    ("start", "segment", "expected"),
    [
        ("ASI", "ASI*7*", ("missing", "ASI02")),
        ("ASI", "ASI* *021", ("missing", "ASI01")),
        ("REF*SU", "REF*su*N", ("bad-code", "REF01")),
        ("N4*AUSTIN", "N4*AUSTIN*tex*78701", ("too-long", "N402")),
    ],
)
def test_a_segment_with_an_error_gets_no_warning_beside_it(start, segment, expected):
    assert places(texas(transaction(changed(start, segment)))) == [expected]


TWO_INTERCHANGES = enveloped(MOVE_IN, MOVE_IN) + enveloped(number="000000102")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\n  ", ""])
@pytest.mark.parametrize(
    ("line", "segment", "reply"),
    [
        (1, "ISA", "R*004~"),
        (2, "GS", "R*024~"),
        (3, "ST", "AK2*814*0001~AK5*R*3~AK2*814*0002~AK5*A~"),
        (20, "SE", "AK2*814*0001~AK5*R*3~AK2*814*0002~AK5*A~"),
        (21, "ST", "AK2*814*0002~AK5*R*3~"),
        (38, "SE", "AK2*814*0002~AK5*R*3~"),
        (39, "GE", "R*024~"),
        (40, "IEA", "R*024~"),
    ],
)
def test_an_envelope_line_without_its_terminator_is_one_error(line, segment, reply, line_end):
    lines = TWO_INTERCHANGES.splitlines()
    lines[line - 1] = lines[line - 1].removesuffix("~")
    report = texas(line_end.join(lines))
    (finding,) = findings(report)
    assert (finding.kind, finding.segment, finding.severity) == ("terminator-missing", segment, "error")
    assert (finding.line, finding.found) == (line if line_end else 1, 'This line lacks its terminator, "~".')
    assert len(report.transactions) == 3
    assert reply in "".join(report.acknowledgment().split())


@pytest.mark.parametrize(("line", "segment"), [(1, "ST"), (18, "SE"), (19, "ST")])
def test_so_is_one_of_a_bare_transaction(line, segment):
    lines = (transaction() + transaction(number="0002")).splitlines()
    lines[line - 1] = lines[line - 1].removesuffix("~")
    assert places(texas("\n".join(lines))) == [("terminator-missing", segment)]


@pytest.mark.parametrize("number", ["TEST", "00GE", "1ISA"])
def test_a_control_number_may_end_like_a_segment_id(number):
    assert places(texas(interchange(group(transaction(number=number))))) == []
