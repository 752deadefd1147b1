"""Damage valid transactions in the ways that real ones are damaged, and compare the fast path with the closures."""

from dataclasses import astuple
from unittest.mock import patch

from graybox.catalog.choosing import OneGuide
from graybox.checks.run import Run
from graybox.checks.validator import Validator
from graybox.guide.scope import Scope
from graybox.validation import Validation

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


def assert_same_reports(guide, data, context, **supplied):
    """With the gate and with the closures alone. Gives how many transactions the gate passed without any closure."""
    reports = []
    for warm_up in (float("inf"), 0):
        with patch("graybox.checks.validator.WARM_UP", warm_up), patch.object(Run, "of", wraps=Run.of) as runs:
            outcomes = Validation(OneGuide(Validator(guide, {})), context, **supplied).outcomes(data)
            reports.append([_in_full(outcome) for outcome in outcomes if hasattr(outcome, "to_dict")])
    for slow, fast in zip(*reports, strict=True):
        assert fast == slow
    return len(reports[0]) - runs.call_count


def _in_full(outcome):
    """With the findings' private fields, which 997s and rejects are made from."""
    return outcome.to_dict(), [astuple(finding) for finding in getattr(outcome, "findings", ())]
