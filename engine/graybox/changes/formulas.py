"""Conditions reduced to a form in which one can be shown to follow from another.

Negation is pushed down to the atoms. Only "is true" matters, since only that makes a finding, so whatever is unknown
is NEVER whether or not it is negated.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple


class Range(NamedTuple):
    """Each end is a number and a nudge, so that (5, -1) is just below 5."""

    low: tuple[Decimal, int]
    high: tuple[Decimal, int]


@dataclass(frozen=True)
class Atom:
    """A test that holds more often the more `members` it has, such as being one of some codes."""

    test: Hashable
    negated: bool
    members: frozenset[str | Range] = frozenset()


@dataclass(frozen=True)
class Quantified:
    """Some, or every one, of the segments or values that `subject` names."""

    every: bool
    subject: Hashable
    inner: "Formula"


@dataclass(frozen=True)
class Joined:
    every: bool
    parts: "frozenset[Formula]"


Formula = Atom | Quantified | Joined

ALWAYS, NEVER = Joined(True, frozenset()), Joined(False, frozenset())


def joined(parts: Iterable[Formula], *, every: bool) -> Formula:
    flat: set[Formula] = set()
    for part in parts:
        flat |= part.parts if isinstance(part, Joined) and part.every == every else {part}
    if (decisive := NEVER if every else ALWAYS) in flat:
        return decisive
    return flat.pop() if len(flat) == 1 else Joined(every, frozenset(flat))


def quantified(subject: Hashable, inner: Formula, *, every: bool) -> Formula:
    return inner if inner == (ALWAYS if every else NEVER) else Quantified(every, subject, inner)


def implies(first: Formula, second: Formula) -> bool:
    """True only if the second holds whenever the first does. False may just mean that this is not plain."""
    if first == second:
        return True
    if isinstance(first, Joined) and not first.every:
        return all(implies(part, second) for part in first.parts)
    if isinstance(second, Joined) and second.every:
        return all(implies(first, part) for part in second.parts)
    if isinstance(second, Joined) and any(implies(first, part) for part in second.parts):
        return True
    match first, second:
        case Joined(), _:
            return any(implies(part, second) for part in first.parts)
        case Quantified(), Quantified() if (first.every, first.subject) == (second.every, second.subject):
            return implies(first.inner, second.inner)
        case Atom(), Atom() if (first.test, first.negated) == (second.test, second.negated):
            return _is_within(second, first) if first.negated else _is_within(first, second)
    return False


def _is_within(narrow: Atom, wide: Atom) -> bool:
    return all(
        isinstance(member, Range)
        and any(
            isinstance(other, Range) and other.low <= member.low and member.high <= other.high for other in wide.members
        )
        for member in narrow.members - wide.members
    )
