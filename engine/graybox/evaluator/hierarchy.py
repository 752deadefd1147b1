"""Check the links between HL loops, which X12 sends side by side and numbers into a tree."""

from collections.abc import Iterable

from graybox.errors import listing
from graybox.evaluator.run import Run
from graybox.findings import Kind, quoted
from graybox.tree import Fault, Instance
from graybox.x12 import HIERARCHY, value_at

_NUMBER, _PARENT, _HAS_CHILDREN = HIERARCHY.number, HIERARCHY.parent, HIERARCHY.has_children


def check_hierarchy(segments: Iterable[Instance], run: Run) -> None:
    links = _Links(run)
    for at in segments:
        if at.values[0] == HIERARCHY.id and not run.is_full:
            links.add(at)
    links.check_child_codes()


class _Links:
    """One wrong number is one finding, though it also orphans the children and leaves a parent childless."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._levels: list[Instance] = []
        self._by_number: dict[str, Instance] = {}
        self._open: dict[Instance, None] = {}
        """The latest loop and its ancestors, from the top down. Only these can have more children."""
        self._parents: set[Instance] = set()
        self._is_in_doubt = run.transaction.is_cut

    def add(self, at: Instance) -> None:
        self._link(at, value_at(at.values, _PARENT))
        self._open[at] = None
        self._levels.append(at)
        number = value_at(at.values, _NUMBER)
        if _reference(_NUMBER) in at.faulty:
            self._is_in_doubt = True
        elif number and self._by_number.setdefault(number, at) is not at:
            self._report(at, _NUMBER, f"{quoted(number)} is already an earlier HL's number.", "Give each its own.")

    def _link(self, at: Instance, number: str) -> None:
        allowed, parent = at.node.parents if at.node else None, self._by_number.get(number)
        names = listing(node.label for node in allowed or ())
        if _reference(_PARENT) in at.faulty:
            self._is_in_doubt = True
        elif not number and allowed:
            self._report(at, _PARENT, "It is missing.", f"Send the number of its {names} loop.", Kind.MISSING)
        elif not number:
            self._open.clear()
        elif allowed == ():
            self._report(at, _PARENT, f"It holds {quoted(number)}.", "This level has no parent; leave it empty.")
        elif parent is None or parent not in self._open:
            if not self._is_in_doubt:
                found = f"The loop {quoted(number)} has ended." if parent else f"No earlier HL is {quoted(number)}."
                self._report(at, _PARENT, found, "Send each loop after its parent, or after that parent's other loops.")
        elif allowed and parent.node and parent.node not in allowed:
            found = f"{quoted(number)} is an {parent.node.label} loop."
            self._report(at, _PARENT, found, f"Its parent must be an {names} loop.")
        else:
            while next(reversed(self._open)) is not parent:
                self._open.popitem()
            self._parents.add(parent)

    def check_child_codes(self) -> None:
        for at in () if self._is_in_doubt else self._levels:
            code, is_parent = value_at(at.values, _HAS_CHILDREN), at in self._parents
            if code == "01"[not is_parent] and _reference(_HAS_CHILDREN) not in at.faulty:
                found = f"It is {quoted(code)}, but {'a' if is_parent else 'no'} later HL names this one as its parent."
                self._report(at, _HAS_CHILDREN, found, f"Send {int(is_parent)}.")

    def _report(self, at: Instance, position: int, found: str, expected: str, kind: Kind = Kind.RULE_BROKEN) -> None:
        self._is_in_doubt = True
        if at.node:
            reference, value = _reference(position), value_at(at.values, position) or None
            rule = f"{at.node.place}/{reference}:hierarchy"
            self._run.report(Fault(kind, rule, at, found, expected, reference, value))


def _reference(position: int) -> str:
    return f"{HIERARCHY.id}{position:02}"
