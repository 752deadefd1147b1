"""The state of judging one transaction: its tree, what the caller supplied, and what has been found."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import date
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from graybox.evaluator.truth import Truth, Unknown
from graybox.model import Guide, Need, Node
from graybox.tree import Fault, Instance, Tree, place
from graybox.x12 import Transaction

T = TypeVar("T")

NEEDS_REQUEST = Unknown(("request",))


class Supplied(NamedTuple):
    """What the caller gave besides the transaction. `request` finds the root of the request that it answers."""

    context: Mapping[str, str | bool]
    processing_date: date | None
    request: "Callable[[Run], Instance | Unknown]"
    tables: "Mapping[str, Callable[[str], Sequence[Mapping[str, str]]]]" = MappingProxyType({})
    """For each, the rows with a key. Keys and cells are in capitals."""
    is_first_use: "Callable[[Transaction, str, str | None, str], bool] | None" = None
    """Of a value, given the transaction, the element and the party that uses it."""
    answers: dict[Hashable, Truth] | None = None
    """To share `Run.answers` among the runs for one transaction."""
    waived: frozenset[str] = frozenset()
    """The ids of the rules that the caller waives."""

    @property
    def kinds(self) -> frozenset[Need]:
        """Of what there is besides the context."""
        given: dict[Need, object] = {
            "processing-date": self.processing_date,
            "request": self.request is not no_request,
            "table": self.tables,
            "store": self.is_first_use,
        }
        return frozenset(need for need, value in given.items() if value)


def no_request(_: "Run") -> Unknown:
    return NEEDS_REQUEST


NOTHING_SUPPLIED = Supplied({}, None, no_request)


class Run(Tree):
    __slots__ = ("answers", "memo", "skipped_unchecked", "supplied", "unchecked")

    def __init__(self, root: Instance, supplied: Supplied, transaction: Transaction) -> None:
        Tree.__init__(self, root, transaction)
        self.supplied = supplied
        self.unchecked: list[tuple[Instance, str, Unknown]] = []
        """Each with where the rule was judged."""
        self.skipped_unchecked = 0
        """The rules that the fast path knew to be unchecked without judging them, as bits."""
        self.memo: dict[Hashable, Any] = {}
        """Keeps whole-transaction conditions linear. Emptied between steps whenever something has become faulty."""
        self.answers = {} if supplied.answers is None else supplied.answers
        """What each plugin's function said of each value."""

    @classmethod
    def of(cls, root: Node, transaction: Transaction, supplied: Supplied) -> "Run":
        """With no segment placed yet."""
        return cls(Instance(root, [], 0, None, transaction.delimiters), supplied, transaction)

    def report(self, fault: Fault) -> None:
        Tree.report(self, self.with_waiver(fault))

    def with_waiver(self, fault: Fault) -> Fault:
        """A waived fault becomes a warning before it can silence the other rules that read its element."""
        root = self.root.node
        if fault.ack is None and (fault.rule in self.supplied.waived or (root and fault.rule in root.waived)):
            fault.severity, fault.reject_code, fault.is_waived = "warning", None, True
        return fault


def arranged(guide: Guide, transaction: Transaction, supplied: Supplied) -> tuple[Run, list[Instance]]:
    """A run with its whole tree, and its segments in order."""
    run = Run.of(guide.root, transaction, supplied)
    return run, place(guide, run)


def arranged_request(guide: Guide, request: Transaction) -> Run:
    """Its repeats leave no doubt: they are not reported on the response, which would pass with its rules silent."""
    run, segments = arranged(guide, request, NOTHING_SUPPLIED)
    for instance in (run.root, *segments):
        instance.overused = frozenset()
    return run


CompiledCondition = Callable[[Instance, Run], Truth]
"""A compiled condition."""


def remembered(compute: Callable[[Instance, Run], T], up: int) -> Callable[[Instance, Run], T]:
    """Compute once for each loop `up` levels above, which must be all that the result depends on."""

    def recall(at: Instance, run: Run) -> T:
        key = (compute, at.above(up) if up else at)
        result: T | None = run.memo.get(key)
        if result is None:
            result = run.memo[key] = compute(at, run)
        return result

    return recall
