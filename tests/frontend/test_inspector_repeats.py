"""The inspector says a fault in every interval once."""

from django.template.loader import render_to_string

from graybox_guides.documents.inspection import inspected
from tests.billing import guide_with, intervals, sent, validation
from tests.support import compile_guide


def test_the_inspector_shows_the_first_of_a_repeated_fault_and_counts_the_rest():
    rules, text = {"QTY02": "rule whole: is at least 1"}, sent(intervals(50))
    (one,) = inspected(validation(rules).report(text), text, compile_guide(guide_with(rules)), 0)
    page = render_to_string("documents/_inspected.html", {"one": one})
    assert page.count("[rule whole]") == 1
    assert "And 49 more like it" in page
