"""Hold each example to the verdict that it claims."""

from collections.abc import Iterator

from graybox.analysis.lint.problem import Problem
from graybox.catalog import OneGuide
from graybox.errors import listing
from graybox.evaluator import Validator
from graybox.findings import Finding, Severity, as_sent, counted
from graybox.model import Example, Guide
from graybox.validation import Report, Validation


def request_of(example: Example, guide: Guide) -> str | None:
    return next((other.edi for other in guide.examples if other.title == example.answers), None)


def example_problems(validator: Validator) -> Iterator[Problem]:
    guide = validator.guide
    for example in guide.examples:
        report = Validation(OneGuide(validator), example.context, request_of(example, guide)).report(example.edi)
        if complaint := _complaint(example, report):
            severity, words = complaint
            yield Problem(example.span, f'the example "{example.title}" {words}', "example", severity)


def _complaint(example: Example, report: Report) -> tuple[Severity, str] | None:
    findings = [*report.findings, *(finding for result in report.transactions for finding in result.findings)]
    findings = as_sent(findings) if example.breaks else findings  # a slip may stand for the rule that is broken
    others = [finding for finding in findings if finding.rule != example.breaks]
    errors = [finding for finding in others if finding.severity == "error"]
    if not example.breaks:
        if errors:
            return "error", f"claims to be valid, but is not. {_first(errors)}"
        return ("warning", f"is valid, but draws a warning. {_first(others)}") if others else None
    claim = f"claims to break the rule {example.breaks}"
    if len(others) < len(findings):
        return ("warning", f"{claim}, and breaks another too. {_first(errors)}") if errors else None
    if errors:
        return "error", f"{claim}, but fails for another reason. {_first(errors)}"
    unchecked = (entry for result in report.transactions for entry in result.unchecked)
    if needs := [entry.needs for entry in unchecked if entry.rule == example.breaks]:
        return "error", f"{claim}, but that rule cannot be checked without {listing(needs, 'and')}."
    return "error", f"{claim}, but is valid."


def _first(findings: list[Finding]) -> str:
    return findings[0].message + (f" It has {counted(len(findings), 'such finding')} in all." * (len(findings) > 1))
