"""Find codes that X12 would refuse for their length."""

from collections.abc import Iterator

from graybox.analysis.lint.problem import Problem, name_of
from graybox.findings import counted, quoted
from graybox.language import Span
from graybox.model import Codes, Element, Guide, Rule, Scope
from graybox.model import expressions as e
from graybox.x12 import ElementTable


def code_length_problems(guide: Guide) -> Iterator[Problem]:
    for scope in Scope.of(guide).places():
        node, element = scope.node, scope.element
        if element:
            for span, values in _codes(element):
                yield from misfit(span, values, element.table, name_of(scope))
        elif node.qualifier and (table := node.table.by_reference.get(node.qualifier_reference)):
            yield from misfit(node.statement.span, [node.qualifier], table, node.qualifier_reference)


def named_lists(element: Element) -> Iterator[tuple[Rule, Codes]]:
    """The lists that its rules take whole values from."""
    for rule in element.rules:
        for test in _own_tests(rule):
            if isinstance(test, e.ListedIn) and len(test.lists) == 1:
                yield rule, test.lists[0]


def _own_tests(rule: Rule) -> list[e.Test]:
    """Those that its element's value is to pass."""
    if not (assertion := rule.assertion):
        return []
    pending, tests = [assertion.condition], []
    for condition in pending:
        if isinstance(condition, e.Junction):
            pending += condition.parts
        elif isinstance(condition, e.AnyValue) and condition.subject == assertion.focus:
            tests.append(condition.test)
    return tests


def _codes(element: Element) -> Iterator[tuple[Span, list[str]]]:
    for codes in (element.codes, *(codes for _, codes in named_lists(element))):
        yield from ((code.span, code.expanded()) for code in codes.entries)


def misfit(span: Span, values: list[str], table: ElementTable, name: str) -> Iterator[Problem]:
    for value in values if table.type else ():
        is_number = table.type[0] in "NR"
        length = len(value.lstrip("-").replace(".", "") if is_number else value)
        if not table.min_length <= length <= table.max_length:
            fault, bound, limit = (
                ("long", "most", table.max_length)
                if length > table.max_length
                else ("short", "least", table.min_length)
            )
            allowed = f"at {bound} {counted(limit, 'digit' if is_number else 'character')}"
            advice = f"the code {quoted(value)} is too {fault} for {name}, where X12 takes {allowed}."
            yield Problem(span, advice, "code-length")
            return
