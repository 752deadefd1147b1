"""Find codes that X12 would refuse for their length."""

from collections.abc import Iterator

from graybox.findings import counted, quoted
from graybox.guide.model import Codes, Element, Guide, Rule
from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.language.mistakes import Span
from graybox.proving.problem import Problem, name_of
from graybox.x12.standard import ElementTable


def code_length_problems(guide: Guide) -> Iterator[Problem]:
    for scope in Scope.of(guide).places():
        node, element = scope.node, scope.element
        if element:
            for span, values in _codes(element, guide):
                yield from _misfit(span, values, element.table, name_of(scope))
        elif node.qualifier and (table := node.table.by_reference.get(node.qualifier_reference)):
            yield from _misfit(node.statement.span, [node.qualifier], table, node.qualifier_reference)


def named_lists(element: Element, guide: Guide) -> Iterator[tuple[Rule, Codes]]:
    """The lists that its rules take whole values from."""
    for rule in element.rules:
        for test in _own_tests(rule):
            if isinstance(test.predicate, c.ListedIn) and len(test.predicate.lists) == 1:
                yield rule, guide.code_lists[test.predicate.lists[0].text]


def _own_tests(rule: Rule) -> list[c.Test]:
    requirement = rule.statement.requirement
    leaves = c.leaves(requirement) if isinstance(requirement, c.Condition) else ()
    return [leaf for leaf in leaves if isinstance(leaf, c.Test) and leaf.subject is None and not leaf.negated]


def _codes(element: Element, guide: Guide) -> Iterator[tuple[Span, list[str]]]:
    for codes in (element.codes, *(codes for _, codes in named_lists(element, guide))):
        yield from ((code.span, code.expanded()) for code in codes.entries)
    for rule in element.rules:
        for test in _own_tests(rule):
            if isinstance(test.predicate, c.OneOf):
                yield rule.statement.span, [value.text for value in test.predicate.values]


def _misfit(span: Span, values: list[str], table: ElementTable, name: str) -> Iterator[Problem]:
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
