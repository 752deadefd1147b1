"""Apply a function to the values of its operands, and decide what it means when one of them has none."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

from graybox.evaluator.arithmetic import UndefinedError
from graybox.evaluator.routes import FetchOne, FetchValues, Values
from graybox.evaluator.run import Run
from graybox.evaluator.truth import NOT_APPLICABLE, Unknown, either
from graybox.tree import Instance

Function = Callable[..., Any]
"""It gives None if there is no result, and may raise UndefinedError."""


def calculated(function: Function, operands: Sequence[FetchOne]) -> FetchOne:
    def of_any_number(at: Instance, run: Run) -> object:
        return applied(function, *[fetch(at, run) for fetch in operands])

    if len(operands) != 2:
        return of_any_number
    fetch_left, fetch_right = operands

    def of_two(at: Instance, run: Run) -> object:
        """The commonest by far, so it goes without the lists."""
        left, right = fetch_left(at, run), fetch_right(at, run)
        if type(left) is Unknown or type(right) is Unknown:
            return _the_reason((left, right))
        try:
            return NOT_APPLICABLE if (result := function(left, right)) is None else result
        except UndefinedError as error:
            return Unknown((), str(error))

    return of_two


def for_each(function: Function, before: list[FetchOne], several: FetchValues, after: list[FetchOne]) -> FetchValues:
    """A result for each value of the one operand that may have several."""

    def results(at: Instance, run: Run) -> Values:
        found, unknown = several(at, run)
        first, last = [fetch(at, run) for fetch in before], [fetch(at, run) for fetch in after]
        outcomes = [applied(function, *first, value, *last) for value in found or [unknown or NOT_APPLICABLE]]
        if any(type(outcome) is Unknown for outcome in outcomes):
            return Values((), _the_reason(outcomes))
        return Values(outcomes, unknown)

    return results


def applied(function: Function, *arguments: object) -> Any:  # noqa: ANN401 - the function's result, or an Unknown
    if Unknown in map(type, arguments):
        return _the_reason(arguments)
    try:
        return NOT_APPLICABLE if (result := function(*arguments)) is None else result
    except UndefinedError as error:
        return Unknown((), str(error))


def _the_reason(values: Iterable[object]) -> Unknown:
    """If something was not sent, the rule does not apply, whatever else it would need."""
    unknowns = [value for value in values if isinstance(value, Unknown)]
    return NOT_APPLICABLE if any(each is NOT_APPLICABLE for each in unknowns) else reduce(either, unknowns)
