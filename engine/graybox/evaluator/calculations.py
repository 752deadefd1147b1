"""Apply a function to the values of its operands, and decide what it means when one of them has none."""

from collections.abc import Callable, Sequence

from graybox.evaluator.arithmetic import UndefinedError
from graybox.evaluator.routes import LACKING, FetchValues, Values
from graybox.evaluator.run import Run
from graybox.evaluator.truth import NOT_APPLICABLE, Unknown, either
from graybox.model import expressions as e
from graybox.tree import Instance


def calculated(operands: Sequence[FetchValues], function: Callable[..., e.Value | None]) -> FetchValues:
    """If one operand has several values, there is a result for each. None from the function is no result."""

    def calculate(at: Instance, run: Run) -> Values:
        arguments: list[e.Value] = []
        for fetch in operands:
            found, unknown = fetch(at, run)
            if unknown or len(found) != 1:
                return for_each(at, run, len(arguments), Values(found, unknown), arguments)
            arguments += found
        try:
            return LACKING if (result := function(*arguments)) is None else Values((result,), None)
        except UndefinedError as error:
            return Values((), Unknown((), str(error)))

    def for_each(at: Instance, run: Run, index: int, odd: Values, arguments: list[e.Value]) -> Values:
        later = [fetch(at, run) for fetch in operands[index + 1 :]]
        if lacking := [each.unknown or NOT_APPLICABLE for each in (odd, *later) if not each.found]:
            return Values((), _the_reason(lacking))
        rest = [next(iter(each.found)) for each in later]
        try:
            results = [function(*arguments, value, *rest) for value in odd.found]
        except UndefinedError as error:
            return Values((), Unknown((), str(error)))
        return Values([result for result in results if result is not None], odd.unknown)

    return calculate


def _the_reason(lacking: list[Unknown]) -> Unknown:
    """If something was not sent, the rule does not apply, whatever else it would need."""
    reason = lacking[0]
    for unknown in lacking:
        if unknown is NOT_APPLICABLE:
            return unknown
        reason = either(reason, unknown)
    return reason
