"""Three-valued logic: a condition is True, False or Unknown, so `false and unknown` is false."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Unknown:
    """`needs` is what would settle it. Test a Truth with `is True` or `is False`."""

    needs: tuple[str, ...]


DOUBT = Unknown(())
"""The condition reads something already reported as faulty. Staying silent is what stops a cascade."""

Truth = bool | Unknown


def negate(truth: Truth) -> Truth:
    return truth if isinstance(truth, Unknown) else not truth


def either(first: Unknown | None, second: Unknown) -> Unknown:
    if first is None or first is second:
        return second
    return Unknown(tuple(dict.fromkeys(first.needs + second.needs)))


def settle(truths: Iterable[Truth], decisive: bool) -> Truth:
    """With `decisive` True this is "or"; with False it is "and"."""
    unknown = None
    for truth in truths:
        if truth is decisive:
            return decisive
        if isinstance(truth, Unknown):
            unknown = either(unknown, truth)
    return unknown or not decisive
