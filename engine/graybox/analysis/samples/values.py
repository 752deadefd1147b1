"""The values worth trying for an element, best first, and new segments that are filled with the best."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import islice

from graybox.analysis.samples.draft import put, read
from graybox.analysis.samples.envelopes import DELIMITERS
from graybox.analysis.samples.realistic import made_up
from graybox.analysis.samples.value_guesses import shapes, shapes_for, slips
from graybox.evaluator import ValueTest, value_test
from graybox.language import statements as s
from graybox.model import Guide, Node, Rule
from graybox.model import expressions as e
from graybox.tree import Instance
from graybox.x12 import Delimiters, is_of_type

_MOST_CODES = 60
_MOST_SHAPED = 3
_DELIMITING = frozenset("*~>^")
_AS_WRITTEN = Delimiters("*", None, "~")


class Values:
    def __init__(self, guide: Guide, functions: Mapping[str, ValueTest]) -> None:
        self._guide, self._functions = guide, functions
        self.usual = cache(self._usual)
        self.around = cache(self._around)
        self._own_tests = cache(self._compile_own_tests)
        self._first_values = cache(self._fill)

    def best(self, node: Node, reference: str) -> str:
        return next(iter(self.usual(node, reference)), "")

    def segment(self, node: Node, parent: Instance | None) -> Instance:
        """With what it must always have. It is not yet among its parent's members."""
        segment = Instance(node, self._first_values(node), 0, parent, DELIMITERS)
        for member in node.members:
            is_first_of_mandatory = member.slot.mandatory and all(each.slot != member.slot for each in segment.members)
            if is_first_of_mandatory or is_always(member.rules, "required", "recommended"):
                segment.members[member] = [self.segment(member, segment)]
        return segment

    def ranked(self, node: Node, reference: str, values: Iterable[str]) -> list[str]:
        """Those that X12 allows, by how little they offend the element's own codes and rules."""
        table, element = node.table.by_reference[reference], node.elements.get(reference)
        codes, tests = element.codes.by_value if element else {}, self._own_tests(node, reference)
        fitting = (
            value
            for value in dict.fromkeys(values)
            if value and value == value.strip() and _DELIMITING.isdisjoint(value) and is_of_type(value, table)
        )
        return sorted(
            fitting,
            key=lambda value: (bool(codes) and value not in codes, sum(test(value) is False for test in tests)),
        )

    def _usual(self, node: Node, reference: str) -> list[str]:
        if node.qualifier and reference == node.qualifier_reference:
            return [node.qualifier]
        if reference == "ST01":
            return [self._guide.standard.id]
        element = node.elements.get(reference)
        seeds = [*self._shown(node, reference), *islice(element.codes.by_value if element else (), _MOST_CODES)]
        values = self.ranked(node, reference, [*seeds, *made_up(node, node.table.by_reference[reference])])
        assertions = [rule.assertion for rule in (element.rules if element else ()) if rule.assertion]
        for assertion in assertions * min(len(assertions), 2):  # twice, since one shaping may undo another
            tests = [
                test
                for leaf in e.leaves(assertion.condition)
                if isinstance(leaf, e.AnyValue)
                for test in e.leaves(leaf.test)
            ]
            shaped = [new for old in values[:_MOST_SHAPED] for new in shapes_for(old, tests)]
            if assertion.test:
                passes = value_test(assertion.test, self._functions)
                shaped = [value for value in shaped if passes(value) is True]
            values = self.ranked(node, reference, [*values, *shaped])
        if reference == node.qualifier_reference and node.table.qualifier:
            others = (other for loop in self._guide.root.walk() if node in loop.members for other in loop.members)
            taken = {other.qualifier for other in others if other.slot is node.slot}
            return [value for value in values if value not in taken]
        return values

    def _around(self, node: Node, reference: str, test: e.Test | None) -> list[str]:
        """The usual values, with more on both sides of what the test asks."""
        usual = self.usual(node, reference)
        if node.qualifier and reference == node.qualifier_reference:
            return usual
        first = usual[:_MOST_SHAPED]
        shaped = [new for old in first for new in shapes(old, test)] if test else []
        wrong = [new for old in (*first[:1], *shaped[:1]) for new in slips(old)]
        return self.ranked(node, reference, [*usual, *shaped, *wrong])

    def _shown(self, node: Node, reference: str) -> Iterator[str]:
        for example in node.examples:
            yield read(Instance(node, example.text.rstrip("~").split("*"), 0, None, _AS_WRITTEN), reference)

    def _compile_own_tests(self, node: Node, reference: str) -> list[ValueTest]:
        """Of the rules that always apply, and need nothing but the value."""
        element = node.elements.get(reference)
        assertions = [rule.assertion for rule in (element.rules if element else ()) if rule.guard is None]
        return [value_test(each.test, self._functions) for each in assertions if each and each.test]

    def _fill(self, node: Node) -> list[str]:
        segment = Instance(node, [node.id], 0, None, DELIMITERS)
        for reference, table in node.table.by_reference.items():
            element = node.elements.get(reference)
            is_qualifier = node.qualifier is not None and reference == node.qualifier_reference
            is_wanted = table.mandatory or is_qualifier or (element and is_always(element.rules, "required"))
            if is_wanted and "-" not in reference and not table.components:
                put(segment, reference, self.best(node, reference))
        if len(segment.values) == 1:  # a segment with nothing in it is no sample of anything
            usable = (element for element in node.elements.values() if not is_always(element.rules, "not used"))
            if first := next((element.reference for element in usable if not element.table.components), None):
                put(segment, first, self.best(node, first))
        return segment.values


def is_always(rules: Iterable[Rule], *words: s.UsageWord) -> bool:
    return any(word in words and condition is None for rule in rules for word, condition in rule.usages)
