"""Each line of a long request may get a response of its own, and the request is still read only once."""

import sys

import pytest

import graybox
from tests.engine.reject_samples import HEADING, VIRGINIA, request
from tests.support import findings, unchecked

CONTEXT = {"utility": "dvp"}


def long_request(reference, lines):
    body = "".join(f"LIN*{reference}L{n}*SH*EL*SH*HU~ASI*7*029~REF*12*555{n:04}~" for n in range(lines))
    return request(HEADING.replace("R1", reference), body)


def response(reference, line, service="HU"):
    heading = "N1*8S*WIRES*1*111222333**41~N1*SJ*SUN*1*444555666**40~N1*8R*QUILL,ADA~"
    body = f"LIN*{reference}L{line}*SH*EL*SH*{service}~ASI*U*029~REF*7G*A76~REF*12*555{line:04}~"
    return request(f"BGN*11*{reference}A{line}*20260303***{reference}~", heading, body)


def calls_to_answer(lines, history):
    """Counts Python's calls, which is exact where time is not. The responses take turns between two requests."""
    requests = long_request("R1", lines) + long_request("R2", lines)
    responses = "".join(response(reference, line) for line in range(lines) for reference in ("R1", "R2"))
    if history:
        graybox.validate(requests, VIRGINIA, CONTEXT, history=history)
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    sys.setprofile(count)
    try:
        report = graybox.validate(responses, VIRGINIA, CONTEXT, None if history else requests, history=history)
    finally:
        sys.setprofile(None)
    assert findings(report) == []
    assert not [needs for _, needs in unchecked(report) if "request" in needs]
    return calls


@pytest.mark.parametrize("from_history", [False, True])
def test_three_times_the_lines_take_three_times_the_work(from_history, tmp_path):
    # The first run only warms the caches.
    _, few, many = (calls_to_answer(lines, tmp_path / str(lines) if from_history else None) for lines in (30, 70, 210))
    assert many < 3.3 * few


def test_each_response_is_held_to_its_own_line_of_its_own_request():
    requests = long_request("R1", 60) + long_request("R2", 60).replace("*HU~", "*MI~")
    responses = response("R1", 3) + response("R2", 3) + response("R1", 60) + response("R1", 4)
    broken = [
        {one.rule for one in result.findings}
        for result in graybox.validate(responses, VIRGINIA, CONTEXT, requests).transactions
    ]
    assert broken == [set(), {"same-service"}, {"answers-a-line"}, set()]
