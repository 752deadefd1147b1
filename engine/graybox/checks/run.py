"""The state of judging one transaction: its tree, what the caller supplied, and what has been found."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from graybox.checks.tree import Instance
from graybox.checks.truth import Truth, Unknown
from graybox.findings import MAX_FINDINGS, AckCode, Kind, Severity
from graybox.guide.model import Node
from graybox.x12.envelopes import Transaction

T = TypeVar("T")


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


class Supplied(NamedTuple):
    """What the caller gave besides the transaction. `request` finds the root of the request that it answers."""

    context: Mapping[str, str | bool]
    processing_date: date | None
    request: "Callable[[Run], Instance | Unknown]"
    tables: "Mapping[str, Callable[[str], Sequence[Mapping[str, str]]]]" = MappingProxyType({})
    """For each, the rows with a key. Keys and cells are in capitals."""
    is_first_use: "Callable[[Transaction, str, str | None, str], bool] | None" = None
    """Of a value, given the transaction, the element and the party that uses it."""


@dataclass(slots=True)
class Run:
    root: Instance
    supplied: Supplied
    transaction: Transaction
    instances: dict[Node, list[Instance]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    faults_at: dict[Instance, list[Fault]] = field(default_factory=dict)
    unchecked: list[tuple[Instance, str, Unknown]] = field(default_factory=list)
    """Each with where the rule was judged."""
    strays: dict[Hashable, list[Fault]] = field(default_factory=dict)
    """Reported segments that may be a missing one in the wrong place or under the wrong qualifier."""
    memo: dict[Hashable, Any] = field(default_factory=dict)
    """Keeps whole-transaction conditions linear. Emptied between rules whenever something has become faulty."""
    memo_is_stale: bool = False

    def report(self, fault: Fault) -> None:
        if len(self.faults) <= MAX_FINDINGS:
            self.faults.append(fault)
            self.faults_at.setdefault(fault.at, []).append(fault)
        if fault.severity == "error" and (subject := fault.missing or fault.element):
            self.mark_faulty(fault.at, subject)

    def release(self) -> None:
        """Undo the tree's cycles, so that it is freed at once and not by the garbage collector."""
        for node, instances in self.instances.items():
            if node.is_loop:
                for instance in instances:
                    instance.members.clear()

    def mark_faulty(self, instance: Instance, subject: str | Node) -> None:
        instance.faulty |= {subject}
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
