"""Limits on the size of the input, and the cap on findings, which changes no verdict and no 997."""

import io
import itertools

import pytest

import graybox
from graybox.x12 import scanner
from tests.support import (
    MOVE_IN,
    VIRGINIA,
    changed,
    enveloped,
    findings,
    group,
    interchange,
    judge,
    places,
    texas,
    transaction,
)

CAP = 20


@pytest.fixture
def small_cap(monkeypatch):
    for module in ("findings", "tree.transaction", "x12.reader"):
        monkeypatch.setattr(f"graybox.{module}.MAX_FINDINGS", CAP)


@pytest.fixture(params=[0, 10**12], ids=["fast path", "evaluator"])
def either_path(monkeypatch, request):
    monkeypatch.setattr("graybox.evaluator.validator.WARM_UP", request.param)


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


@pytest.mark.parametrize("segment", ["Z~", "~", "LIN~", "N3*A~"])
def test_a_flood_of_tiny_segments_is_refused(segment):
    (finding,) = findings(texas(enveloped().replace("SE*18", segment * 100_000 + "SE*18")))
    assert finding.found.startswith("More than 100,000 segments in a row average under 8 characters")


def test_as_many_small_loops_are_judged(monkeypatch):
    monkeypatch.setattr(scanner, "SEGMENTS", scanner.SEGMENTS._replace(free=100))
    report = judge("loop LIN, repeats\n  LIN02\n  LIN03\n", "LIN**SH*EL~" * 10_000)
    assert (places(report), len(report.transactions)) == ([], 1)


@pytest.mark.parametrize("piece", [b"SE~", b"GS~", b"ST*814*1~SE~"])
def test_a_flood_of_tiny_envelopes_is_refused(monkeypatch, piece):
    monkeypatch.setattr(scanner, "PIECES", scanner.PIECES._replace(free=100))
    report = texas(Endless(interchange().encode()[:107], piece))
    assert "transactions and envelope segments average under 16 characters" in report.findings[-1].found


def test_findings_past_the_limit_are_counted_as_one():
    (result,) = texas(transaction(changed("REF*SU", *["ZZZ*1"] * 10_050))).transactions
    assert len(result.findings) == 10_001
    assert result.findings[-1].kind == "limit-exceeded"


@pytest.mark.usefixtures("small_cap", "either_path")
class TestCap:
    GUIDE = """
        loop LIN, repeats
          LIN02
          LIN03
            rule electric: is EL, warning
          segment REF*12
            REF02
              rule digits: has only digits
    """

    @pytest.mark.parametrize("loop", ["LIN**SH*GAS~", "LIN**SH*EL*~"])
    def test_warnings_alone_leave_a_transaction_valid(self, loop):
        report = judge(self.GUIDE, loop * (CAP + 5))
        assert report.valid
        assert [finding.kind == "limit-exceeded" for finding in findings(report)] == [False] * CAP + [True]

    def test_warnings_hide_no_error(self):
        report = judge(self.GUIDE, "LIN**SH*GAS*~" * (CAP + 5) + "REF*12*A~")
        assert [finding.rule for finding in findings(report) if finding.severity == "error"] == ["digits"]
        assert len(findings(report)) == CAP + 1

    @pytest.mark.parametrize(
        ("last", "lines"),
        [("DTM*375*20260230", "AK4*2*373*8*20260230~"), ("DTM*3755*20260309", "AK4*1*374*5*3755~")],
    )
    def test_guide_errors_hide_nothing_from_the_997(self, last, lines):
        report = texas(enveloped(changed("DTM", *["REF*ZZ*1"] * (CAP + 5), last)))
        assert lines in report.acknowledgment()
        assert len(findings(report)) == CAP + 1

    def test_guide_errors_alone_are_accepted_by_the_997(self):
        assert "AK5*A" in texas(enveloped(changed("REF*SU", *["REF*ZZ*1"] * (CAP + 5)))).acknowledgment()

    def test_a_wrong_count_outlasts_any_number_of_bad_segments(self):
        data = enveloped(changed("REF*SU", *["ZZZ*1"] * (CAP + 5))).replace("\nSE*", "\nSE*1")
        assert "AK5*R*4*5" in texas(data).acknowledgment()

    def test_a_request_that_is_placed_only_in_part_still_gets_its_reject(self, catalog):
        body = catalog.validator(VIRGINIA).guide.examples[0].edi.split("~\n")[1:-2]
        data = enveloped([*body, *["ZZZ*1"] * (CAP + 5), *body[1:]])
        assert "ASI*U" in graybox.validate(data, VIRGINIA, {"utility": "dvp"}).reject_response()

    def test_warnings_on_envelopes_neither_make_nor_hide_an_error(self):
        empty = [group(number=str(number)) for number in range(100, 105 + CAP)]
        data = interchange(*empty, group(transaction(MOVE_IN)))
        assert texas(data).valid
        assert places(texas(data.replace("GE*1*11", "GE*2*11")))[-1] == ("count-wrong", "GE01")
