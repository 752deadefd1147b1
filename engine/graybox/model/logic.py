"""Propositional logic, for reasoning about a guide without a transaction. `translation` makes the formulas."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

ABSENT, OTHER, YES, NO = "", "\0", "yes", "no"
_MOST_WORK = 300_000
"""Atoms that one search may look at, which takes a fraction of a second."""


class TooComplexError(Exception):
    """The search was given up, so nothing is known."""


class Range(NamedTuple):
    """Each end is a number and a nudge, so that (5, -1) is just below 5."""

    low: tuple[Decimal, int]
    high: tuple[Decimal, int]


@dataclass(frozen=True)
class Variable:
    """`name` is for people. `values` is None if any value is possible.

    Variables of one `key` are told apart by their `extent`. They are one test, such as having a length in some ranges,
    which holds more often the wider the extent is: the larger the set, or the weaker the formula.
    """

    key: Hashable
    name: str = field(compare=False)
    values: tuple[str, ...] | None = field(compare=False, default=(YES, NO))
    is_opaque: bool = field(compare=False, default=False)
    """It stands for a test that is not wholly understood, so it may not be as free as it seems."""
    extent: "frozenset[Hashable] | Formula | None" = None

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.key, self.extent))


@dataclass(frozen=True)
class Is:
    """The variable has one of the values or, if `negated`, none of them."""

    variable: Variable
    values: frozenset[str] = frozenset([YES])
    negated: bool = False


@dataclass(frozen=True)
class Junction:
    """All of the parts hold or, if not `every`, any of them. `size` counts the atoms."""

    every: bool
    parts: "tuple[Is | Junction, ...]"
    size: int = field(compare=False)


Formula = bool | Is | Junction


def negation(formula: Formula) -> Formula:
    match formula:
        case Is(variable, values, negated):
            return Is(variable, values, not negated)
        case Junction(every, parts):
            return junction(map(negation, parts), every=not every)
    return not formula


def junction(formulas: Iterable[Formula], *, every: bool) -> Formula:
    parts: list[Is | Junction] = []
    for formula in formulas:
        if not isinstance(formula, bool):
            parts += formula.parts if isinstance(formula, Junction) and formula.every == every else [formula]
        elif formula is not every:
            return formula
    distinct = tuple({id(part): part for part in parts}.values())
    if len(distinct) < 2:
        return distinct[0] if distinct else every
    return Junction(every, distinct, sum(map(size, distinct)))


def all_of(formulas: Iterable[Formula]) -> Formula:
    return junction(formulas, every=True)


def any_of(formulas: Iterable[Formula]) -> Formula:
    return junction(formulas, every=False)


def size(formula: Formula) -> int:
    if isinstance(formula, Is):
        return 1 + (size(extent) if isinstance(extent := formula.variable.extent, Is | Junction) else 0)
    return formula.size if isinstance(formula, Junction) else 0


def atoms(formula: Formula) -> Iterator[Is]:
    if isinstance(formula, Is):
        yield formula
    elif isinstance(formula, Junction):
        for part in formula.parts:
            yield from atoms(part)


def variables(formula: Formula) -> set[Variable]:
    return {atom.variable for atom in atoms(formula)}


def given(formula: Formula, variable: Variable, value: str) -> Formula:
    """What is left of the formula once the variable has this value."""
    if isinstance(formula, Junction):
        return junction((given(part, variable, value) for part in formula.parts), every=formula.every)
    if isinstance(formula, Is) and hash(formula.variable) == hash(variable) and formula.variable == variable:
        return (value in formula.values) != formula.negated
    return formula


def satisfy(formula: Formula) -> dict[Variable, str] | None:
    """Values under which the formula holds, or None if there are none. Raises TooComplexError."""
    pending: list[tuple[Formula, dict[Variable, str]]] = [(formula, {})]
    work = 0
    while pending:
        rest, chosen = pending.pop()
        if rest is True:
            return chosen
        if rest is not False:
            variable = next(atoms(rest)).variable
            values = _distinct_values(variable, rest)
            if (work := work + size(rest) * len(values)) > _MOST_WORK:
                raise TooComplexError
            pending += [(given(rest, variable, value), {**chosen, variable: value}) for value in reversed(values)]
    return None


def is_possible(formula: Formula) -> bool:
    """True also when it is too complex to tell."""
    try:
        return satisfy(formula) is not None
    except TooComplexError:
        return True


def implies(first: Formula, second: Formula) -> bool:
    """True only if the second holds whenever the first does. False may just mean that it is too complex to tell."""
    alternatives = second.parts if isinstance(second, Junction) and not second.every else (second,)
    if isinstance(first, Junction) and not first.every:
        return all(implies(part, second) for part in first.parts)
    if first in alternatives:
        return True
    exception = all_of([first, negation(second)])
    return not is_possible(all_of([exception, *_widenings(exception)]))


def _widenings(formula: Formula) -> Iterator[Formula]:
    """That each test holds wherever the same test with a narrower extent does."""
    by_key: dict[Hashable, dict[Variable, None]] = defaultdict(dict)
    for atom in atoms(formula):
        by_key[atom.variable.key][atom.variable] = None
    for tests in by_key.values():
        for narrow, wide in permutations(tests, 2):
            if _is_within(narrow.extent, wide.extent):
                yield any_of([Is(narrow, negated=True), Is(wide)])


def _is_within(narrow: frozenset[Hashable] | Formula | None, wide: frozenset[Hashable] | Formula | None) -> bool:
    if isinstance(narrow, frozenset) and isinstance(wide, frozenset):
        ranges = [other for other in wide if isinstance(other, Range)]
        return all(
            isinstance(member, Range) and any(other.low <= member.low and member.high <= other.high for other in ranges)
            for member in narrow - wide
        )
    return isinstance(narrow, Formula) and isinstance(wide, Formula) and implies(narrow, wide)


def _distinct_values(variable: Variable, formula: Formula) -> list[str]:
    """One value for each way in which the formula's tests of the variable can come out."""
    tests = list(dict.fromkeys(atom.values for atom in atoms(formula) if atom.variable == variable))
    values = variable.values or (*sorted(set().union(*tests)), OTHER)
    return list({tuple(value in test for test in tests): value for value in reversed(values)}.values())[::-1]
