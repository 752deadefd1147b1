"""Exact arithmetic, at a bounded cost.

Numbers are decimals. A quotient that no decimal holds, such as a third, is kept as a fraction, so that three times it
is 1 again. Only a result of more than `DIGITS` digits is rounded, and one of 10 ** DIGITS or more is refused.
"""

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal, Inexact, Overflow, localcontext
from fractions import Fraction

from graybox.language import conditions as c

Number = Decimal | Fraction

DIGITS = 200

_BOUNDED = Context(prec=DIGITS, Emax=DIGITS - 1, Emin=-DIGITS, traps=[Overflow])
_EXACT = Context(prec=DIGITS, Emax=DIGITS - 1, Emin=-DIGITS, traps=[Overflow, Inexact])
_WIDE = Context(prec=2 * DIGITS)
"""Room for any result with any number of places that a rule can round to."""
_TOO_LARGE = 10**DIGITS
_TOO_MANY_DIGITS = f"That makes a number of more than {DIGITS} digits."

_OPERATIONS: dict[
    c.Operator, tuple[Callable[[Decimal, Decimal], Decimal], Callable[[Fraction, Fraction], Fraction]]
] = {
    "plus": (_BOUNDED.add, operator.add),
    "minus": (_BOUNDED.subtract, operator.sub),
    "times": (_BOUNDED.multiply, operator.mul),
    "divided by": (_EXACT.divide, operator.truediv),
}
_ROUNDINGS = {"nearest": ROUND_HALF_UP, "up": ROUND_UP, "down": ROUND_DOWN}


class UndefinedError(ArithmeticError):
    """There is no result. The message is for a finding."""


def calculate(operators: Sequence[c.Operator], result: Number, *others: Number) -> Number:
    """From left to right."""
    for word, other in zip(operators, others, strict=True):
        result = _apply(word, result, other)
    return result


def total(numbers: Sequence[Number]) -> Number:
    """The sum of nothing is 0."""
    with suppress(TypeError, Overflow), localcontext(_BOUNDED):  # the quick way knows no fractions
        return sum(numbers, Decimal(0))
    return calculate(["plus"] * len(numbers), Decimal(0), *numbers)


def is_within(one: Number, other: Number, tolerance: Number) -> bool:
    difference = _apply("minus", one, other)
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


def _apply(word: c.Operator, left: Number, right: Number) -> Number:
    of_decimals, of_fractions = _OPERATIONS[word]
    if not right and word == "divided by":
        raise UndefinedError("That makes a division by zero.")
    try:
        try:
            if isinstance(left, Decimal) and isinstance(right, Decimal):
                return of_decimals(left, right)
        except Inexact:  # Overflow is one too, and comes again below
            pass
        result = of_fractions(_fraction(left), _fraction(right))
        return result if max(abs(result.numerator), result.denominator) < _TOO_LARGE else as_decimal(result)
    except (Overflow, ZeroDivisionError):
        raise UndefinedError(_TOO_MANY_DIGITS) from None


def _fraction(number: Number) -> Fraction:
    """A long decimal is cut first, since converting it would take quadratic time."""
    return Fraction(_BOUNDED.plus(number)) if isinstance(number, Decimal) else number
