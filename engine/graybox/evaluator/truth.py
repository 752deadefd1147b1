"""Three-valued logic: a condition is True, False or Unknown, so `false and unknown` is false."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Unknown:
    """`needs` is what would settle it. Test a Truth with `is True` or `is False`.

    With a `problem`, such as a division by zero, nothing would settle it, and its rule makes a finding that says so.
    """

    needs: tuple[str, ...]
    problem: str = ""


DOUBT = Unknown(())
"""The condition reads something already reported as faulty. Staying silent is what stops a cascade."""

NOT_APPLICABLE = Unknown(())
"""It compares with something that was not sent. This is silent too, but a sum can go on without that one item."""

Truth = bool | Unknown


def negate(truth: Truth) -> Truth:
    return truth if isinstance(truth, Unknown) else not truth


def either(first: Unknown | None, second: Unknown) -> Unknown:
    if first is None or first is second:
        return second
    problem = "" if DOUBT is first or DOUBT is second else first.problem or second.problem
    needs = tuple(dict.fromkeys(first.needs + second.needs))
    return Unknown(needs, problem) if needs or problem else DOUBT


def settle(truths: Iterable[Truth], decisive: bool) -> Truth:
    """With `decisive` True this is "or"; with False it is "and"."""
    unknown = None
    for truth in truths:
        if truth is decisive:
            return decisive
        if isinstance(truth, Unknown):
            unknown = either(unknown, truth)
    return unknown or not decisive


def problem_in(*truths: Truth) -> str:
    return next((truth.problem for truth in truths if isinstance(truth, Unknown) and truth.problem), "")
