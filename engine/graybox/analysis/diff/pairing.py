"""Decide which thing in the old guide is which in the new."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

T = TypeVar("T")


def paired(old: Iterable[T], new: Iterable[T], *keys: Callable[[T], Hashable]) -> list[tuple[T | None, T | None]]:
    """Each key in turn pairs what is still single; a key of None pairs nothing.

    The result is in the new order, with whatever was removed after the thing that it used to follow.
    """
    olds, news = list(old), list(new)
    partners: dict[int, int] = {}
    for key in keys:
        taken = set(partners.values())
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for index, item in enumerate(olds):
            if index not in taken and (value := key(item)) is not None:
                waiting[value].append(index)
        for index, item in enumerate(news):
            if index not in partners and (candidates := waiting.get(key(item))):
                partners[index] = candidates.popleft()

    removed_after: dict[int | None, list[tuple[T | None, T | None]]] = defaultdict(list)
    taken, previous = set(partners.values()), None
    for index, item in enumerate(olds):
        if index in taken:
            previous = index
        else:
            removed_after[previous].append((item, None))
    pairs = removed_after[None]
    for index, item in enumerate(news):
        pairs += (
            [(olds[partners[index]], item), *removed_after[partners[index]]] if index in partners else [(None, item)]
        )
    return pairs
