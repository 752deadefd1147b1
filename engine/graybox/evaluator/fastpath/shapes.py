"""What the rules can see of a segment, and the pattern that captures it."""

import re
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import Literal, NamedTuple

from graybox.evaluator.fastpath.bounded_dict import BoundedDict
from graybox.evaluator.fastpath.segments import SegmentPattern
from graybox.evaluator.fastpath.step_inputs import Tests, is_unit
from graybox.evaluator.fastpath.values import NEVER, Ends, assertion
from graybox.evaluator.value_tests import value_test
from graybox.model import Node, Place, Scope
from graybox.x12 import Delimiters

_MOST_EXACT_VALUES = 1000
_MOST_TESTS_OF_A_CODE = 2
"""With more, it is quicker to capture the code itself."""
_ONE_TOO_MANY = object()

Test = Callable[[str], Hashable]


class Shape:
    """Segments of one shape are alike to every rule. The values of the `captured` elements are stored beside it.

    An unmatched one did not fit its pattern, and may be faulty. An unlisted one is in its place by X12, but
    has a qualifier that the guide lacks: its `node` is just some variant of that place.
    """

    __slots__ = ("captured", "depth", "is_loop", "is_unit", "kind", "node")

    def __init__(
        self, scope: Scope, kind: Literal["clean", "unmatched", "unlisted"], captured: tuple[str, ...] = ()
    ) -> None:
        self.node, self.depth, self.kind, self.captured = scope.node, len(scope.chain) - 1, kind, captured
        self.is_loop = scope.node.is_loop and kind != "unlisted"
        self.is_unit = self.is_loop and is_unit(scope.node)


class Wanted(NamedTuple):
    """What the steps read, and the keys and columns whose values are captured."""

    tests: Tests
    captured: set[Place]


class Groups(NamedTuple):
    """A clean segment's pattern with its terminator, and the names of its groups. `clean` is reached at its end."""

    pattern: str
    unmatched_pattern: str
    clean: str
    facts: list[str]
    tested: list[tuple[str, Test]]
    """Values with the tests that only Python can make of them."""
    captured: dict[str, str]


class Shapes:
    """The shapes of one node, and the pattern that tells them apart."""

    def __init__(self, scope: Scope, number: int, delimiters: Delimiters, wanted: Wanted) -> None:
        self.scope = scope
        self.node: Node = scope.node
        self.unmatched, self.unlisted = Shape(scope, "unmatched"), Shape(scope, "unlisted")
        self._number, self._delimiters, self._wanted = number, delimiters, wanted
        self._known: BoundedDict[Hashable, Shape] = BoundedDict()
        self._exact_values: set[str] = set()

    def of(self, facts: tuple[Hashable, ...], captured: tuple[str, ...]) -> Shape:
        """The facts settle which elements were sent, and so which are `captured`."""
        if _ONE_TOO_MANY in facts:
            return self.unmatched
        return self._known.get(facts) or self._known.keep(facts, Shape(self.scope, "clean", captured))

    @cached_property
    def groups(self) -> Groups:
        groups = Groups(f"(?P<n{self._number}>)", NEVER, f"n{self._number}", [], [], {})
        if not self.node.id:
            return groups
        segment = SegmentPattern(self.scope, self._delimiters)
        pattern = (
            segment.opening + segment.rest(partial(self._captures, segment, groups)) + segment.end + groups.pattern
        )
        names = set(re.findall(r"\(\?P<(\w+)>", pattern))  # a pattern that can never match leaves its parts out
        return groups._replace(
            pattern=pattern,
            unmatched_pattern=segment.selector + segment.any_rest + segment.end,
            facts=[name for name in groups.facts if name in names],
            tested=[(name, test) for name, test in groups.tested if name in names],
            captured={element: name for element, name in groups.captured.items() if name in names},
        )

    def _captures(self, segment: SegmentPattern, groups: Groups, reference: str, ends: Ends, value: str) -> str:
        """Adds the groups to a value's pattern, and notes them."""
        place, name = (self.node, reference), f"{groups.clean}_{reference.replace('-', '_')}"
        tests, is_captured = self._wanted.tests.get(place), place in self._wanted.captured
        if tests is None:
            return value
        if is_captured:
            groups.captured[reference] = name
        element = self.node.elements.get(reference)
        if element and len(element.codes.by_value) == 1:
            tests = set()  # that it was sent tells all
        elif element and element.codes.entries and (None in tests or len(tests) > _MOST_TESTS_OF_A_CODE):
            groups.facts.append(name)
            return f"(?P<{name}>{value})"
        marks = [] if segment.requires(reference) else [""]
        for test in [None] if None in tests else tests:
            if test and (holds := assertion(test, ends)):
                marks.append(holds)
            else:
                groups.tested.append((name, value_test(test) if test else self._exact_value))
                is_captured = True
        flags = ""
        for index, holds in enumerate(marks):
            groups.facts.append(f"{name}_{index}f")
            flags += f"(?={holds}(?P<{name}_{index}f>)|)" if holds else f"(?P<{name}_{index}f>)"
        return flags + (f"(?P<{name}>{value})" if is_captured else value)

    def _exact_value(self, value: str) -> Hashable:
        """Meter types are few and account numbers are not, and a guide does not tell which an element holds."""
        if value not in self._exact_values:
            if len(self._exact_values) >= _MOST_EXACT_VALUES:
                return _ONE_TOO_MANY
            self._exact_values.add(value)
        return value
