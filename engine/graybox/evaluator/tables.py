"""The checks that a guide's element tables imply: only listed elements, and only listed codes."""

from collections.abc import Iterator

from graybox.errors import listing
from graybox.evaluator.conditions import ConditionCompiler
from graybox.evaluator.run import Run
from graybox.evaluator.steps import RuleStep
from graybox.findings import Kind, quoted
from graybox.model import Element, Scope
from graybox.tree import Fault, Instance, value_reader

_MOST_CODES_LISTED = 12


def table_steps(scope: Scope, compiler: ConditionCompiler) -> Iterator[RuleStep]:
    yield from _unlisted_elements(scope)
    for place in scope.elements():
        if place.element and place.element.codes.entries:
            yield _codes(scope, place.element)
            yield from _requirements(place, place.element, compiler)


def _unlisted_elements(scope: Scope) -> Iterator[RuleStep]:
    node = scope.node
    unlisted = [
        (int(reference.partition("-")[0][-2:]), reference, value_reader(reference))
        for reference in node.unlisted_elements
    ]

    def check(at: Instance, run: Run) -> None:
        for position, reference, read in unlisted:
            if position >= len(at.values):
                return
            if (value := read(at)) and reference not in at.faulty:
                found, expected = f"It holds {quoted(value)}.", "This guide does not use it; leave it empty."
                run.report(
                    Fault(Kind.NOT_USED, f"{node.place}/{reference}:usage", at, found, expected, reference, value)
                )

    if unlisted:
        yield RuleStep(scope, check, (node, None))


def _codes(scope: Scope, element: Element) -> RuleStep:
    node = scope.node
    reference, codes, read = element.reference, element.codes.by_value, value_reader(element.reference)
    shown = [
        f"{code.values[0].text} to {code.last.text}" if code.last else listing(value.text for value in code.values)
        for code in element.codes.entries
    ]
    if reference == node.qualifier_reference and not node.qualifier and len(shown) > _MOST_CODES_LISTED:
        expected = "Send one of the qualifiers that this guide lists here."
    elif len(shown) > _MOST_CODES_LISTED:
        expected = f"Send one of the {len(codes):,} codes that this guide lists."
    else:
        expected = f"Send {listing(shown)}."

    def check(at: Instance, run: Run) -> None:
        if not (sent := read(at)) or sent in codes or reference in at.faulty:
            return
        if value := next((each for each in at.delimiters.repetitions(sent) if each and each not in codes), ""):
            hint = f' Did you mean "{value.strip().upper()}"?' if value.strip().upper() in codes else ""
            found = f"{quoted(value)} is not one of its codes."
            run.report(Fault(Kind.BAD_CODE, f"{element.place}:codes", at, found, expected + hint, reference, value))

    return RuleStep(scope, check, (node, reference))


def _requirements(scope: Scope, element: Element, compiler: ConditionCompiler) -> Iterator[RuleStep]:
    """Codes that name something which must then be sent."""
    judges = {code: compiler.compile(condition) for code, condition in element.requires.items()}
    reference, codes, read = element.reference, element.codes.by_value, value_reader(element.reference)

    def check(at: Instance, run: Run) -> None:
        code = codes.get(value := read(at))
        if code and code.requires and reference not in at.faulty and judges[code](at, run) is False:
            found = f"It is {quoted(value)}, but {code.requires} is not sent."
            expected = f"This code requires {code.requires}."
            run.report(Fault(Kind.RULE_BROKEN, f"{element.place}:requires", at, found, expected, reference, value))

    if judges:
        yield RuleStep(scope, check, (scope.node, reference), expressions=[scope.here, *element.requires.values()])
