"""Totals, tolerances and due dates come from the rule menus."""

import pytest

from graybox_guides.authoring.actions.creating import create_from_file
from graybox_guides.authoring.views.base import address
from tests.billing import guide_with
from tests.guides.authoring.forms import index_of

MENUS = {"word_1": "when", "severity": "error", "name": "ours"}
TOTAL = {"term_1": "(the sum of SAC05 where SAC01 is C)", "operator_2": "plus", "term_2": "the sum of TXI02"}
RATED = {"term_1": "SAC08", "operator_2": "times", "term_2": "SAC10"}
RULES = [
    (
        "TDS/TDS01",
        {"kind": "amount", "comparison": "equal to", **TOTAL},
        "is equal to (the sum of SAC05 where SAC01 is C) plus the sum of TXI02",
    ),
    ("TDS/TDS01", {"kind": "amount", "comparison": "at least", "term_1": "fixed", "figure": "0"}, "is at least 0"),
    ("IT1/SLN/SAC/SAC05", {"kind": "near", "tolerance": "0.01", **RATED}, "is within 0.01 of SAC08 times SAC10"),
    (
        "IT1/SLN/SAC/SAC05",
        {"kind": "amount", "comparison": "equal to", "rounding": "2", **RATED},
        "is equal to (SAC08 times SAC10) rounded to 2 decimal places",
    ),
    (
        "IT1/IT101",
        {"kind": "amount", "comparison": "equal to", "term_1": "the previous IT101", "term_2": "fixed", "figure": "1"},
        "is equal to the previous IT101 plus 1",
    ),
    (
        "ITD/ITD06",
        {"kind": "date", "comparison": "on or after", "day": "BIG01", "shift": "10", "unit": "business day"},
        "is on or after BIG01 plus 10 business days",
    ),
    ("ITD/ITD06", {"kind": "date", "comparison": "after", "day": "fixed", "date": "2026-06-01"}, "is after 2026-06-01"),
    ("ITD/ITD06", {"kind": "business-day"}, "is a business day"),
]


@pytest.fixture
def bill(ana):
    return create_from_file(guide_with({}), "bill.guide", by=ana)


def test_calculations_come_from_menus_and_open_in_them_again(client, post, bill):
    for at, menus, rule in RULES:
        lines = post(bill, at, form="rule", **MENUS, **menus)
        assert " ".join(line[1:].strip() for line in lines) == f"rule ours: {rule}"
        assert client.get(address("edit", bill, at=at, item=index_of(bill, at, "ours"), form="rule")).status_code == 200
        post(bill, at, "ours", do="remove")


def test_a_calculation_that_lacks_its_number_says_so(post, bill):
    assert post(bill, "TDS/TDS01", form="rule", **MENUS, kind="near", term_1="fixed") == []
    assert set(post.reply.context["form"].errors) == {"tolerance", "figure"}


def test_a_code_can_be_allowed_only_when_something_holds(client, post, bill):
    lines = post(bill, "BIG/BIG08", "01", form="code", code="01", description="Cancellation", only="ITD is sent")
    assert lines[-1].endswith('code 01 "Cancellation", only when ITD is sent')
    assert "only when ITD is sent" in client.get(address("workbench", bill, at="BIG/BIG08")).content.decode()
    assert post(bill, "BIG/BIG08", "01", form="code", code="01", description="Cancellation")[-1].endswith(
        '"Cancellation"'
    )
