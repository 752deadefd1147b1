"""Merge an old and a new part into one, with the differences marked.

Leave out what is marked "removed" and the new part is left. Leave out what is marked "added" and the old one is.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import groupby
from typing import TypeVar

from graybox_guides.documents.blocks import (
    Block,
    Blocks,
    Change,
    Group,
    ItemList,
    Paragraph,
    Part,
    Row,
    Run,
    Runs,
    Table,
    walk,
)

T = TypeVar("T", bound=Hashable)

_WORD = re.compile(r"\w+(?:[*'’/.-]+\w+)*|\s+|.")
_LEAST_LIKENESS = 0.4
"""Of two paragraphs that share less, one is struck out whole and the other added, which is easier to read."""
_MOST_COMPARISONS = 2_500
_MOST_WORDS = 2_000


def tracked_part(old: Part | None, new: Part | None) -> Part:
    """Its own title and blocks. Either side may be missing."""
    if old and new:
        return replace(new, title=_runs(old.title, new.title), blocks=_blocks(old.blocks, new.blocks))
    part = new or old
    assert part is not None
    change: Change = "added" if new else "removed"
    return replace(part, title=_all_runs(part.title, change), blocks=_all(part.blocks, change), change=change)


def _blocks(old: Blocks, new: Blocks) -> Blocks:
    merged: list[Block] = []
    for was, now in _aligned(old, new, _likeness):
        if was and now:
            merged.append(now if was == now else _block(was, now))
        else:
            merged += _all((now,), "added") if now else _all((was,), "removed") if was else ()
    return tuple(merged)


def _block(old: Block, new: Block) -> Block:
    match old, new:
        case Paragraph(), Paragraph():
            return replace(new, label=_runs(old.label, new.label), runs=_runs(old.runs, new.runs))
        case Group(), Group():
            return replace(new, blocks=_blocks(old.blocks, new.blocks))
        case ItemList(), ItemList():
            pairs = _aligned(old.items, new.items, lambda was, now: _shared(_words_in(was), _words_in(now)))
            return replace(new, items=tuple(item for was, now in pairs for item in _items(was or (), now or ())))
        case Table(), Table():
            rows = tuple(_row(was, now) for was, now in _aligned(old.rows, new.rows, _row_likeness))
            return replace(new, head=new.head and _row(old.head, new.head), rows=rows)
    raise TypeError("Only blocks of one kind are alike.")


def _items(old: Blocks, new: Blocks) -> tuple[Blocks, ...]:
    """An item's bullet belongs to its first paragraph. If that is not kept, the one item goes and the other comes."""
    merged = _blocks(old, new)
    return (_all(old, "removed"), _all(new, "added")) if old and new and merged[0].change else (merged,)


def _row(old: Row | None, new: Row | None) -> Row:
    if old and new:
        cells = tuple(map(_runs, old.cells, new.cells))
        return new if old == new else replace(new, cells=cells, detail=_blocks(old.detail, new.detail))
    row = new or old
    assert row is not None
    return _whole_row(row, "added" if new else "removed")


def _runs(old: Runs, new: Runs) -> Runs:
    """Word by word."""
    if old == new:
        return new
    was, now = _words(old), _words(new)
    if len(was) + len(now) > _MOST_WORDS:
        return (*_all_runs(old, "removed"), *_all_runs(new, "added"))
    words: list[Run] = []
    gone: list[Run] = []
    come: list[Run] = []
    for verb, start, end, new_start, new_end in SequenceMatcher(None, was, now, autojunk=False).get_opcodes():
        # A space that two changed words happen to share would cut one change into two.
        is_gap = bool(gone or come) and end < len(was) and all(word.text.isspace() for word in was[start:end])
        if verb == "equal" and not is_gap:
            words += [*gone, *come, *now[new_start:new_end]]
            gone, come = [], []
        else:
            gone += _all_runs(tuple(was[start:end]), "removed")
            come += _all_runs(tuple(now[new_start:new_end]), "added")
    return _joined([*words, *gone, *come])


def _words(runs: Runs) -> list[Run]:
    """A picture or a tag is one word."""
    return [
        replace(run, text=word)
        for run in runs
        for word in ([run.text] if run.picture or run.look in ("tag", "warning") else _WORD.findall(run.text))
    ]


def _joined(words: Sequence[Run]) -> Runs:
    alike = groupby(words, lambda word: object() if word.picture else replace(word, text=""))
    return tuple(replace(same[0], text="".join(w.text for w in same)) for same in (list(each) for _, each in alike))


def _aligned(
    old: Sequence[T], new: Sequence[T], likeness: Callable[[T, T], float]
) -> Iterator[tuple[T | None, T | None]]:
    """Each old item with the new one that it has become, and None opposite the rest. Both keep their order."""
    for verb, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        gone, come = old[start:end], new[new_start:new_end]
        yield from zip(gone, come, strict=True) if verb == "equal" else _paired(gone, come, likeness)


def _paired(
    gone: Sequence[T], come: Sequence[T], likeness: Callable[[T, T], float]
) -> Iterator[tuple[T | None, T | None]]:
    """The most alike are paired first, and then any that do not cross a pair already made."""
    is_few = len(gone) * len(come) <= _MOST_COMPARISONS
    scores = [(likeness(was, now), at, to) for at, was in enumerate(gone) for to, now in enumerate(come) if is_few]
    pairs: list[tuple[int, int]] = []
    for score, at, to in sorted(scores, key=lambda each: -each[0]):
        if score >= _LEAST_LIKENESS and all((at - other_at) * (to - other_to) > 0 for other_at, other_to in pairs):
            pairs.append((at, to))
    start = new_start = 0
    for at, to in [*sorted(pairs), (len(gone), len(come))]:
        yield from ((was, None) for was in gone[start:at])
        yield from ((None, now) for now in come[new_start:to])
        yield from zip(gone[at : at + 1], come[to : to + 1], strict=True)
        start, new_start = at + 1, to + 1


def _likeness(old: Block, new: Block) -> float:
    """Zero if the one cannot be edited into the other."""
    shared = _shared(_words_in((old,)), _words_in((new,)))
    match old, new:
        case Paragraph(), Paragraph() if (old.style, old.depth) == (new.style, new.depth):
            if "code" in old.style:  # a code that has become another is a code removed and a code added
                return float(old.label == new.label)
            is_same_thing = (old.anchor and old.anchor == new.anchor) or (old.label and old.label == new.label)
            return 1 if is_same_thing else shared
        case Group(), Group() if old.kind == new.kind:
            return _LEAST_LIKENESS + shared
        case ItemList(), ItemList() if old.start == new.start:
            return _LEAST_LIKENESS + shared
        case Table(), Table() if (old.kind, len(old.widths), not old.head) == (new.kind, len(new.widths), not new.head):
            return _LEAST_LIKENESS + shared
    return 0


def _row_likeness(old: Row, new: Row) -> float:
    if old.anchor or new.anchor:
        return float(old.anchor == new.anchor)
    return (old.cells[0] == new.cells[0]) * _LEAST_LIKENESS + _shared(_words_in((old,)), _words_in((new,)))


def _words_in(pieces: Sequence[Block | Row]) -> set[str]:
    return {word for piece in walk(pieces) if isinstance(piece, Run) for word in piece.text.split()}


def _shared(old: set[str], new: set[str]) -> float:
    return 2 * len(old & new) / (len(old) + len(new) or 1)


def _all(blocks: Blocks, change: Change) -> Blocks:
    return tuple(_whole(block, change) for block in blocks)


def _whole(block: Block, change: Change) -> Block:
    match block:
        case Paragraph():
            label, runs = _all_runs(block.label, change), _all_runs(block.runs, change)
            return replace(block, label=label, runs=runs, change=change)
        case Group():
            return replace(block, blocks=_all(block.blocks, change), change=change)
        case ItemList():
            return replace(block, items=tuple(_all(item, change) for item in block.items), change=change)
        case Table():
            rows = tuple(_whole_row(row, change) for row in block.rows)
            return replace(block, head=block.head and _whole_row(block.head, change), rows=rows, change=change)


def _whole_row(row: Row, change: Change) -> Row:
    cells = tuple(_all_runs(cell, change) for cell in row.cells)
    return replace(row, cells=cells, detail=_all(row.detail, change), change=change)


def _all_runs(runs: Runs, change: Change) -> Runs:
    return tuple(replace(run, change=change) for run in runs)
