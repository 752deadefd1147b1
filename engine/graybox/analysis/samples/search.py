"""Find the best draft in which a goal holds, starting from drafts that are known to be sound."""

from collections.abc import Iterable, Iterator, Mapping
from heapq import merge
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from graybox.analysis.samples.draft import Draft
from graybox.analysis.samples.goals import Goal
from graybox.analysis.samples.repair import FLAWLESS, Flaws, Invariant, Repairer, keeps
from graybox.model import Hop, Scope
from graybox.tree import Instance

_PATIENCE = 4


class Found(NamedTuple):
    """`at` is the segment where the goal holds."""

    draft: Draft
    at: Instance
    flaws: Flaws


class Target(NamedTuple):
    """That `goal` holds at some segment of `scope`, in that context. `rule` is the one that it is meant to break."""

    goal: Goal
    scope: Scope
    context: Mapping[str, str]
    rule: str | None = None

    def invariants(self, draft: Draft, at: Instance) -> list[Invariant]:
        return [keeps(draft, self.goal, at), lambda: self.context.items() <= draft.context.items()]


def search(
    repairer: Repairer, target: Target, starts: Iterable[Draft], ways: int, good_enough: Flaws = FLAWLESS
) -> Found | None:
    """Tries that many ways from each start, and gives up once several in a row bring nothing better."""
    best, in_vain = None, 0
    for draft, at in _steered(repairer, target, list(starts), ways):
        found = Found(draft, at, repairer.repair(draft, target.invariants(draft, at), target.rule))
        if found.flaws <= good_enough:
            return found
        best, in_vain = (found, 0) if best is None or found.flaws < best.flaws else (best, in_vain + 1)
        if in_vain >= _PATIENCE * (2 if best.flaws.misses_its_rule else 1):
            break
    return best


def _steered(repairer: Repairer, target: Target, starts: list[Draft], ways: int) -> Iterator[tuple[Draft, Instance]]:
    """First from the first start, then by how few edits it takes. Reckless edits come only after careful ones."""

    def from_start(start: Draft, is_reckless: bool) -> Iterator[tuple[int, Draft, Instance]]:
        for skipped in range(ways):
            draft = start.copy()
            draft.context.update(target.context)
            draft.is_reckless = is_reckless
            if (at := _steer(repairer, target, draft, skipped)) is None:
                return
            draft.is_reckless = False
            yield draft.mark + skipped, draft, at

    careful, reckless = from_start(starts[0], False), from_start(starts[0], True)
    if first := next(careful, None) or next(reckless, None):
        yield first[1:]
    later = merge(careful, *(from_start(start, False) for start in starts[1:]), key=itemgetter(0))
    for _, draft, at in chain(islice(later, _PATIENCE), reckless, later):
        yield draft, at


def _steer(repairer: Repairer, target: Target, draft: Draft, skipped: int) -> Instance | None:
    hops = [Hop(node) for node in target.scope.chain[1:]]
    for at in repairer.condition_goals.follower.down(draft, draft.root, hops):
        for _ in target.goal.ways(draft, at, True):
            if target.context.items() <= draft.context.items() and (skipped := skipped - 1) < 0:
                return at
    return None
