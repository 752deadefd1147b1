"""A transaction under construction, with its context and request. Every edit can be taken back.

Its segments are the validator's own `Instance`s, so a compiled condition can judge a draft as it stands.
"""

from collections.abc import Callable, Iterator
from functools import cache

from graybox.analysis.samples.envelopes import COMPONENT, DELIMITERS, as_transaction
from graybox.evaluator import NEEDS_REQUEST, Run, Supplied, Unknown
from graybox.model import Guide, Node
from graybox.tree import Instance, value_reader

Ways = Iterator[None]
"""Each step leaves the draft edited in another way. To stop is to keep that one; to run out restores the draft."""

_EFFORT = 60
"""Edits that one search may try. Counting them, and not time, keeps the result the same on every machine."""

_reader = cache(value_reader)


class Draft:
    def __init__(self, guide: Guide, root: Instance, context: dict[str, str], request: Instance | None = None) -> None:
        self.guide, self.root, self.context, self.request = guide, root, context, request
        self.is_reckless = False
        """Whether a condition may be met by an unlisted code, or by leaving out a required element."""
        self._edits_left = _EFFORT
        self._undo: list[Callable[[], object]] = []

    def copy(self) -> "Draft":
        return Draft(self.guide, cloned(self.root), dict(self.context), self.request and cloned(self.request))

    def run(self, at: Instance) -> Run:
        """For judging a condition at that segment, which may be the request's."""
        root = at
        while root.parent:
            root = root.parent

        def find_request(_: Run) -> Instance | Unknown:
            if self.request is None or root is not self.root:
                return NEEDS_REQUEST
            self.request.clear_caches()
            return self.request

        return Run(root, given(self.guide, self.context, find_request), as_transaction("", self.guide.standard))

    @property
    def is_spent(self) -> bool:
        return self._edits_left <= 0

    def renew_effort(self) -> None:
        self._edits_left = _EFFORT

    @property
    def mark(self) -> int:
        return len(self._undo)

    def back_to(self, mark: int) -> None:
        while len(self._undo) > mark:
            self._undo.pop()()

    def writing(self, at: Instance, reference: str, value: str) -> Ways:
        mark = self.mark
        self.write(at, reference, value)
        yield
        self.back_to(mark)

    def removing(self, at: Instance) -> Ways:
        mark = self.mark
        self.remove(at)
        yield
        self.back_to(mark)

    def giving(self, key: str, value: str) -> Ways:
        mark, before = self.mark, self.context[key]
        self.context[key] = value
        self._note(lambda: self.context.update({key: before}))
        yield
        self.back_to(mark)

    def write(self, at: Instance, reference: str, value: str) -> None:
        before = at.values
        put(at, reference, value)
        self._note(lambda: setattr(at, "values", before))

    def add(self, segment: Instance, index: int | None = None) -> Instance:
        """Among its like, in the loop that it names as its parent."""
        siblings = siblings_of(segment)
        siblings.insert(len(siblings) if index is None else index, segment)
        self._note(lambda: siblings.remove(segment))
        return segment

    def remove(self, segment: Instance) -> None:
        if segment in (siblings := siblings_of(segment)):
            index = siblings.index(segment)
            del siblings[index]
            self._note(lambda: siblings.insert(index, segment))

    def _note(self, undo: Callable[[], object]) -> None:
        self._edits_left -= 1
        self._undo.append(undo)


def given(guide: Guide, context: dict[str, str], find_request: Callable[[Run], Instance | Unknown]) -> Supplied:
    """All that a sample comes with."""
    keys = guide.context_keys
    values = {name: value == "yes" if keys[name].yes_or_no else value for name, value in context.items()}
    return Supplied(values, None, find_request)


def read(at: Instance, reference: str) -> str:
    return _reader(reference)(at)


def put(at: Instance, reference: str, value: str) -> None:
    """Gives the segment a new list of values, since its copies share the old one."""
    whole, _, component = reference.partition("-")
    if component:
        parts = _with(read(at, whole).split(COMPONENT), int(component) - 1, value)
        value = COMPONENT.join(parts).rstrip(COMPONENT)
    at.values = _with(at.values, int(whole[-2:]), value)


def _with(values: list[str], index: int, value: str) -> list[str]:
    padded = values + [""] * (index + 1 - len(values))
    padded[index] = value
    return padded


def node_of(at: Instance) -> Node:
    assert at.node is not None
    return at.node


def siblings_of(at: Instance) -> list[Instance]:
    assert at.parent is not None
    return at.parent.members.setdefault(node_of(at), [])


def is_attached(at: Instance) -> bool:
    return at.parent is None or (at in siblings_of(at) and is_attached(at.parent))


def has_room(loop: Instance, node: Node) -> bool:
    return node.max_use is None or len(loop.members.get(node, ())) < node.max_use


def cloned(at: Instance, parent: Instance | None = None) -> Instance:
    twin = Instance(at.node, at.values, at.position, parent, DELIMITERS)
    twin.members = {node: [cloned(member, twin) for member in members] for node, members in at.members.items()}
    return twin


def in_order(root: Instance) -> list[Instance]:
    """The segments as X12 orders them. Also sets their positions and ordinals."""
    segments: list[Instance] = []

    def visit(loop: Instance) -> None:
        node = node_of(loop)
        sent = (member for member in node.members if loop.members.get(member))
        for member in sorted(sent, key=lambda member: node.slot.members.index(member.slot)):
            for ordinal, segment in enumerate(loop.members[member], start=1):
                segments.append(segment)
                segment.position, segment.ordinal = len(segments), ordinal
                if segment.members:
                    visit(segment)

    visit(root)
    return segments
