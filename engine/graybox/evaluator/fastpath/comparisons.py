"""Check that values which must be unique, or the same throughout, are."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

from graybox.evaluator.fastpath.outline import Outline
from graybox.evaluator.fastpath.step_inputs import ComparedElement
from graybox.model import Node

Values = Sequence[str]


class Comparison(NamedTuple):
    """`pick` takes a column from the values captured, and it must have so many `distinct` ones."""

    node: Node
    pick: Callable[[Values], Values]
    distinct: int


def comparisons(columns: Iterable[ComparedElement], outline: Outline) -> list[Comparison]:
    found = []
    for node, element, is_unique, within in columns:
        if len(indexes := outline.indexes.get(node, ())) < 2:
            continue
        by_loop: dict[int, list[int | None]] = defaultdict(list)
        for index in indexes:
            by_loop[outline.ancestor(index, within)].append(outline.captured_at(index, element))
        for places in by_loop.values():
            if len(places) < 2:
                continue
            if None in places:  # some have no value that was captured, so it is for the evaluator to say
                found.append(Comparison(node, lambda _: (), 1))
            else:
                found.append(Comparison(node, itemgetter(*places), len(places) if is_unique else 1))
    return found


def disagreeing(wanted: Iterable[Comparison], values: Values) -> tuple[Node, ...]:
    nodes: tuple[Node, ...] = ()
    for node, pick, distinct in wanted:
        if len(set(pick(values))) != distinct:
            nodes += (node,)
    return nodes
