"""What a guide's conditions mean: a typed tree in which every name and path has been resolved.

`every LIN has (LIN03 is EL)` becomes `Not(AnySegment(LIN, Not(AnyValue(LIN03, OneOf("EL")))))`. There are three kinds
of node: `Values` give an ordered list of one type, a `Test` judges one value, and a `Condition` is judged at a segment.

Only the evaluator has to know every node. All else gets what it needs from `walk`, and treats a node that it does not
know as opaque. So a node may read the transaction only through a `Route`, and declares anything else in `needs`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import field
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from graybox.language import Record, record
from graybox.language import conditions as c
from graybox.model.calendars import Calendar as Calendar

if TYPE_CHECKING:
    from graybox.model.guide import Codes, ContextKey, Element, Node

Type = Literal["text", "number", "date", "moment"]
Value = str | Decimal | Fraction | date | datetime
"""A number is a Fraction only after a division that no decimal holds. A moment has a fixed offset from UTC."""

Need = Literal["context", "request", "processing-date", "envelope", "table", "store", "history", "fact"]
"""A "store" is history that Graybox can keep. A rule that says `history "..."` is beyond it, as a `fact` is."""

Place = tuple["Node", str | None]
"""A segment of the guide, or one of its elements."""


@record
class Expression(Record):
    """`source` is the condition in the guide's text that this node stands for, and `written` the operand, if any."""

    source: c.Condition | None = field(default=None, compare=False, repr=False, kw_only=True)
    written: c.Operand | None = field(default=None, compare=False, repr=False, kw_only=True)

    @property
    def needs(self) -> Need | None:
        """What this node itself reads besides the transaction."""
        return None

    @property
    def children(self) -> "list[Expression]":
        parts = (part for value in vars(self).values() for part in (value if type(value) is tuple else (value,)))
        return [part for part in parts if isinstance(part, Expression)]


T = TypeVar("T", bound=Expression)


@record
class Not(Expression, Generic[T]):
    inner: T


@record
class Junction(Expression, Generic[T]):
    word: Literal["and", "or"]
    parts: tuple[T, ...]


# Definitions.


@record
class Definition(Expression):
    """One object serves every use of the name, so it is equal only to itself."""

    name: str

    __eq__ = object.__eq__
    __hash__ = object.__hash__


@record
class Situation(Definition):
    """It is judged at an instance of `home`."""

    home: "Node" = field(repr=False)
    condition: "Condition" = field(repr=False)


@record
class Term(Definition):
    """The distinct values of some elements, as seen from an instance of `home`."""

    home: "Node" = field(repr=False)
    routes: "tuple[Route, ...]"
    excluded: frozenset[str]


@record
class Format(Definition):
    test: "Test"


# Values.


class Hop(NamedTuple):
    """Down to a member. `qualifier` picks among the segments that a catch-all variant took."""

    node: "Node"
    qualifier: str | None = None


@record
class Route(Expression):
    """The way to what a path names: up so many loops, then down. With an `element` it gives that one's values.

    `chain` runs from the guide's root to the segment reached. In the request, the way down starts from the loop that
    ours answers.
    """

    up: int
    down: tuple[Hop, ...]
    chain: "tuple[Node, ...]" = field(repr=False)
    element: str | None = None
    in_request: bool = False
    type: ClassVar[Type] = "text"

    @property
    def needs(self) -> Need | None:
        return "request" if self.in_request else None

    @property
    def node(self) -> "Node":
        return self.chain[-1]

    @property
    def listed_element(self) -> "Element | None":
        return self.node.elements.get(self.element or "")

    @property
    def x12_type(self) -> str:
        """Of its element."""
        return self.node.table.by_reference[self.element].type if self.element else ""

    @property
    def implied_places(self) -> int:
        """Of an element of type Nn: with N2, "5300" is 53.00."""
        return int(self.x12_type[1:] or 0) if self.x12_type.startswith("N") else 0

    @property
    def start(self) -> "tuple[Node, ...]":
        """The chain of the loop from which it goes down."""
        return self.chain[: len(self.chain) - len(self.down)]

    @property
    def is_plural(self) -> bool:
        return any(hop.node.max_use != 1 for hop in self.down)

    @property
    def is_here(self) -> bool:
        """Whether it leads to the very segment that it starts from."""
        return not (self.up or self.down or self.in_request)


@record
class Merged(Expression):
    """A path that names several variants."""

    routes: tuple[Route, ...]
    type: ClassVar[Type] = "text"


@record
class TermValues(Expression):
    """As numbers, each has the implied decimal places of the element that it came from."""

    term: Term
    up: int
    type: Type = "text"


@record
class Number(Expression):
    value: Decimal
    type: ClassVar[Type] = "number"


@record
class Date(Expression):
    value: date
    type: ClassVar[Type] = "date"


@record
class Text(Expression):
    value: str
    type: ClassVar[Type] = "text"


@record
class EnvelopeElement(Expression):
    """Of the ISA or the GS, without its padding."""

    reference: str
    type: ClassVar[Type] = "text"
    needs: ClassVar[Need] = "envelope"


@record
class Count(Expression):
    """Of the values of each part, or for a route without an element of its segments."""

    parts: tuple[Route | TermValues, ...]
    type: ClassVar[Type] = "number"


@record
class Joined(Expression):
    parts: "tuple[Values, ...]"
    type: ClassVar[Type] = "text"


@record
class ProcessingDate(Expression):
    type: ClassVar[Type] = "date"
    needs: ClassVar[Need] = "processing-date"


@record
class Shifted(Expression):
    """A date or a moment, so many units later or, if `sign` is -1, earlier."""

    start: "Values"
    sign: Literal[1, -1]
    amount: "Values"
    unit: c.TimeUnit
    calendar: "Calendar | None" = None

    @property
    def type(self) -> Type:
        return self.start.type


@record
class Elapsed(Expression):
    """The units from one date or moment to another."""

    end: "Values"
    start: "Values"
    unit: c.TimeUnit
    calendar: "Calendar | None" = None
    type: ClassVar[Type] = "number"


@record
class Moment(Expression):
    """`zone` gives a time code or a zone's name. Where clocks go back, the order of `peers` tells the hours apart."""

    date: "Values"
    time: "Values"
    zone: "Values | None"
    peers: Route
    type: ClassVar[Type] = "moment"


@record
class Arithmetic(Expression):
    """From left to right. If an operand has several values, so has the result."""

    operands: "tuple[Values, ...]"
    operators: tuple[c.Operator, ...]
    type: ClassVar[Type] = "number"


@record
class Rounded(Expression):
    of: "Values"
    places: int
    direction: c.Rounding
    type: ClassVar[Type] = "number"


@record
class Source(Expression):
    """The segments at a route's end that meet `where`. That and `key` are judged at each of them."""

    route: Route
    where: "Condition | None" = None
    key: "Values | None" = None


@record
class Selection(Expression):
    """Segments in the order sent: those of the sources whose key is `key`, which is read where the rule stands.

    For "previous", each route's first hop is to the loop that holds the rule, and an earlier one of those is meant.
    """

    sources: tuple[Source, ...]
    pick: Literal["all", "first", "last", "previous"]
    key: "Values | None" = None


@record
class Each(Expression):
    """What is read at each segment selected. Each source has its own of the `values`. Equal results are kept."""

    selection: Selection
    values: "tuple[Values, ...]"

    @property
    def type(self) -> Type:
        return self.values[0].type


@record
class Aggregate(Expression):
    function: Literal["number", "sum", "largest", "smallest"]
    of: Each

    @property
    def type(self) -> Type:
        return "number" if self.function == "number" else self.of.type


@record
class Lookup(Expression):
    """A table's cells are in capitals."""

    table: str
    column: str
    key: "Values"
    type: ClassVar[Type] = "text"
    needs: ClassVar[Need] = "table"


@record
class Characters(Expression):
    end: Literal["first", "last"]
    length: int
    of: "Values"
    type: ClassVar[Type] = "text"


@record
class Capitals(Expression):
    of: "Values"
    type: ClassVar[Type] = "text"


@record
class Converted(Expression):
    """To text as X12 writes it, or from such text, which for a number has `places` implied decimals.

    Text that is no number or date is left out or, if it `is_strict`, makes a finding.
    """

    of: "Values"
    type: Type
    places: int = 0
    is_strict: bool = False


Values: TypeAlias = (
    Route
    | Merged
    | TermValues
    | Number
    | Date
    | Text
    | EnvelopeElement
    | Count
    | Joined
    | ProcessingDate
    | Shifted
    | Elapsed
    | Moment
    | Arithmetic
    | Rounded
    | Each
    | Aggregate
    | Lookup
    | Characters
    | Capitals
    | Converted
)
Calculated: TypeAlias = Shifted | Elapsed | Moment | Arithmetic | Rounded | Each | Aggregate | EnvelopeElement
"""Values that are worked out, or fetched from afar. If one is lacking, a test of it does not apply."""

# Tests of one value. All but `Sent`, `Compare` and `Within` take text.


@record
class Sent(Expression):
    """Any value passes."""


@record
class OneOf(Expression):
    values: tuple[str, ...]
    words: tuple[c.Word, ...] = field(default=(), compare=False, repr=False)
    """The values as they were written."""


@record
class ListedIn(Expression):
    """A code from one list or, with several, a code from each, run together."""

    names: tuple[str, ...]
    lists: "tuple[Codes, ...]"

    @property
    def empty_lists(self) -> list[str]:
        """Those that the guide leaves for a plugin or an extension to fill. Until then the test is unchecked."""
        return [name for name, codes in zip(self.names, self.lists, strict=True) if not codes.entries]


@record
class BuiltInFormat(Expression):
    name: str


@record
class HasOnly(Expression):
    characters: frozenset[str]


@record
class HasNoneOf(Expression):
    characters: str


@record
class Length(Expression):
    """Any of `sizes`, each a shortest and a longest; None is no limit."""

    sizes: tuple[tuple[int | None, int | None], ...]
    unit: Literal["characters", "digits"]


@record
class Affix(Expression):
    where: Literal["start", "end", "contain"]
    values: tuple[str, ...]
    words: tuple[c.Word, ...] = field(default=(), compare=False, repr=False)


@record
class Matches(Expression):
    pattern: str


@record
class Passes(Expression):
    """A plugin's function, which may answer differently each time."""

    function: str


@record
class Among(Expression):
    """With no values to be among, the test fails if it `is_strict`, and otherwise does not apply."""

    others: Values
    is_strict: bool


@record
class Compare(Expression):
    """It must hold against each of `others`. With `of_text` the value is text, which must read as their type.

    A number in that text has `places` implied decimals: with 2, "5300" is 53.00.
    """

    operator: Literal["=", "<", ">", "<=", ">="]
    others: Values
    of_text: bool
    places: int = 0


@record
class Within(Expression):
    """The number differs from each of `others` by at most `tolerance`."""

    tolerance: Values
    others: Values


@record
class BusinessDay(Expression):
    calendar: "Calendar | None"


@record
class FoundIn(Expression):
    table: str
    needs: ClassVar[Need] = "table"


@record
class NeverReused(Expression):
    """In the element `reference`, by the party that `by` identifies or else by the envelope's sender."""

    reference: str
    by: Route | None
    needs: ClassVar[Need] = "store"


PureTest: TypeAlias = (
    Sent | OneOf | ListedIn | BuiltInFormat | HasOnly | HasNoneOf | Length | Affix | Matches | BusinessDay
)
Test: TypeAlias = (
    Not["Test"] | Junction["Test"] | Format | PureTest | Passes | Among | Compare | Within | FoundIn | NeverReused
)

# Conditions.


@record
class InSituation(Expression):
    situation: Situation
    up: int


@record
class ContextIs(Expression):
    """`groups` are those that the values were named by. A yes-or-no key is asked whether it is "yes"."""

    key: "ContextKey"
    values: frozenset[str]
    groups: tuple[str, ...] = ()
    needs: ClassVar[Need] = "context"


@record
class Outside(Expression):
    """Something that no transaction shows, in the author's words."""

    kind: Literal["fact", "history"]
    text: str

    @property
    def needs(self) -> Need:
        return self.kind


@record
class AnyValue(Expression):
    subject: Values
    test: Test


@record
class AnySegment(Expression):
    """Some segment at the route's end meets the condition, which is judged there.

    With `before`, which is the chain of the place that asks, only the segments that come earlier count.
    """

    route: Route
    condition: "Condition"
    before: "tuple[Node, ...]" = field(default=(), repr=False)


@record
class Throughout(Expression):
    """The value is unique, or else the same, among the element's occurrences in the loop `within`."""

    route: Route
    is_unique: bool
    within: "Node" = field(repr=False)


@record
class ComputedThroughout(Expression):
    """Like `Throughout`, for a value that is worked out at each of the `peers`."""

    peers: Route
    value: Values
    is_unique: bool


@record
class Overlaps(Expression):
    """The period starts within that of one of the `peers` which has the same `key`."""

    peers: Route
    start: Values
    end: Values
    includes_end: bool
    key: Values | None


@record
class Picked(Expression):
    """The first, last or previous segment meets its source's own of the `conditions`, which is judged there."""

    selection: Selection
    conditions: "tuple[Condition, ...]"


Condition: TypeAlias = (
    Not["Condition"]
    | Junction["Condition"]
    | InSituation
    | ContextIs
    | Outside
    | AnyValue
    | AnySegment
    | Picked
    | Throughout
    | ComputedThroughout
    | Overlaps
)

ALWAYS: Condition = Junction("and", ())


def walk(*roots: Expression | None) -> Iterator[Expression]:
    """Every node, from left to right, through the definitions that they use. Each definition is entered once."""
    pending, entered = [root for root in reversed(roots) if root], set[Expression]()
    while pending:
        node = pending.pop()
        if isinstance(node, Definition):
            if node in entered:
                continue
            entered.add(node)
        yield node
        pending += reversed(node.children)


def needs_of(*roots: Expression | None) -> set[Need]:
    """What it may take, besides the transaction, to judge them."""
    return {need for node in walk(*roots) if (need := node.needs)}


def routes_in(*roots: Expression | None) -> list[Route]:
    return [node for node in walk(*roots) if isinstance(node, Route)]


def places_read(*roots: Expression | None) -> set[Place]:
    """In this transaction. To read a loop of the request is to read the values by which ours is matched with it."""
    places: set[Place] = set()
    for route in routes_in(*roots):
        matched = (match.ours for node in route.chain[1:] for match in node.request_matches)
        places |= {(read.node, read.element) for read in (matched if route.in_request else [route])}
    return places


def leaves(expression: T) -> Iterator[T]:
    """The parts that `and`, `or` and `not` join."""
    if isinstance(expression, Junction | Not):
        for part in expression.parts if isinstance(expression, Junction) else [expression.inner]:
            yield from leaves(part)
    else:
        yield expression


def is_plural(values: Expression) -> bool:
    """Whether there may be more than one."""
    match values:
        case Route():
            return values.is_plural
        case Merged():
            return True
        case TermValues(term):
            return len(term.routes) > 1 or term.routes[0].is_plural
        case Count() | Aggregate() | Moment():
            return False
        case Each(selection, parts):
            return selection.pick == "all" or any(map(is_plural, parts))
    return any(map(is_plural, values.children))


def is_pure(test: Test, *, or_plugin: bool = False) -> bool:
    """Whether the answer follows from the value alone or, with `or_plugin`, with a plugin's help."""
    pure = Not, Junction, Format, PureTest, Compare, Number, Date
    return all(isinstance(node, pure) or (or_plugin and type(node) is Passes) for node in walk(test))


def negation(condition: Condition) -> Condition:
    return Not(condition, source=condition.source and c.Not(condition.source))


def junction(word: Literal["and", "or"], conditions: Iterable[Condition]) -> Condition:
    """Of at least one."""
    parts = tuple(conditions)
    sources = tuple(part.source for part in parts if part.source)
    source = c.Junction(word, sources) if len(sources) == len(parts) else None
    return parts[0] if len(parts) == 1 else Junction(word, parts, source=source)
