"""Conditions, as written: what a rule tests, and what it tests it on.

Everything here is immutable. Spans take no part in equality, so a reformatted guide equals its original.
"""

from collections.abc import Iterator
from dataclasses import field
from typing import Literal

from graybox.language.located import Located, record


@record
class Word(Located):
    """A code, or a name that the guide defines. Quotes say that just these letters are meant."""

    text: str
    is_quoted: bool = field(default=False, compare=False, repr=False, kw_only=True)


# Operands: what is tested, or compared with.


@record
class Path(Located):
    """Loops and segments, perhaps ending in an element: `N1*8R.N4.N403`."""

    steps: tuple[str, ...]
    in_request: bool = False

    def __str__(self) -> str:
        return ".".join(self.steps)


@record
class Name(Located):
    """A context key or a term; as a condition, a situation or a yes-or-no context key."""

    text: str


@record
class Number(Located):
    text: str


@record
class Count(Located):
    of: Path | Name


@record
class Joined(Located):
    """`BGN10 followed by BGN03`."""

    parts: tuple[Path, ...]


@record
class ProcessingDate(Located):
    pass


@record
class Shifted(Located):
    """`BGN03 plus 90 days`."""

    date: Path | ProcessingDate
    days: int


@record
class Lookup(Located):
    """`the status of REF02 in accounts`."""

    column: Word
    key: Path | Name
    table: Word


@record
class Prefix(Located):
    """`the first 5 characters of N403`."""

    length: int
    of: Path | Name | Lookup


Operand = Path | Name | Number | Count | Joined | ProcessingDate | Shifted | Lookup | Prefix

# Predicates: what is asked of the operand.


@record
class Sent(Located):
    pass


@record
class OneOf(Located):
    """Codes for an element, values for a context key, situations for a loop."""

    values: tuple[Word, ...]


@record
class ListedIn(Located):
    """A code from one list or, with several, a code from each, run together."""

    lists: tuple[Word, ...]


@record
class WrittenAs(Located):
    format: Word


CharacterClass = Literal["capitals", "letters", "digits", "spaces"]


@record
class HasOnly(Located):
    classes: tuple[CharacterClass, ...]
    characters: str = ""


@record
class HasNoneOf(Located):
    characters: str


@record
class Length(Located):
    """Any of `sizes`, each a shortest and a longest; None is no limit."""

    sizes: tuple[tuple[int | None, int | None], ...]
    unit: Literal["characters", "digits"]


@record
class Affix(Located):
    where: Literal["start", "end", "contain"]
    values: tuple[Word, ...]


@record
class Matches(Located):
    pattern: str


@record
class Passes(Located):
    function: Word


COMPARISONS: dict[str, tuple[Literal["=", "<", ">", "<=", ">="] | None, Literal["text", "number", "date"]]] = {
    "the same as": (None, "text"),
    "among": (None, "text"),
    "equal to": ("=", "number"),
    "less than": ("<", "number"),
    "more than": (">", "number"),
    "at least": (">=", "number"),
    "at most": ("<=", "number"),
    "before": ("<", "date"),
    "after": (">", "date"),
    "on or before": ("<=", "date"),
    "on or after": (">=", "date"),
    "the same day as": ("=", "date"),
}
"""Each with the ordering that it asks for, and what it compares."""


@record
class Compare(Located):
    operator: str
    other: Operand


@record
class Throughout(Located):
    """Unique, or the same, among the element's other occurrences in a loop or the whole transaction."""

    relation: Literal["unique", "the same"]
    within: Path | None = None


@record
class FoundIn(Located):
    table: Word


@record
class NeverReused(Located):
    """Across transactions, by the party that `by` identifies or else by the envelope's sender."""

    by: Path | None = None


@record
class Has(Located):
    """A condition judged from inside the segment or loop that is the subject."""

    condition: "Condition"


TextPredicate = OneOf | ListedIn | WrittenAs | HasOnly | HasNoneOf | Length | Affix | Matches | Passes
ValuePredicate = TextPredicate | Compare
Predicate = ValuePredicate | Sent | Throughout | FoundIn | NeverReused | Has

# Conditions.

Quantifier = Literal["any", "every", "no"]


@record
class Test(Located):
    """Without a subject, the test is on the element that it is written under."""

    subject: Operand | None
    predicate: Predicate
    negated: bool = False
    quantifier: Quantifier | None = None
    earlier: bool = False


@record
class Outside(Located):
    """Something that no transaction shows, in the author's words."""

    source: Literal["fact", "history"]
    text: str


@record
class Not(Located):
    condition: "Condition"


@record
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
