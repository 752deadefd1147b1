"""Conditions, as written: what a rule tests, and what it tests it on.

Everything here is immutable. Spans take no part in equality, so a reformatted guide equals its original.
"""

import re
from collections.abc import Iterator
from dataclasses import field, fields
from typing import Literal

from graybox.language.located import Located, record

ELEMENT_REFERENCE = re.compile(r"([A-Z][A-Z0-9]{1,2})([0-9]{2})(?:-([0-9]{2}))?")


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

    @property
    def names_segment(self) -> bool:
        """Or a loop, as opposed to an element."""
        return not ELEMENT_REFERENCE.fullmatch(self.steps[-1])


@record
class Name(Located):
    """A context key or a term; as a condition, a situation or a yes-or-no context key."""

    text: str


@record
class Number(Located):
    text: str


@record
class Date(Located):
    """`2026-06-01`."""

    text: str


@record
class EnvelopeElement(Located):
    """`ISA06`."""

    text: str


@record
class ProcessingDate(Located):
    pass


@record
class Joined(Located):
    """`BGN10 followed by BGN03`."""

    parts: "tuple[Operand, ...]"


@record
class Lookup(Located):
    """`the status of REF02 in accounts`."""

    column: Word
    key: "Operand"
    table: Word


@record
class Characters(Located):
    """`the first 5 characters of N403`."""

    end: Literal["first", "last"]
    length: int
    of: "Operand"


Operator = Literal["plus", "minus", "times", "divided by"]


@record
class Arithmetic(Located):
    """Operators of one precedence, from left to right. There is one between each two operands."""

    operands: "tuple[Operand, ...]"
    operators: tuple[Operator, ...]


Rounding = Literal["nearest", "up", "down"]


@record
class Rounded(Located):
    of: "Operand"
    places: int
    direction: Rounding = "nearest"


TimeUnit = Literal["minute", "hour", "day", "business day", "week", "month", "year"]


@record
class Duration(Located):
    """`3 business days`, or `ITD07 days`."""

    amount: "Operand"
    unit: TimeUnit


@record
class Moment(Located):
    """`DTM02 at DTM03 in time zone DTM04`. A zone is an element that holds a time code, or a name in quotes."""

    date: "Operand"
    time: "Operand"
    zone: "Operand | Word | None" = None


Function = Literal["number", "sum", "largest", "smallest", "earliest", "latest", "first", "last", "previous"]
PICKING: tuple[Function, ...] = ("first", "last", "previous")
"""These take one of the segments that they range over."""


@record
class Aggregate(Located):
    """`the sum of QTY02 with the same REF*MG.REF02 where QTY01 is QD`."""

    function: Function
    of: "Operand"
    same: "Operand | None" = None
    where: "Condition | None" = None


@record
class Period(Located):
    """`the period from DTM*150.DTM02 to DTM*151.DTM02`. With "through" for "to", it `includes_end`."""

    start: "Operand"
    end: "Operand"
    includes_end: bool = False


Operand = (
    Path
    | Name
    | Number
    | Date
    | EnvelopeElement
    | ProcessingDate
    | Joined
    | Lookup
    | Characters
    | Arithmetic
    | Rounded
    | Duration
    | Moment
    | Aggregate
    | Period
)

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


COMPARISONS: dict[
    str, tuple[Literal["=", "<", ">", "<=", ">="] | None, Literal["text", "number", "date", "moment"]]
] = {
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
    "the same time as": ("=", "moment"),
}
"""Each with the ordering that it asks for, and what it compares."""


@record
class Compare(Located):
    operator: str
    other: Operand


@record
class Distance(Located):
    """`is 15 minutes after X` or, with a `bound`, `is at most 3 days before X`."""

    bound: str | None
    duration: Duration
    direction: Literal["before", "after"]
    other: Operand


@record
class Within(Located):
    """`is within 0.01 of X`, or `is within 3 days of X`."""

    tolerance: Operand
    other: Operand


@record
class BusinessDay(Located):
    pass


@record
class Overlaps(Located):
    """Of a period, among those of its like in a loop or the whole transaction that have the `same` value."""

    within: Path | None = None
    same: Operand | None = None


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
ValuePredicate = TextPredicate | Compare | Distance | Within | BusinessDay
Predicate = ValuePredicate | Sent | Throughout | Overlaps | FoundIn | NeverReused | Has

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
    ignores_case: bool = False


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


def parts_of(node: Located) -> list[Located]:
    """What is written directly inside it, from left to right."""
    values = (getattr(node, each.name) for each in fields(node))
    parts = (part for value in values for part in (value if type(value) is tuple else (value,)))
    return [part for part in parts if isinstance(part, Located)]


def walk(node: Located) -> Iterator[Located]:
    yield node
    for part in parts_of(node):
        yield from walk(part)
