"""Two guides judge the same transactions."""

import json

import pytest
from click.testing import CliRunner

from graybox.analysis.replay import Pair, Tally
from graybox.cli import main
from tests.replay import ENROLLMENTS, LOOSE, RULE, TIGHT, use_one_sample
from tests.support import VIRGINIA, compile_guide, guide_text, transaction

OLD = "segment BGN\n  BGN06\n"
NEW = (
    'context strict "it is strict", yes or no\n'
    "segment BGN\n  BGN02\n    rule short: has at most 3 characters\n"
    "  BGN06\n    rule original: required when strict\n"
)


def replayed(old, new, bodies, context=None):
    pair, tally = Pair(compile_guide(guide_text(old)), compile_guide(guide_text(new)), context or {}), Tally()
    for one in pair.transactions("".join(transaction(body, f"{n:04}") for n, body in enumerate(bodies, start=1))):
        pair.judge(one, tally, "night.x12")
    return tally


def diff(*arguments):
    return CliRunner().invoke(main, ["diff", *map(str, arguments)])


@pytest.fixture
def small(tmp_path):
    for name, body in (("old", OLD), ("new", NEW)):
        (tmp_path / f"{name}.guide").write_text(guide_text(body))
    return tmp_path / "old.guide", tmp_path / "new.guide"


def test_changed_verdicts_are_counted_by_rule_and_only_a_few_are_kept():
    bodies = ["BGN*13*LONG*20260302***A"] * 8 + ["BGN*13*R*20260302", "BGN*13*R*20260302***A", "BGN*13*R*2026"]
    tally = replayed(OLD, NEW, bodies, {"strict": True})
    assert [sentence for sentence, _ in tally.shifts()] == [
        "9 of 10 that passed would now fail, 8 of them on rule short.",
        "None of 1 that failed would now pass.",
    ]
    assert [(rule, count, len(cases)) for rule, count, cases in tally.now_fail.ranked()] == [
        ("short", 8, 5),
        ("original", 1, 1),
    ]
    assert Tally.from_dict(json.loads(json.dumps(tally.to_dict()))) == tally


def test_a_loosened_guide_names_the_rule_that_no_longer_fails():
    tally = replayed(NEW, OLD, ["BGN*13*LONG*20260302"] * 2)
    assert tally.shifts()[1][0] == "2 of 2 that failed would now pass, all of them freed from rule short."


def test_a_new_warning_changes_no_verdict():
    warned = NEW.replace("3 characters", "3 characters, warning")
    assert not replayed(OLD, warned, ["BGN*13*LONG*20260302"]).has_changes


def test_diff_prints_the_change_and_the_transactions_that_would_now_fail(tmp_path, catalog, monkeypatch):
    use_one_sample(monkeypatch)
    (draft := tmp_path / "draft.guide").write_text(catalog.export(VIRGINIA).replace(LOOSE, TIGHT), encoding="utf-8")
    result = diff(VIRGINIA, draft, ENROLLMENTS, "--context", "utility=dvp")
    assert result.exit_code == 1
    assert "May reject what passed before." in result.output
    assert f"on rule {RULE}." in result.output
    assert f"{ENROLLMENTS}, line 3, ST02 0001" in result.output


def test_the_samples_show_a_change_that_no_example_or_file_touches(small):
    report = json.loads(diff(*small, "--format", "json").output)
    assert report["verdicts_change"]
    assert "short" in [entry["rule"] for entry in report["now_fail"]["rules"]]


def test_a_guide_does_not_differ_from_itself(small):
    result = diff(small[1], small[1])
    assert (result.exit_code, result.output.splitlines()[0]) == (0, "The guides do not differ.")


def test_wrong_calls_exit_with_2(small):
    old, new = small
    calls = [(old, "no-such-guide"), (old, new, "--context", "colour=red"), (old, new, old), (old, new, "-", "-")]
    assert [diff(*call).exit_code for call in calls] == [2, 2, 2, 2]
