"""A whole transaction as a tree, with the faults that have been found in it."""

from collections.abc import Hashable

from graybox.findings import MAX_FINDINGS, Layer, Severity
from graybox.model import Node
from graybox.tree.fault import Fault
from graybox.tree.instance import Instance
from graybox.x12 import Transaction

MAX_COUNTED = 100_000
"""Faults past the cap on findings that are still counted, so that a report can say how often one repeats."""


class Tree:
    """It starts with its root alone. `place` fills it."""

    __slots__ = (
        "_counts",
        "_left_out",
        "_room_to_count",
        "doubtful",
        "faults",
        "faults_at",
        "has_new_faults",
        "instances",
        "is_full",
        "root",
        "strays",
        "transaction",
    )  # fmt: skip

    def __init__(self, root: Instance, transaction: Transaction) -> None:
        self.root, self.transaction = root, transaction
        self.instances: dict[Node, list[Instance]] = {root.node: [root]} if root.node else {}
        self.faults: list[Fault] = []
        self.faults_at: dict[Instance, list[Fault]] = {}
        self._counts: dict[tuple[Severity, Layer], int] = {}
        self._left_out: dict[Hashable, int] = {}
        self._room_to_count = MAX_COUNTED
        self.is_full = False
        """There are more errors than a report shows, so the guide's rules need not be judged any further."""
        self.doubtful: frozenset[Node] = frozenset()
        """The nodes that have an instance in which something is marked as faulty."""
        self.strays: dict[Hashable, list[Fault]] = {}
        """Reported segments that may be a missing one in the wrong place or under the wrong qualifier."""
        self.has_new_faults = False
        """Set whenever something is marked as faulty, for whoever caches what was read from the tree."""

    def report(self, fault: Fault) -> None:
        """Each severity of each layer has its own room, so that many of one sort cannot hide another."""
        sort = fault.severity, fault.layer
        count = self._counts[sort] = self._counts.get(sort, 0) + 1
        self.is_full |= count > MAX_FINDINGS and fault.severity == "error"
        if count <= MAX_FINDINGS + 1:
            self.faults.append(fault)
            self.faults_at.setdefault(fault.at, []).append(fault)
        else:
            like = _likeness(fault)
            self._left_out[like] = self._left_out.get(like, 0) + 1
            self._room_to_count -= 1
        if fault.severity == "error" and (subject := fault.missing or fault.element):
            self.mark_faulty(fault.at, subject)

    @property
    def is_done_counting(self) -> bool:
        """A check that is under way when the tree fills goes on until then."""
        return self._room_to_count <= 0

    def left_out(self, faults: list[Fault]) -> dict[int, int]:
        """By the index of the first of its like: how many more there were than the tree keeps."""
        if not self._left_out or (self.is_full and self.is_done_counting):
            return {}
        firsts = {_likeness(fault): index for index, fault in reversed(list(enumerate(faults)))}
        return {firsts[like]: count for like, count in self._left_out.items() if like in firsts}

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
        self.has_new_faults = True

    def mark_overused(self, loop: Instance, member: Node) -> None:
        """The member was sent too often, so a rule about all of them would see only some."""
        loop.overused |= {member}
        self.doubtful |= member.family

    def void(self, loop: Instance, member: Node) -> None:
        """The member should not be there at all, so whatever else the guide has against it is beside the point."""
        self.mark_faulty(loop, member)
        for segment in (inner for instance in loop.members[member] for inner in instance.walk()):
            segment.is_void = True
            for fault in self.faults_at.get(segment, ()):
                fault.is_withdrawn = fault.ack is None


def _likeness(fault: Fault) -> Hashable:
    return fault.rule, fault.kind, fault.severity, fault.missing or fault.at.node, fault.element
