"""Fill in what follows from a whole transaction: counts that the guide's rules define, and the links of HL loops."""

from collections import Counter

from graybox.model import Node
from graybox.records.problems import Source
from graybox.x12 import HIERARCHY

_NUMBER, _PARENT, _HAS_CHILDREN = HIERARCHY.number, HIERARCHY.parent, HIERARCHY.has_children


def fill_counts(segments: list[list[str]], sources: list[Source]) -> None:
    wanted = [
        (values, source, element)
        for values, source in zip(segments, sources, strict=True)
        for element in source.field.counts
        if not values[element.position]
    ]
    within: Counter[tuple[Source, Node]] = Counter()
    for source in sources if wanted else ():
        within.update((around, source.field.node) for around in source.ancestors())
    for values, source, element in wanted:
        outward = [source, *source.ancestors()]
        count = sum(within[outward[route.up], route.node] for route in element.counted)
        values[element.position] = element.format.write(count, values)


def fill_hierarchy(segments: list[list[str]], sources: list[Source]) -> None:
    """A loop without a number gets its place in the order, and one without a parent the latest that can be one."""
    levels = [(values, source.field) for values, source in zip(segments, sources, strict=True) if _is_level(values)]
    latest: dict[Node, tuple[int, str]] = {}
    for ordinal, (values, level) in enumerate(levels, start=1):
        values[_NUMBER] = values[_NUMBER] or str(ordinal)
        parents = [latest[node] for node in level.node.parents or () if node in latest and node is not level.node]
        if parents and not values[_PARENT]:
            values[_PARENT] = max(parents)[1]
        latest[level.node] = ordinal, values[_NUMBER]
    named = {values[_PARENT] for values, _ in levels}
    for values, level in levels:
        if any(one.position == _HAS_CHILDREN and one.is_required for one in level.elements):
            values[_HAS_CHILDREN] = values[_HAS_CHILDREN] or str(int(values[_NUMBER] in named))


def _is_level(values: list[str]) -> bool:
    return values[0] == HIERARCHY.id and len(values) > _PARENT
