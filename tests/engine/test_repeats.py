"""One fault in every interval is said once, with a count."""

import pytest

from graybox.validation import Unpacker, pack_outcomes, rolled_up
from tests.billing import guide_with, intervals, sent, validation
from tests.engine.test_cli import graybox as command

RULES = {"QTY02": "rule whole: is at least 1"}


@pytest.fixture
def low_caps(monkeypatch):
    for module in ("findings", "tree.transaction", "evaluator.fastpath.outline"):
        monkeypatch.setattr(f"graybox.{module}.MAX_FINDINGS", 20)
    monkeypatch.setattr("graybox.tree.transaction.MAX_COUNTED", 100)


def remarks(body, rules=RULES):
    (result,) = Unpacker().outcomes(pack_outcomes(list(validation(rules).report(sent(body)).transactions)))
    return [entry.remark.partition(" like")[0] for entry in rolled_up(result.findings)]


def test_a_few_repeats_are_each_shown():
    assert remarks(intervals(3)) == ["", "", ""]
    assert remarks(intervals(4)) == ["and 3 more"]


def test_repeats_are_counted_past_the_cap_on_findings_but_not_for_ever(low_caps):
    assert remarks(intervals(96)) == ["and 95 more", ""]
    assert remarks(intervals(96, zone="EST"), {"QTY02": ""}) == ["and 95 more", ""]
    assert remarks(intervals(500)) == ["and at least 19 more", ""]


def test_the_text_report_shows_the_first_and_counts_the_rest(tmp_path):
    (guide := tmp_path / "use.guide").write_text(guide_with(RULES))
    lines = command("validate", "-", "--guide", str(guide), data=sent(intervals(1200))).stdout.splitlines()
    assert len(lines) < 10
    assert "    ... and 1,199 more like it, next on lines 14, 16 and 18" in lines
    assert lines[-1].endswith("1,200 errors, 0 warnings.")


def test_its_total_counts_the_errors_past_the_cap_and_not_the_notice_of_them(tmp_path, low_caps):
    (guide := tmp_path / "use.guide").write_text(guide_with(RULES))
    lines = command("validate", "-", "--guide", str(guide), data=sent(intervals(96))).stdout.splitlines()
    assert lines[-1].endswith(" 96 errors, 0 warnings.")
