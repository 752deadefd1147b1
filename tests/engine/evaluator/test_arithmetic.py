"""Arithmetic is exact and bounded, and random compositions of its words hold to what the rest of the engine assumes."""

import os
from datetime import date, timedelta
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal, localcontext
from fractions import Fraction
from random import Random

import pytest

from graybox.analysis.diff import compare
from graybox.analysis.lint.impossible import impossible_conditions
from graybox.analysis.lint.misleading import misleading_rules
from graybox.analysis.replay import replay_samples
from graybox.analysis.samples import generate
from graybox.evaluator import arithmetic, dates
from graybox.language import format_document, parse
from graybox.model import Scope
from graybox.model import expressions as e
from tests.billing import guide_with, judged, sent, validation
from tests.engine.evaluator.mutations import assert_same_reports, mutated, vocabulary
from tests.random_calculations import random_invoice, random_rules
from tests.support import compile_guide, group, interchange, transaction

SEEDS = max(int(os.environ.get("MUTATIONS", "0")) // 400, 5)
TOTAL = "is equal to (the sum of (SAC08 times SAC10) rounded to 2 places) plus the sum of SAC05 minus the sum of TXI02"


def decimal(random, digits):
    return Decimal(random.randrange(-(10**digits) + 1, 10**digits)).scaleb(-random.randrange(digits))


def test_sums_and_products_agree_with_pythons_decimal_to_the_cent():
    random, bodies = Random(1), []
    for _ in range(100):
        lines = [(random.randrange(-(10**9), 10**9), decimal(random, 5), decimal(random, 6)) for _ in range(6)]
        tax = Decimal(random.randrange(10**6)) / 100
        with localcontext(prec=60):
            rated = sum(rate * quantity for _, rate, quantity in lines).quantize(Decimal("0.01"), ROUND_HALF_UP)
            cents = int(rated * 100 + sum(amount for amount, _, _ in lines) - tax * 100)
        charges = "".join(f"SLN*1~SAC*C****{amount}***{rate:f}**{quantity:f}~" for amount, rate, quantity in lines)
        start = f"BIG*20260406*A~IT1*1********A~TXI*ST*{tax:f}~{charges}"
        bodies += f"{start}TDS*{cents}", f"{start}TDS*{cents + random.choice([-1, 1])}"
    results = validation({"TDS01": TOTAL}).report("".join(sent(body, is_enveloped=False) for body in bodies))
    assert [result.valid for result in results.transactions] == [True, False] * 100


def test_long_calculations_and_their_roundings_are_exact_whatever_the_callers_decimal_context():
    random = Random(2)
    by_word = {"plus": Fraction.__add__, "minus": Fraction.__sub__, "times": Fraction.__mul__}
    by_word["divided by"] = Fraction.__truediv__
    for _ in range(500):
        numbers = [decimal(random, random.choice([2, 20])) or Decimal(3) for _ in range(random.randrange(2, 6))]
        words, exact = random.choices(list(by_word), k=len(numbers) - 1), Fraction(numbers[0])
        for word, number in zip(words, numbers[1:], strict=True):
            exact = by_word[word](exact, Fraction(number))
        with localcontext(prec=2):
            result = arithmetic.calculator(words)(*numbers)
            roundings = [arithmetic.rounded(1, way, result) for way in ("nearest", "up", "down")]
        with localcontext(prec=400):
            near = Decimal(exact.numerator) / exact.denominator
            expected = [near.quantize(Decimal("0.1"), way) for way in (ROUND_HALF_UP, ROUND_UP, ROUND_DOWN)]
        assert (result, roundings) == (exact, expected)


def test_a_number_that_grows_without_bound_is_a_finding():
    (finding,) = judged(
        {"top": f"rule: {' times '.join(['TDS01'] * 100)} is 1"}, "TDS*5000>TDS*999999999999999"
    ).findings
    assert finding.found.endswith("That makes a number of more than 200 digits.")


def test_a_sum_of_unlike_fractions_stays_short():
    total = arithmetic.total([Fraction(1, number) for number in range(1, 3000)])
    assert max(Fraction(total).as_integer_ratio()) < 10 ** (2 * arithmetic.DIGITS)
    assert arithmetic.rounded(6, "nearest", total) == Decimal("8.583417")


def test_business_days_agree_with_counting_them_one_by_one():
    random, first = Random(3), date(2026, 1, 1)
    calendar = e.Calendar(frozenset(), frozenset(first + timedelta(random.randrange(90)) for _ in range(30)))
    for _ in range(300):
        start, count, sign = first + timedelta(random.randrange(90)), random.randrange(25), random.choice([1, -1])
        day, left = start, count
        while left:
            day += timedelta(sign)
            left -= day.weekday() < 5 and day not in calendar.dates
        assert dates.shifter(sign, "business day", calendar)(start, Decimal(count)) == day


@pytest.mark.parametrize("unit", ["days", "business days", "months"])
def test_a_date_moved_off_the_calendar_keeps_its_rule_silent(unit):
    assert judged({"ITD06": f"is after BIG01 plus ITD07 {unit}"}, "*3~>*99999999999~").valid


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_calculations_keep_their_meaning_when_formatted_and_on_the_fast_path(seed):
    random = Random(seed)
    text = guide_with(random_rules(random, 5))
    guide, formatted = compile_guide(text).guide, format_document(parse(text))
    assert parse(formatted) == parse(text)
    assert compare(guide, compile_guide(formatted).guide) == []
    assert all(place.sentence(rule).endswith(".") for place in Scope.of(guide).places() for rule in place.rules)
    assert not [problem for problem in misleading_rules(guide) if problem.severity == "error"]
    impossible_conditions(guide)
    words, bodies = vocabulary(guide), [random_invoice(random) for _ in range(40)]
    bodies += bodies + [mutated(body, words, random) for body in bodies]
    data = interchange(group(*(transaction(body, f"{n:04}", "810") for n, body in enumerate(bodies)), kind="IN"))
    assert assert_same_reports(guide, data, {}, **random.choice([{}, {"processing_date": date(2026, 4, 7)}])) > 0


def test_samples_add_up_and_each_calculation_has_one_that_breaks_it():
    rules = {
        "TDS01": "rule total: is equal to (the sum of SAC05 where SAC01 is C) plus the sum of TXI02",
        "SAC05": "rule rated: is within 0.01 of SAC08 times SAC10",
        "IT101": "rule in-order: is equal to the previous IT101 plus 1",
        "ITD06": "rule due: is 10 business days after BIG01",
        "BIG02": "rule ours: is the same as GS02",
    }
    samples = generate(compile_guide(guide_with(rules))).samples
    broken = {each.rule: validation(rules).report(each.edi).transactions[0].findings for each in samples}
    for rule in ("total", "rated", "in-order", "due", "ours"):
        assert [finding.rule for finding in broken[rule]] == [rule]
    fullest = next(each.edi for each in samples if "fullest" in each.file)
    assert "TXI*ZZ*21.25~\nSLN*1~\nSAC*C****2125***.085**250~\nTDS*4250~" in fullest


@pytest.mark.parametrize(
    ("place", "rule", "loose", "tight"),
    [
        ("SAC05", "is within {} of SAC08 times SAC10", "0.02", "0.01"),
        ("TDS01", "is at most {}", "100.01", "100"),
        ("top", "the sum of SAC05 is at most {}", "500", "499"),
        ("ITD06", "is on or before BIG01 plus {} business days", 7, 6),
        ("BIG01", "is on or after {}", "2026-01-01", "2026-01-02"),
    ],
)
def test_a_tightened_calculation_shows_in_the_redline_and_in_a_replay(place, rule, loose, tight):
    old, new = (compile_guide(guide_with({place: f"rule x: {rule.format(limit)}"})) for limit in (loose, tight))
    assert [change.may_reject for change in compare(old.guide, new.guide)] == [True]
    shift = replay_samples(old, new)
    assert (shift.now_fail.count > 0, shift.now_pass.count) == (True, 0)


def test_another_holiday_calendar_may_reject_what_passed():
    rules = {"BIG01": "is a business day"}
    old, new = (compile_guide(guide_with(each)).guide for each in (rules, rules | {"heading": 'holiday calendar "US"'}))
    assert any(change.may_reject for change in compare(old, new))


@pytest.mark.parametrize(
    ("place", "rule", "advice"),
    [("TDS01", "is 100", "is equal to 100"), ("BIG02", "is ISA06", "is the same as ISA06"), ("TDS01", "is 0", None)],
)
def test_check_finds_a_value_that_reads_as_something_else(place, rule, advice):
    problems = list(misleading_rules(compile_guide(guide_with({place: rule})).guide))
    assert [advice in problem.advice for problem in problems] == [True] * bool(advice)
