"""The state of judging one transaction: its tree, what the caller supplied, and what has been found."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from graybox.checks.tree import Instance
from graybox.checks.truth import Truth, Unknown
from graybox.findings import MAX_FINDINGS, AckCode, Kind, Layer, Severity
from graybox.guide.expressions import Need
from graybox.guide.model import Node
from graybox.x12.envelopes import Transaction

T = TypeVar("T")

NEEDS_REQUEST = Unknown(("request",))


@dataclass(slots=True)
class Fault:
    """A finding before it is given its line, loop and names. For a missing segment, `at` is the loop that lacks it."""

    kind: Kind
    rule: str
    at: Instance
    found: str
    expected: str
    element: str | None = None
    value: str | None = None
    missing: Node | None = None
    severity: Severity = "error"
    reject_code: str | None = None
    ack: AckCode | None = None
    is_withdrawn: bool = False
    """A later fault explains this one."""

    @property
    def layer(self) -> Layer:
        return "x12" if self.ack or self.kind is Kind.LOWER_CASE_CODE else "guide"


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


class Run:
    __slots__ = (
        "_counts", "answers", "doubtful", "faults", "faults_at", "instances", "is_full", "memo", "memo_is_stale",
        "root", "spared_unchecked", "strays", "supplied", "transaction", "unchecked",
    )  # fmt: skip

    def __init__(self, root: Instance, supplied: Supplied, transaction: Transaction) -> None:
        self.root, self.supplied, self.transaction = root, supplied, transaction
        self.instances: dict[Node, list[Instance]] = {root.node: [root]} if root.node else {}
        self.faults: list[Fault] = []
        self.faults_at: dict[Instance, list[Fault]] = {}
        self._counts: dict[tuple[Severity, Layer], int] = {}
        self.is_full = False
        """There are more errors than a report shows, so the guide's rules need not be judged any further."""
        self.doubtful: frozenset[Node] = frozenset()
        """Those with anything that is marked as faulty."""
        self.unchecked: list[tuple[Instance, str, Unknown]] = []
        """Each with where the rule was judged."""
        self.spared_unchecked = 0
        """The rules that the gate knew to be unchecked without judging them, as bits."""
        self.strays: dict[Hashable, list[Fault]] = {}
        """Reported segments that may be a missing one in the wrong place or under the wrong qualifier."""
        self.memo: dict[Hashable, Any] = {}
        """Keeps whole-transaction conditions linear. Emptied between steps whenever something has become faulty."""
        self.memo_is_stale = False
        self.answers = {} if supplied.answers is None else supplied.answers
        """What each plugin's function said of each value."""

    @classmethod
    def of(cls, root: Node, transaction: Transaction, supplied: Supplied) -> "Run":
        """With no segment placed yet."""
        return cls(Instance(root, [], 0, None, transaction.delimiters), supplied, transaction)

    def report(self, fault: Fault) -> None:
        """Each severity of each layer has its own room, so that many of one sort cannot hide another."""
        sort = fault.severity, fault.layer
        count = self._counts[sort] = self._counts.get(sort, 0) + 1
        self.is_full |= count > MAX_FINDINGS and fault.severity == "error"
        if count <= MAX_FINDINGS + 1:
            self.faults.append(fault)
            self.faults_at.setdefault(fault.at, []).append(fault)
        if fault.severity == "error" and (subject := fault.missing or fault.element):
            self.mark_faulty(fault.at, subject)

    @property
    def is_full_of_x12_errors(self) -> bool:
        """Nothing more that is found could show in the report or the 997."""
        return self.is_full and self._counts.get(("error", "x12"), 0) > MAX_FINDINGS

    def release(self) -> None:
        """Undo the tree's cycles, so that it is freed at once and not by the garbage collector."""
        for node, instances in self.instances.items():
            if node.is_loop:
                for instance in instances:
                    instance.members.clear()

    def mark_faulty(self, instance: Instance, subject: str | Node) -> None:
        instance.faulty |= {subject}
        if isinstance(subject, Node):
            self.doubtful |= subject.family
        elif instance.node and instance.node not in self.doubtful:
            self.doubtful |= {instance.node}
        self.memo_is_stale = True

    def void(self, loop: Instance, member: Node) -> None:
        """The member should not be there at all, so whatever else the guide has against it is beside the point."""
        self.mark_faulty(loop, member)
        for segment in (inner for instance in loop.members[member] for inner in instance.walk()):
            segment.is_void = True
            for fault in self.faults_at.get(segment, ()):
                fault.is_withdrawn = fault.ack is None


Judge = Callable[[Instance, Run], Truth]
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
