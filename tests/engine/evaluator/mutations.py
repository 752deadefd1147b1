"""Damage valid transactions in the ways that real ones are damaged, and compare the fast path with the closures."""

from collections import Counter
from dataclasses import astuple
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from graybox.catalog.choosing import OneGuide
from graybox.evaluator.conditions import PluginFunction
from graybox.evaluator.steps import RuleStep
from graybox.evaluator.validator import Validator
from graybox.history.file import History
from graybox.history.session import HistorySession
from graybox.model.scope import Scope
from graybox.validation.runner import Validation

ODD_VALUES = ["", "", " ", "0", "1", "1.0", "-1", ".", "A", "a b", "A,B", "É", "^", "A>B", "A:B", "X" * 40, "9" * 9]
ODD_VALUES += ["20240229", "20250229", "260229", "2400", "1015", "5.1", "KHMON", "K1015", "A ", " A"]


def vocabulary(guide):
    """By segment id: whole segments, and the values that the guide mentions."""
    segments, values = {}, {}
    for scope in Scope.of(guide).places():
        segments.setdefault(scope.node.id, []).extend(line.text for line in scope.node.examples)
        if scope.element:
            values.setdefault(scope.element.reference, []).extend(list(scope.element.codes.by_value)[:40])
    listed = [code for codes in guide.code_lists.values() for code in list(codes.by_value)[:12]]
    return [text for texts in segments.values() for text in texts], values, listed


def mutated(segments, words, random):
    """`segments` lie between ST and SE."""
    segments, (examples, codes, listed) = list(segments), words
    for _ in range(random.choice([0, 1, 1, 1, 2, 3])):
        at = random.randrange(len(segments))
        values = segments[at].split("*")
        match random.randrange(9):
            case 0 if len(segments) > 1:
                del segments[at]
            case 1:
                segments[at:at] = segments[at : at + random.choice([1, 1, 3, 8, 30])]
            case 2:
                segments.insert(random.randrange(len(segments)), segments.pop(at))
            case 3 | 4:
                alike = [text for text in examples if text.startswith(f"{values[0]}*")]
                segments.insert(at + random.randrange(2), random.choice(alike or segments))
            case _:
                position = random.randint(1, len(values) + 1)
                values += [""] * (position + 1 - len(values))
                others = [value for segment in segments for value in segment.split("*")[position : position + 1]]
                pools = [ODD_VALUES, others, listed, *[codes.get(f"{values[0]}{position:02}")] * 3]
                values[position] = random.choice(random.choice([pool for pool in pools if pool]))
                segments[at] = "*".join(values).rstrip("*" * random.randrange(2))
    return segments


def flaky_functions():
    """A function that raises on every third call for a value, so a call too many or too few changes a report."""
    calls = Counter()

    def flaky(value):
        calls[value] += 1
        if calls[value] % 3 == 2:
            raise TimeoutError
        return value != "B"

    return {"flaky": PluginFunction("tests", flaky)}


def assert_same_reports(guide, data, context, **supplied):
    """With the fast path and without. Gives the share of the evaluator's steps that the fast path spared."""
    slow, all_steps = _judged(float("inf"), guide, data, context, **supplied)
    fast, steps = _judged(0, guide, data, context, **supplied)
    for with_fast_path, without in zip(fast, slow, strict=True):
        assert with_fast_path == without
    return 1 - steps / all_steps


def _judged(warm_up, guide, data, context, *, has_history=False, **supplied):
    steps, run_on = count(), RuleStep.run_on

    def counted(*arguments, **options):
        next(steps)
        run_on(*arguments, **options)

    with (
        patch("graybox.evaluator.validator.WARM_UP", warm_up),
        patch.object(RuleStep, "run_on", counted),
        TemporaryDirectory() as folder,
        History(Path(folder, "history")) as history,
    ):
        session = HistorySession(history._store) if has_history else None
        outcomes = Validation(
            OneGuide(Validator(guide, flaky_functions())), context, history=session, **supplied
        ).outcomes(data)
        return [_in_full(outcome) for outcome in outcomes if hasattr(outcome, "to_dict")], next(steps)


def _in_full(outcome):
    """With the findings' private fields, which 997s and rejects are made from."""
    return outcome.to_dict(), [astuple(finding) for finding in getattr(outcome, "findings", ())]
