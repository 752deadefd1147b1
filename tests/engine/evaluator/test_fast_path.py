"""The fast path never changes a report. `make soak` runs this at length."""

import os
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from random import Random
from unittest.mock import patch

import pytest

from graybox.analysis.samples import generate
from graybox.catalog.choosing import OneGuide
from graybox.catalog.installed import installed_catalog
from graybox.evaluator.conditions import PluginFunction
from graybox.evaluator.fastpath.fast_path import FastPath
from graybox.evaluator.steps import RuleStep
from graybox.evaluator.validator import Validator
from graybox.validation.runner import Validation
from tests.engine.evaluator.mutations import assert_same_reports, mutated, vocabulary
from tests.engine.evaluator.tangles import TABLES, guide_with_flaky, tangled_body, tangled_guide
from tests.random_guides import random_guide
from tests.support import (
    TEXAS,
    VIRGINIA,
    changed,
    compile_guide,
    group,
    guide_text,
    interchange,
    places,
    texas,
    transaction,
)

IDS = [listing.id for listing in installed_catalog().listings()]
MUTATIONS = int(os.environ.get("MUTATIONS", "2400"))
BATCH = 2000


def as_saved(transactions, random):
    """Now and then with a wrong count, odd filler or a line break in the middle of a segment."""
    slips = [
        ("\nSE*", "\nSE*1"),
        ("ST*814*", "ST*814*0000000"),
        ("~\n", "~ \t\n"),
        ("~\nREF*", "~\n~\nREF*\n"),
        ("A", "A\n"),
    ]
    transactions = [text.replace(*random.choice(slips)) if random.random() < 0.03 else text for text in transactions]
    text = random.choice(["".join(transactions), interchange(group(*transactions)).replace("^", ">")])
    text = text[: -random.choice([1, 1, 90])]
    return text.translate(str.maketrans(random.choice([{}, {}, {"\n": ""}, {"~": ""}, {"*": "|", "~": "\x1c"}])))


@pytest.mark.parametrize("guide_id", IDS)
def test_mutated_transactions_get_the_same_report_with_and_without_the_fast_path(catalog, guide_id):
    guide, random = catalog.validator(guide_id).guide, Random(guide_id)
    words, bodies = vocabulary(guide), [example.edi.split("~\n")[1:-2] for example in guide.examples]
    for start in range(0, MUTATIONS // len(IDS), BATCH):
        count = min(BATCH, MUTATIONS // len(IDS) - start)
        context = {
            key.name: random.choice(key.choices) for key in guide.context_keys.values() if start and random.randrange(4)
        }
        transactions = [transaction(mutated(random.choice(bodies), words, random), f"{n:04}") for n in range(count)]
        assert assert_same_reports(guide, as_saved(transactions, random), context) > 0.5


@pytest.mark.parametrize("part", range(4))
def test_so_do_those_of_small_random_guides(part):
    for seed in range(part, max(MUTATIONS // 2000, 12), 4):
        validator, random = compile_guide(random_guide(seed)), Random(seed)
        words, samples = vocabulary(validator.guide), generate(validator).samples
        bodies = [sample.edi.split("~\n")[1:-2] for sample in samples if sample.valid]
        transactions = [transaction(mutated(random.choice(bodies), words, random), f"{n:04}") for n in range(150)]
        data, context = as_saved(transactions, random), random.choice(samples).context
        assert assert_same_reports(validator.guide, data, context) > 0.5


@pytest.mark.parametrize("part", range(4))
def test_so_do_those_of_guides_with_tangled_rules_whatever_the_caller_supplies(part):
    for seed in range(part, max(MUTATIONS // 400, 12), 4):
        random = Random(seed)
        guide = tangled_guide(random)
        words, bodies = vocabulary(guide), [tangled_body(random) for _ in range(60)]
        bodies += [random.choice(bodies) for _ in range(80)] + [mutated(body, words, random) for body in bodies * 2]
        supplied = {
            "tables": TABLES,
            "request": "".join(map(transaction, bodies[: random.choice([1, 9])])),
            "processing_date": date(2026, 4, 1),
            "has_history": True,
        }
        supplied = {name: given for name, given in supplied.items() if random.random() < 0.2}
        data = as_saved([transaction(body, f"{n:04}") for n, body in enumerate(bodies)], random)
        assert assert_same_reports(guide, data, random.choice([{}, {"pooled": "yes"}]), **supplied) > 0


def test_a_rule_that_always_runs_sees_the_loop_around_a_segment_that_was_not_sent():
    text = """guide small "Small"
  transaction 814 in X12 004010
segment BGN "Beginning", required
rule address: N1*8S.N4 is sent when the number of BGN plus 1 is equal to 2
loop N1*8S "Utility"
  N102 "Name"
  segment N4 "Place"
"""
    data = transaction(["BGN*13*A*20260302", "N1*8S*LAKE"])
    assert assert_same_reports(compile_guide(text).guide, data, {}) >= 0


def test_a_fast_path_that_forgets_and_recompiles_all_the_time_changes_no_report(catalog, monkeypatch):
    monkeypatch.setattr("graybox.evaluator.fastpath.bounded_dict._MOST_ENTRIES", 3)
    monkeypatch.setattr("graybox.evaluator.fastpath.shapes._MOST_EXACT_VALUES", 1)
    monkeypatch.setattr("graybox.evaluator.fastpath.matcher._MOST_NODES_TRIED_AT_ONCE", 0)
    monkeypatch.setattr("graybox.evaluator.fastpath.matcher._BETWEEN_REVIEWS", 50)
    guide, random = catalog.validator(VIRGINIA).guide, Random(1)
    words, bodies = vocabulary(guide), [example.edi.split("~\n")[1:-2] for example in guide.examples]
    data = "".join(transaction(mutated(random.choice(bodies), words, random)) for _ in range(150))
    assert_same_reports(guide, data, {"utility": "dvp"})


@pytest.mark.parametrize("times", [30, 300])
def test_long_loops_and_long_runs_of_one_segment_get_the_same_report(times):
    random = Random(times)
    guide, bodies = tangled_guide(Random(3)), [tangled_body(random) for _ in range(3)]
    line = ["LIN*A*SH*EL", "ASI*7*021", "REF*11*A"]
    bodies = [body + more for body in bodies for more in (line * times, line + line[-1:] * times)]
    assert_same_reports(guide, "".join(map(transaction, bodies * 2)), {})


def test_a_rule_about_order_tells_apart_the_same_segments_in_another_order(monkeypatch):
    monkeypatch.setattr("graybox.evaluator.validator.WARM_UP", 0)
    guide = """
        segment BGN
        loop LIN
          segment REF*11
            REF02
          segment REF*12
            rule account-first: no earlier REF*11 is sent
            REF02
    """
    orders = ["REF*12*A~REF*11*B", "REF*11*B~REF*12*A"]
    data = "".join(transaction(f"BGN*13*R1*20260302~LIN**SH*EL~{order}") for order in orders * 2)
    report = Validation(OneGuide(compile_guide(guide_text(guide)))).report(data)
    assert [result.valid for result in report.transactions] == [True, False, True, False]


def test_a_fault_does_not_make_the_other_rules_run_again(monkeypatch):
    monkeypatch.setattr("graybox.evaluator.validator.WARM_UP", 0)
    faulty = transaction(changed("REF*Q5", "REF*Q5**1044-3720004418265"))
    texas(transaction() + faulty)
    with patch.object(RuleStep, "run_on", autospec=True, side_effect=RuleStep.run_on) as run_on:
        assert places(texas(faulty)) == [("rule-broken", "REF03")]
    assert {call.args[0].node.label for call in run_on.call_args_list} <= {"REF*Q5", "N1*8R", "N4"}


def test_threads_share_a_fast_path(catalog):
    guide, random = catalog.validator(VIRGINIA).guide, Random(2)
    words, bodies = vocabulary(guide), [example.edi.split("~\n")[1:-2] for example in guide.examples]
    data = "".join(transaction(mutated(random.choice(bodies), words, random)) for _ in range(50))

    def report(validator):
        return Validation(OneGuide(validator)).report(data).to_dict()

    with ThreadPoolExecutor(4) as threads:
        reports = list(threads.map(report, [Validator(guide, {})] * 4))
    assert reports == [report(Validator(guide, {}))] * 4


def test_what_the_fast_path_learns_in_one_context_is_not_used_in_another(monkeypatch):
    monkeypatch.setattr("graybox.evaluator.validator.WARM_UP", 0)
    territories = ["iou", "iou", "muni-coop", "iou"]
    verdicts = [texas(transaction(), context={"territory": territory}).valid for territory in territories]
    assert verdicts == [True, True, False, True]


def test_a_function_that_raised_once_does_not_make_later_bad_values_valid(monkeypatch):
    monkeypatch.setattr("graybox.evaluator.validator.WARM_UP", 0)
    calls = []

    def check_digit(value):
        calls.append(value)
        if len(calls) == 2:
            raise TimeoutError
        return False

    text = guide_text("segment BGN\n  BGN02\n    passes flaky, warning\n    rule x: passes flaky\n")
    validator = Validator(guide_with_flaky(text), {"flaky": PluginFunction("tests", check_digit)})
    report = Validation(OneGuide(validator)).report(transaction("BGN*13*R1*20260302") * 50)
    assert [result.valid for result in report.transactions] == [False, True, *[False] * 48]
    assert len(calls) == 50


def test_many_kinds_of_call_in_rotation_make_few_fast_paths(catalog):
    validator = Validator(catalog.validator(TEXAS).guide, {})
    data = [transaction().replace("*", chr(mark)) * 4 for mark in (*range(1, 9), *range(14, 26))]
    with patch.object(FastPath, "__init__", autospec=True, side_effect=FastPath.__init__) as made:
        assert all(Validation(OneGuide(validator)).report(text).valid for text in data * 14)
    assert made.call_count == 1
