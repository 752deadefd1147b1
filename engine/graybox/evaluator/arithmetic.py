"""Exact arithmetic, at a bounded cost.

Numbers are decimals. A quotient that no decimal holds, such as a third, is kept as a fraction, so that three times it
is 1 again. Only a result of more than `DIGITS` digits is rounded, and one of 10 ** DIGITS or more is refused.
"""

import operator
from collections.abc import Callable, Sequence
from decimal import (
    ROUND_DOWN,
    ROUND_HALF_UP,
    ROUND_UP,
    Context,
    Decimal,
    DecimalException,
    DivisionByZero,
    Inexact,
    InvalidOperation,
    Overflow,
)
from fractions import Fraction
from functools import reduce
from typing import Any, cast

from graybox.language import conditions as c

Number = Decimal | Fraction

DIGITS = 200

_BOUNDED = Context(prec=DIGITS, Emax=DIGITS - 1, Emin=-DIGITS, traps=[Overflow])
_EXACT = Context(
    prec=DIGITS, Emax=DIGITS - 1, Emin=-DIGITS, traps=[Overflow, Inexact, DivisionByZero, InvalidOperation]
)
_WIDE = Context(prec=2 * DIGITS)
"""Room for any result with any number of places that a rule can round to."""
_ZERO = Decimal(0)
_TOO_LARGE = 10**DIGITS
_TOO_MANY_DIGITS = f"That makes a number of more than {DIGITS} digits."

_ROUNDINGS = {"nearest": ROUND_HALF_UP, "up": ROUND_UP, "down": ROUND_DOWN}


class UndefinedError(ArithmeticError):
    """There is no result. The message is for a finding."""


def calculator(operators: Sequence[c.Operator]) -> Callable[..., Number]:
    """It takes one more number than there are operators, and goes from left to right."""
    steps = [_OPERATIONS[word] for word in operators]

    def calculate(result: Number, *others: Number) -> Number:
        for step, other in zip(steps, others, strict=True):
            result = step(result, other)
        return result

    return steps[0] if len(steps) == 1 else calculate


def total(numbers: Sequence[Number]) -> Number:
    """The sum of nothing is 0."""
    try:
        return reduce(_BOUNDED.add, numbers, _ZERO)  # type: ignore[arg-type]
    except (TypeError, Overflow):  # the quick way knows no fractions
        return reduce(_OPERATIONS["plus"], numbers, cast("Number", _ZERO))


def is_within(one: Number, other: Number, tolerance: Number) -> bool:
    difference = _OPERATIONS["minus"](one, other)
    return (difference.copy_abs() if isinstance(difference, Decimal) else abs(difference)) <= tolerance


def rounded(places: int, direction: c.Rounding, number: Number) -> Decimal:
    """A half goes away from zero, as does "up"."""
    if isinstance(number, Fraction):
        # One more digit, and a 1 after it for whatever is left, round just as the whole fraction does.
        digits, rest = divmod(abs(number.numerator) * 10 ** (places + 1), number.denominator)
        number = Decimal(f"{'-' * (number < 0)}{digits}{int(bool(rest))}E-{places + 2}")
    elif number.adjusted() >= DIGITS:
        raise UndefinedError(_TOO_MANY_DIGITS)
    return number.quantize(Decimal(f"1E-{places}"), _ROUNDINGS[direction], _WIDE)


def as_decimal(number: Number) -> Decimal:
    """Of a fraction, the nearest."""
    return number if isinstance(number, Decimal) else _BOUNDED.divide(number.numerator, number.denominator)


def _operation(
    of_decimals: Callable[[Any, Any], Decimal], of_fractions: Callable[[Fraction, Fraction], Fraction]
) -> Callable[[Number, Number], Number]:
    def operate(left: Number, right: Number) -> Number:
        try:
            return of_decimals(left, right)
        except (TypeError, DecimalException):  # an operand is a fraction, or the result is one, or there is none
            pass
        try:
            result = of_fractions(_fraction(left), _fraction(right))
            return result if max(abs(result.numerator), result.denominator) < _TOO_LARGE else as_decimal(result)
        except ZeroDivisionError:
            raise UndefinedError(_TOO_MANY_DIGITS if right else "That makes a division by zero.") from None
        except Overflow:
            raise UndefinedError(_TOO_MANY_DIGITS) from None

    return operate


def _fraction(number: Number) -> Fraction:
    """A long decimal is cut first, since converting it would take quadratic time."""
    return Fraction(_BOUNDED.plus(number)) if isinstance(number, Decimal) else number


_OPERATIONS = {
    "plus": _operation(_BOUNDED.add, operator.add),
    "minus": _operation(_BOUNDED.subtract, operator.sub),
    "times": _operation(_BOUNDED.multiply, operator.mul),
    "divided by": _operation(_EXACT.divide, operator.truediv),
}
