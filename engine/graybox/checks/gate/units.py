"""The pattern of one unit, and how its facts are read off a match.

Units inside it are only skipped over, in a group. They are then matched one by one with their own patterns.
"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from graybox.checks.gate import screened
from graybox.checks.gate.facts import Facts, NoGateError
from graybox.checks.gate.segments import SegmentPattern
from graybox.checks.gate.values import NEVER, Ends, assertion, finite_values, one_of, optional
from graybox.checks.operands import Place
from graybox.checks.value_tests import ValueTest, ValueTests
from graybox.guide.model import Node
from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.x12.delimiters import Delimiters
from graybox.x12.standard import Slot

_MARK = "(?P<{}>)"
_ROW_MARK = "(?<=(?P<{}>.))"
"""It takes the delimiter just passed, since `findall` cannot tell an empty group from one that was not reached."""

OPENING = 5
"""Characters, as in "N1*8R"."""

_FEW_CODES = 4
"""With so few, it is quicker to take the code itself than to test it."""

Find = Callable[[str], Sequence[str]]


class Column(NamedTuple):
    """An element whose values the gate wants. `qualifier` picks among the segments that a catch-all variant took."""

    node: Node
    element: str
    qualifier: str | None = None


class Derived(NamedTuple):
    """A fact that is not just a group. It exists only if the group `when` was reached.

    `find` gives the rows of a segment that came more than once, from the segments in `group`. `test` is one that
    only Python can make, of the value in `group` or of each that `find` gives.
    """

    when: int
    group: int
    find: Find | None
    test: ValueTest | None
    places: frozenset[Place]


class Collected(NamedTuple):
    """A column's value is in `group`, unless the group `again` was reached: then `find` gives them from `span`."""

    column: int
    group: int
    again: int
    span: int
    find: Find | None


class Run(NamedTuple):
    """`by_opening` narrows the units down by a segment's first characters, where there are several."""

    group: int
    units: "tuple[Unit, ...]"
    by_opening: "dict[str, tuple[Unit, ...]]"


class Unit:
    def __init__(
        self, scope: Scope, delimiters: Delimiters, facts: Facts, columns: Sequence[Column], tests: ValueTests
    ) -> None:
        self.node = scope.node
        self._delimiters, self._facts, self._columns, self._tests = delimiters, facts, columns, tests
        self._end = re.escape(delimiters.terminator) + "\n?+" * (delimiters.terminator != "\n")
        self._names = 0
        self._captured: dict[str, Place] = {}
        self._derived: list[tuple[str, str, str, ValueTest | None, frozenset[Place]]] = []
        self._collected: list[tuple[int, str, str, str, str]] = []
        self._runs: list[tuple[str, tuple[Unit, ...]]] = []
        body = self._variant(scope, "", "") if scope.node.id else self._members(scope)
        pattern = _compiled(f"{body}(?:|(?P<unreached>{NEVER}))")
        number = {**pattern.groupindex, "": pattern.groupindex["unreached"]}
        self.match = pattern.match if scope.node.id else pattern.fullmatch
        self.places = list(self._captured.values())
        marks = dict.fromkeys([*(fact[0] for fact in self._derived), *(column[2] for column in self._collected)])
        # Those with places come first. There are two at least, to get a tuple.
        self.groups = tuple(number[name] for name in (*self._captured, *marks, "", ""))
        self.derived = [
            Derived(number[when], number[name], _find(finder), test, places)
            for when, name, finder, test, places in self._derived
        ]
        self.collected = [
            Collected(column, number[name], number[again], number[span], _find(finder))
            for column, name, again, span, finder in self._collected
        ]
        self.runs = [Run(number[name], units, _by_opening(units, delimiters)) for name, units in self._runs]

    def walk(self) -> "list[Unit]":
        return [self, *(inner for run in self.runs for unit in run.units for inner in unit.walk())]

    def _name(self) -> str:
        self._names += 1
        return f"g{self._names}"

    def _members(self, loop: Scope) -> str:
        pattern = ""
        for slot in loop.node.slot.members:
            variants = [loop.member(node) for node in loop.node.members if node.slot is slot]
            pattern += self._slot(slot, variants) if variants else NEVER * slot.mandatory
        return pattern

    def _slot(self, slot: Slot, variants: list[Scope]) -> str:
        loop, first = variants[0].chain[-2], variants[0].node
        required, barred = screened.required_members(loop), screened.barred_members(loop)
        if len(variants) > 1 and (first.table.qualifier or 1) != 1:
            raise NoGateError  # groups would be set before the variant is known
        if required & barred:
            return NEVER
        if len(variants) == 1 and first.max_use == 1 and first not in barred:
            if first in required or slot.mandatory:
                return self._variant(variants[0], "", "")
            return optional(self._variant(variants[0], "", self._name() * self._facts.is_read((first, None))))
        span, branches, checks = self._name(), [], ""
        units = [scope for scope in variants if scope.node in self._facts.units]
        for scope in (scope for scope in variants if scope.node not in barred and scope not in units):
            seen = self._name()
            branches.append(self._variant(scope, span, seen))
            checks += f"(?({seen})|{NEVER})" * (scope.node in required)
        if units:
            if branches and slot.max_use:
                raise NoGateError
            branches.append(self._run(slot, units, is_alone=not branches))
        body = "|".join(branches) or NEVER
        if len(units) == len(variants) or slot.max_use == 1:
            body = f"(?:{body})" if slot.mandatory else optional(body)
        else:
            body = f"(?:{body}){{{int(slot.mandatory)},{slot.max_use or ''}}}"
        return (f"(?P<{span}>{body})" if any(scope.node.max_use != 1 for scope in variants) else body) + checks

    def _run(self, slot: Slot, variants: list[Scope], is_alone: bool) -> str:
        """Among other variants, the units must all come together."""
        name, delimiters = self._name(), self._delimiters
        units = tuple(Unit(scope, delimiters, self._facts, self._columns, self._tests) for scope in variants)
        self._runs.append((name, units))
        inner = one_of(member.segment for loop in slot.loops() for member in loop.members)
        head = slot.segment if is_alone else "|".join(SegmentPattern(scope, delimiters).selector for scope in variants)
        loop = variants[0].chain[-2]
        later = loop.slot.members[loop.slot.members.index(slot) + 1 :]
        if is_alone and not loop.id and all(node.id == "SE" for node in loop.members if node.slot in later):
            # Only the trailer can follow, so leap to it. The units' own patterns must still match all in between.
            return f"(?(<{name}>){NEVER})(?P<{name}>(?>{head}.*{self._end}(?=SE{re.escape(delimiters.element)})))"
        rest = f"[^{re.escape(delimiters.terminator)}]*+{self._end}"
        return f"(?(<{name}>){NEVER})(?P<{name}>(?>(?:{head}){rest}(?:(?:{inner}|{head}){rest})*))"

    def _variant(self, scope: Scope, span: str, seen: str) -> str:
        """`span` names the group around its slot, if segments share that. `seen` names one that marks it as sent."""
        node, segment = scope.node, SegmentPattern(scope, self._delimiters)
        again = self._name() if span and node.max_use != 1 else ""
        if seen and self._facts.is_read((node, None)) and node not in screened.required_members(scope.chain[-2]):
            self._captured[seen] = (node, None)
        guard = f"(?(<{seen}>){f'(?P<{again}>)' if again else NEVER})" * bool(span)
        captures = partial(self._captures, scope, segment, span, again)
        pattern = f"{segment.opening}{guard}{f'(?P<{seen}>)' * bool(seen)}{segment.rest(captures)}{self._end}"
        if again:
            self._rows(scope, segment, span, again)
        # Nothing is captured in the opening, which holds the qualifier.
        for index, column in enumerate(self._columns):
            is_qualifier = node.qualifier and column.element == node.qualifier_reference
            if column.node is node and (column.qualifier or is_qualifier):
                whole = self._name()
                pattern = f"(?P<{whole}>{pattern})"
                self._collected.append((index, "", whole, span if again else whole, self._finder(segment, column)))
        return pattern + self._members(scope)

    def _captures(
        self, scope: Scope, segment: SegmentPattern, span: str, again: str, reference: str, ends: Ends, value: str
    ) -> str:
        """A group keeps its last value. So if the segment comes `again`, its facts are found anew in its slot."""
        place, column = (scope.node, reference), Column(scope.node, reference)
        tests, element = self._facts.tests.get(place), scope.node.elements.get(reference)
        if tests and element and 0 < len(element.codes.by_value) <= _FEW_CODES:
            tests = {None}
        in_python = [test for test in tests or () if test and None not in (tests or ())]
        in_python = [test for test in in_python if not _has_pattern(test, scope, ends)]
        columns = [index for index, wanted in enumerate(self._columns) if wanted == column]
        # That a required element was sent tells nothing, and each group slows every match.
        mark = _MARK if in_python or not segment.requires(reference) else ""
        pattern, names = _with_facts(value, scope, ends, tests, self._name, _MARK, mark)
        self._captured |= dict.fromkeys(names, place)
        if not (in_python or columns):
            return pattern
        name, finder = self._name(), self._finder(segment, column) if again else ""
        self._collected += [(index, name, again, span * bool(again), finder) for index in columns]
        for test in map(self._tests.predicate, in_python):
            self._derived.append((names[0], name, "", test, frozenset([place])))
            self._derived += [(again, span, finder, test, frozenset([place]))] * bool(again)
        return f"(?P<{name}>{pattern})"

    def _rows(self, scope: Scope, segment: SegmentPattern, span: str, again: str) -> None:
        node, tests = scope.node, self._facts.tests

        def captures(reference: str, ends: Ends, value: str) -> str:
            return _with_facts(value, scope, ends, tests.get((node, reference)), self._name, _ROW_MARK, _ROW_MARK)[0]

        places = frozenset(place for place in tests if place[0] is node)
        if any(element or None in tests[node, element] for _, element in places):
            rows = f"{self._start(segment)}{segment.rest(captures)}{self._end}()"
            self._derived.append((again, span, rows, None, places))

    def _start(self, segment: SegmentPattern, qualifier: str | None = None) -> str:
        """The variant's selector, where a segment starts."""
        at_start = f"(?<![^{re.escape(self._delimiters.terminator)}\n]{segment.id})"
        narrower = segment.has_qualifier([qualifier]) if qualifier else ""
        return f"{segment.id}{at_start}{narrower}{segment.selector.removeprefix(segment.id)}"

    def _finder(self, segment: SegmentPattern, column: Column) -> str:
        if "-" in column.element:
            raise NoGateError
        start, skipped = self._start(segment, column.qualifier), int(column.element[-2:]) - segment.first_position
        if skipped < 0:
            return f"{start}(?<=({re.escape(column.node.qualifier or '')}))"
        return f"{start}{segment.skipping(skipped)}({segment.ends.inside}++)"


def _with_facts(
    value: str,
    scope: Scope,
    ends: Ends,
    tests: set[c.Predicate | None] | None,
    new_name: Callable[[], str],
    mark: str,
    sent_mark: str,
) -> tuple[str, list[str]]:
    """The value's pattern with groups that settle these tests and whether it was sent, and the groups' names."""
    if tests is None:
        return value, []
    names = [new_name()]
    if None in tests:
        return f"(?P<{names[0]}>{value})", names
    flags = ""
    if codes := {code for test in tests if test for code in finite_values(test, scope.guide) or ()}:
        names.append(new_name())
        among = one_of(code for code in codes if set(code).isdisjoint(ends.marks))
        flags += f"(?=(?={among}{ends.here})(?P<{names[-1]}>{ends.inside}++)|)"
    for test in tests:
        if (
            test
            and finite_values(test, scope.guide) is None
            and (holds := assertion(c.Test(None, test), scope.guide, ends))
        ):
            names.append(new_name())
            flags += f"(?={holds}{mark.format(names[-1])}|)"
    if not sent_mark:
        return flags + value, names[1:]
    sent = sent_mark.format(names[0])
    return (f"{flags}{value}{sent}" if mark == _MARK else f"(?={ends.inside}){sent}{flags}{value}"), names


def _by_opening(units: Sequence[Unit], delimiters: Delimiters) -> dict[str, tuple[Unit, ...]]:
    openings = {unit: unit.node.label.replace("*", delimiters.element)[:OPENING] for unit in units}
    return {
        opening: tuple(unit for unit in units if opening.startswith(openings[unit]))
        for opening in openings.values()
        if len(units) > 1 and len(opening) == OPENING
    }


def _has_pattern(test: c.Predicate, scope: Scope, ends: Ends) -> bool:
    return assertion(c.Test(None, test), scope.guide, ends) is not None


def _find(pattern: str) -> Find | None:
    return re.compile(pattern, re.DOTALL).findall if pattern else None


def _compiled(pattern: str) -> re.Pattern[str]:
    """A condition on a group that comes later has to give its number, so `(?(<name>)` is filled in here."""
    numbers = {name: number for number, name in enumerate(re.findall(r"(?<!\\)\(\?P<(\w+)>", pattern), start=1)}
    return re.compile(re.sub(r"(?<!\\)\(\?\(<(\w+)>\)", lambda ahead: f"(?({numbers[ahead[1]]})", pattern), re.DOTALL)
