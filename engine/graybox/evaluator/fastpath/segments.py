"""The pattern of a segment in which X12, the element table and the screened rules find nothing."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from graybox.evaluator.fastpath import pattern_rules
from graybox.evaluator.fastpath.values import (
    NEVER,
    X12_CHARACTERS,
    Ends,
    assertion,
    character_class,
    finite_values,
    of_type,
    one_of,
    optional,
)
from graybox.evaluator.value_tests import value_test
from graybox.language import statements as s
from graybox.model import EveryElement, Scope
from graybox.model import expressions as e
from graybox.x12 import (
    BARE_COMPONENT_SEPARATORS,
    LOWER_CASE,
    Delimiters,
    ElementTable,
    SegmentTable,
    SyntaxNote,
    is_of_type,
)

Captures = Callable[[str, Ends, str], str]
"""Adds groups to the pattern of a value, given the element's reference and the delimiters that end it."""

_PRINTABLE_ASCII = frozenset(map(chr, range(0x20, 0x7F)))


def no_captures(_reference: str, _ends: Ends, value: str) -> str:
    return value


def suits(delimiters: Delimiters) -> bool:
    """Delimiters that a number or a blank could be mistaken for are left to the evaluator."""
    marks = delimiters.element + delimiters.terminator + delimiters.inner_marks
    return len(set(marks)) == len(marks) and not any(mark.isalnum() or mark in " .-" for mark in marks)


class SegmentPattern:
    """In two parts, neither with the terminator: `opening` tells the segment from its variants, and `rest` follows."""

    def __init__(self, scope: Scope, delimiters: Delimiters) -> None:
        self._scope, self._node, self._delimiters = scope, scope.node, delimiters
        self.id = scope.node.id
        self.ends = Ends(delimiters.element + delimiters.terminator)
        self._separator = re.escape(delimiters.element)
        self._of_every_element = [
            test
            for node in scope.chain
            for rule in node.all_rules
            if isinstance(rule.requirement, EveryElement) and (test := pattern_rules.value_test(rule))
        ]
        self._qualifier_position = self._node.table.qualifier or 1

    @property
    def opening(self) -> str:
        node = self._node
        if self._skips_qualifier:
            is_clean = re.fullmatch(self._value(node.table.elements[0], self.ends, no_captures), node.qualifier or "")
            is_barred = "not used" in self._usage(node.table.elements[0])
            if is_barred or not is_clean:
                return NEVER
        # What follows ends the word anyway. That need be seen first only if another variant might start alike.
        ids, variants = self._scope.guide.standard.segments, self._scope.chain[-2].variants_at[node.slot]
        is_prefix = any(other != node.id and other.startswith(node.id) for other in ids) or any(
            other != node.qualifier and (other is None or other.startswith(node.qualifier or "")) for other in variants
        )
        if is_prefix or (node.qualifier and not self._skips_qualifier):
            return self.selector
        return node.id + f"{self._separator}{re.escape(node.qualifier or '')}" * self._skips_qualifier

    @property
    def selector(self) -> str:
        """Just tells the variant."""
        node = self._node
        if self._skips_qualifier:
            return f"{node.id}{self._separator}{re.escape(node.qualifier or '')}{self.ends.here}"
        others = [qualifier for qualifier in self._scope.chain[-2].variants_at[node.slot] if qualifier]
        test = self.has_qualifier([node.qualifier] if node.qualifier else others)
        return f"{node.id}(?={self._separator})" + (test if node.qualifier else f"(?!{test})" * bool(others))

    def has_qualifier(self, qualifiers: Sequence[str]) -> str:
        """An assertion, for just after the segment's id."""
        return f"(?={self.skipping(self._qualifier_position - 1)}{one_of(qualifiers)}{self.ends.here})"

    def skipping(self, count: int) -> str:
        """So many elements, and the separator of the next."""
        return f"{self._separator}{self.ends.inside}*+" * count + self._separator

    def rest(self, captures: Captures = no_captures) -> str:
        table = self._node.table
        notes = [note for rule in self._node.all_rules if (note := pattern_rules.syntax_note(rule))]
        if not table.elements:
            return NEVER
        elements = self._sequence(table, [*table.syntax_notes, *notes], self._separator, self.ends, captures)
        return elements + "(?<! )" * (self._delimiters.terminator == "\n")  # a blank before a line break is not data

    @property
    def any_rest(self) -> str:
        """Any elements at all, so long as reading them could not change which segment this is."""
        characters = character_class((_PRINTABLE_ASCII | {self._delimiters.element}) - {self._delimiters.terminator})
        return f"{self._separator}{characters}*+(?<! )"

    @property
    def end(self) -> str:
        """The terminator, and the usual filler after it."""
        terminator = self._delimiters.terminator
        return re.escape(terminator) + (" *+" if terminator == "\n" else "[ \n]*+")

    def requires(self, reference: str) -> bool:
        """Whether the element is in every segment that matches."""
        return "-" not in reference and "required" in self._usage(self._node.table.by_reference[reference])

    @property
    def first_position(self) -> int:
        """Of the first element that `opening` leaves to `rest`."""
        return 2 if self._skips_qualifier else 1

    @property
    def _skips_qualifier(self) -> bool:
        return bool(self._node.qualifier and self._node.table.elements) and self._qualifier_position == 1

    def _sequence(
        self, table: SegmentTable, notes: Sequence[SyntaxNote], separator: str, ends: Ends, captures: Captures
    ) -> str:
        """A segment's elements, or a composite's components after the first, which has no separator before it."""
        usages = {position: self._usage(element) for position, element in enumerate(table.elements, start=1)}
        required = {position for position, usage in usages.items() if "required" in usage}
        allowed = {position for position, usage in usages.items() if "not used" not in usage}
        if required - allowed:
            return NEVER
        is_segment = table is self._node.table
        first = self.first_position if is_segment else 1
        checks = dict(_note_checks(notes, required, allowed, first, separator, ends, is_segment))
        pieces = []
        for position in range(first, max(allowed, default=0) + 1):
            value = ""
            if position in allowed:
                element = table.elements[position - 1]
                value = captures(element.reference, ends, self._value(element, ends, captures))
                value = value if position in required else optional(value)
            pieces.append((position, checks.pop(position, "") + separator * (is_segment or position > 1) + value))
        pattern = ""
        for position, piece in reversed(pieces):
            pattern = piece + pattern if position <= max(required, default=0) else optional(piece + pattern)
        return checks.get(0, "") + pattern

    def _usage(self, table: ElementTable) -> set[s.UsageWord]:
        node, reference = self._node, table.reference
        element, whole = node.elements.get(reference), reference.partition("-")[0]
        usage = pattern_rules.plain_usage(element.rules) if element else set()
        is_qualifier = bool(node.qualifier) and reference == node.qualifier_reference
        components = [listed for listed in node.elements if listed.startswith(f"{whole}-")]
        if table.mandatory or is_qualifier:
            usage.add("required")
        elif not (element or (bool(components) if reference == whole else not components)):
            usage.add("not used")
        return usage

    def _value(self, table: ElementTable, ends: Ends, captures: Captures) -> str:
        element, delimiters = self._node.elements.get(table.reference), self._delimiters
        own = [rule for rule in (element.rules if element else ()) if rule.assertion]
        conditions = [test for rule in own if (test := pattern_rules.value_test(rule))]
        conditions += self._of_every_element * (ends == self.ends)
        if table.components:
            marks = delimiters.component or BARE_COMPONENT_SEPARATORS
            inner = Ends(ends.marks + marks)
            separator = f"[{re.escape(''.join(mark for mark in marks if mark not in ends.marks))}]"
            parts = self._sequence(table.components, table.components.syntax_notes, separator, inner, captures)
            tests = "".join(assertion(condition, ends) or NEVER for condition in conditions)
            return NEVER if element and element.codes.entries else f"(?={ends.inside}){tests}{parts}"
        characters = X12_CHARACTERS - set(ends.marks + delimiters.inner_marks + LOWER_CASE * (table.type == "ID"))
        codes = frozenset(element.codes.by_value) if element and element.codes.entries else None
        tests = ""
        for condition in conditions:
            match condition:
                case e.HasOnly(allowed):
                    characters &= allowed
                case e.HasNoneOf(barred):
                    characters -= set(barred)
                case _ if codes is None and finite_values(condition):
                    codes = finite_values(condition)
                case _:
                    tests += assertion(condition, ends) or NEVER
        if codes is None:
            return tests + of_type(table, characters, ends)
        return one_of(self._clean_codes(codes, table, conditions, characters))

    def _clean_codes(
        self, codes: frozenset[str], table: ElementTable, conditions: list[e.Test], characters: frozenset[str]
    ) -> Iterator[str]:
        tests = [value_test(condition) for condition in conditions]
        for code in codes:
            is_clean = characters.issuperset(code) and code.strip(" ") == code and is_of_type(code, table)
            if is_clean and all(test(code) is True for test in tests):
                yield code


def _note_checks(
    notes: Sequence[SyntaxNote],
    required: set[int],
    allowed: set[int],
    first: int,
    separator: str,
    ends: Ends,
    is_segment: bool,
) -> Iterator[tuple[int, str]]:
    """For each position, the assertion to put before it. One that must hold even if the segment ends early is at 0."""
    checks: dict[int, str] = {}
    for note in notes:
        free = sorted(set(note.positions) & allowed - required)
        ways = [
            set(sent) for sent in product(*((position, 0) for position in free[: pattern_rules.MOST_NOTE_POSITIONS]))
        ]
        length = max(note.positions) + 1
        clean = [way for way in ways if not note.offender(["x" * (at in way | required) for at in range(length)])]
        if len(clean) == len(ways) and len(free) <= pattern_rules.MOST_NOTE_POSITIONS:
            continue
        at = free[0] if is_segment and free and {0} in clean else 0

        def sent(position: int, start: int = at or first) -> str:
            skipped = f"{separator}{ends.inside}*+" * (position - start)
            return (skipped + separator).removeprefix("" if is_segment else separator) + ends.inside

        checks[at] = checks.get(at, "") + _one_of_ways([way - {0} for way in clean], free, sent)
    yield from checks.items()


def _one_of_ways(ways: list[set[int]], free: list[int], sent: Callable[[int], str]) -> str:
    """An assertion that the free positions which are sent are one of these sets. It looks at each at most twice."""
    if not ways or len(ways) == 2 ** len(free):
        return "" if ways else NEVER
    first, *others = free
    with_it = _one_of_ways([way for way in ways if first in way], others, sent)
    without = _one_of_ways([way for way in ways if first not in way], others, sent)
    branches = [f"(?={sent(first)}){with_it}"] * (with_it != NEVER)
    branches += [f"(?!{sent(first)}){without}"] * (without != NEVER)
    return f"(?={'|'.join(branches)})" if len(branches) > 1 else branches[0]
