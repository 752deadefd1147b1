"""One transaction's segments, arranged in the guide's loops."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from graybox.language import ELEMENT_REFERENCE
from graybox.model import Node
from graybox.x12 import Delimiters

T = TypeVar("T")

_NOTHING: frozenset[Any] = frozenset()


class Instance:
    """A segment that was sent; for a loop, with its members. `node` is None if the guide has no place for it."""

    __slots__ = (
        "_cache", "delimiters", "faulty", "is_void", "members", "node", "ordinal", "overused", "parent", "position",
        "values",
    )  # fmt: skip

    def __init__(
        self, node: Node | None, values: list[str], position: int, parent: "Instance | None", delimiters: Delimiters
    ) -> None:
        self.node = node
        self.values = values
        self.position = position
        self.parent = parent
        self.delimiters = delimiters
        self.ordinal = 1
        self.members: dict[Node, list[Instance]] = {}
        self.faulty: frozenset[str | Node] = _NOTHING
        """Elements, and members, on which an error has been reported."""
        self.overused: frozenset[Node] = _NOTHING
        """Members that were sent too often. `members` holds only as many as are allowed."""
        self.is_void = False
        """The segment should not be here at all, so nothing more is said about it."""
        self._cache: dict[object, Any] | None = None

    def cached(self, key: object, compute: Callable[..., T], *arguments: object) -> T:
        """Only for a request's tree, which no longer changes and which many responses may read."""
        if self._cache is None:
            self._cache = {}
        if key not in self._cache:
            self._cache[key] = compute(*arguments)
        result: T = self._cache[key]
        return result

    def clear_caches(self) -> None:
        """For a request that has been edited after all."""
        for instance in self.walk():
            instance._cache = None

    def above(self, levels: int) -> "Instance":
        instance = self
        while levels and instance.parent:
            instance, levels = instance.parent, levels - 1
        return instance

    def walk(self) -> "Iterator[Instance]":
        yield self
        for members in self.members.values():
            for member in members:
                yield from member.walk()


def value_reader(reference: str) -> Callable[[Instance], str]:
    """Reads an element, such as REF02, or a component, such as REF04-01. An absent one is empty.

    The values of one that repeats come with the repetition separator between them.
    """
    parts = ELEMENT_REFERENCE.fullmatch(reference)
    assert parts is not None
    position, component = int(parts[2]), int(parts[3] or 0)

    def element(instance: Instance) -> str:
        values = instance.values
        return values[position] if position < len(values) else ""

    def part(instance: Instance) -> str:
        marks, whole = instance.delimiters, element(instance)
        if marks.repetition and marks.repetition in whole:
            return marks.repetition.join(filter(None, (component_of(each, marks) for each in marks.repetitions(whole))))
        return component_of(whole, marks)

    def component_of(whole: str, marks: Delimiters) -> str:
        components = marks.components(whole)
        return components[component - 1] if component <= len(components) else ""

    return part if component else element
