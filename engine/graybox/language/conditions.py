"""Conditions, as written: what a rule tests, and what it tests it on.

Everything here is immutable. Spans take no part in equality, so a reformatted guide equals its original.
"""

from collections.abc import Iterator
from typing import Literal

from graybox.language.located import Located, syntax


@syntax
class Word(Located):
    """A code, or a name that the guide defines."""

    text: str


# Operands: what is tested, or compared with.


@syntax
class Path(Located):
    """Loops and segments, perhaps ending in an element: `N1*8R.N4.N403`."""

    steps: tuple[str, ...]
    in_request: bool = False

    def __str__(self) -> str:
        return ".".join(self.steps)


@syntax
class Name(Located):
    """A context key or a term; as a condition, a situation or a yes-or-no context key."""

    text: str


@syntax
class Number(Located):
    text: str


@syntax
class Count(Located):
    of: Path | Name


@syntax
class Joined(Located):
    """`BGN10 followed by BGN03`."""

    parts: tuple[Path, ...]


@syntax
class ProcessingDate(Located):
    pass


@syntax
class Shifted(Located):
    """`BGN03 plus 90 days`."""

    date: Path | ProcessingDate
    days: int


@syntax
class Lookup(Located):
    """`the status of REF02 in accounts`."""

    column: Word
    key: Path | Name
    table: Word


@syntax
class Prefix(Located):
    """`the first 5 characters of N403`."""

    length: int
    of: Path | Name | Lookup


Operand = Path | Name | Number | Count | Joined | ProcessingDate | Shifted | Lookup | Prefix

# Predicates: what is asked of the operand.


@syntax
class Sent(Located):
    pass


@syntax
class OneOf(Located):
    """Codes for an element, values for a context key, situations for a loop."""

    values: tuple[Word, ...]


@syntax
class ListedIn(Located):
    """A code from one list or, with several, a code from each, run together."""

    lists: tuple[Word, ...]


@syntax
class WrittenAs(Located):
    format: Word


CharacterClass = Literal["capitals", "letters", "digits", "spaces"]


@syntax
class HasOnly(Located):
    classes: tuple[CharacterClass, ...]
    characters: str = ""


@syntax
class HasNoneOf(Located):
    characters: str


@syntax
class Length(Located):
    """Any of `sizes`, each a shortest and a longest; None is no limit."""

    sizes: tuple[tuple[int | None, int | None], ...]
    unit: Literal["characters", "digits"]


@syntax
class Affix(Located):
    where: Literal["start", "end", "contain"]
    values: tuple[Word, ...]


@syntax
class Matches(Located):
    pattern: str


@syntax
class Passes(Located):
    function: Word


TEXT_COMPARISONS = ("the same as", "among")
NUMBER_COMPARISONS = ("equal to", "less than", "more than", "at least", "at most")
DATE_COMPARISONS = ("before", "after", "on or before", "on or after", "the same day as")


@syntax
class Compare(Located):
    operator: str
    other: Operand


@syntax
class Throughout(Located):
    """Unique, or the same, among the element's other occurrences in a loop or the whole transaction."""

    relation: Literal["unique", "the same"]
    within: Path | None = None


@syntax
class FoundIn(Located):
    table: Word


@syntax
class NeverReused(Located):
    """Across transactions, by the party that `by` identifies or else by the envelope's sender."""

    by: Path | None = None


@syntax
class Has(Located):
    """A condition judged from inside the segment or loop that is the subject."""

    condition: "Condition"


ValuePredicate = OneOf | ListedIn | WrittenAs | HasOnly | HasNoneOf | Length | Affix | Matches | Passes
Predicate = ValuePredicate | Sent | Compare | Throughout | FoundIn | NeverReused | Has

# Conditions.

Quantifier = Literal["any", "every", "no"]


@syntax
class Test(Located):
    """Without a subject, the test is on the element that it is written under."""

    subject: Operand | None
    predicate: Predicate
    negated: bool = False
    quantifier: Quantifier | None = None
    earlier: bool = False


@syntax
class Outside(Located):
    """Something that no transaction shows, in the author's words."""

    source: Literal["fact", "history"]
    text: str


@syntax
class Not(Located):
    condition: "Condition"


@syntax
class Junction(Located):
    word: Literal["and", "or"]
    conditions: "tuple[Condition, ...]"


Condition = Test | Name | Outside | Not | Junction

BUILT_IN_FORMATS = {
    "whole-number": "a whole number",
    "CCYYMMDD": "a real date written as CCYYMMDD",
    "YYMMDD": "a real date written as YYMMDD",
    "HHMM": "a real time written as HHMM",
    "CCYYMMDDHHMM": "a real date and time written as CCYYMMDDHHMM",
    "CCYYMMDD-CCYYMMDD": "a range of real dates written as CCYYMMDD-CCYYMMDD (the earlier first)",
    "CCYYMMDDHHMM-CCYYMMDDHHMM": "a range of real times written as CCYYMMDDHHMM-CCYYMMDDHHMM (the earlier first)",
}


def leaves(condition: Condition) -> Iterator[Test | Name | Outside]:
    """The parts that `and`, `or` and `not` join."""
    if isinstance(condition, Junction):
        for part in condition.conditions:
            yield from leaves(part)
    elif isinstance(condition, Not):
        yield from leaves(condition.condition)
    else:
        yield condition


def references(operand: Operand | None) -> Iterator[Path | Name]:
    """The paths and names that an operand reads."""
    match operand:
        case Path() | Name():
            yield operand
        case Count(of=inner) | Shifted(date=inner) | Lookup(key=inner) | Prefix(of=inner):
            yield from references(inner)
        case Joined(parts=parts):
            yield from parts


def lookup_in(operand: Operand | None) -> Lookup | None:
    inner = operand.of if isinstance(operand, Prefix) else operand
    return inner if isinstance(inner, Lookup) else None
