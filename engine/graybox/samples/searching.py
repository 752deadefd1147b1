"""Find the best draft in which an aim holds, starting from drafts that are known to be sound."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from graybox.checks.tree import Instance
from graybox.guide.scope import Scope, Step
from graybox.samples.aims import Aim
from graybox.samples.draft import Draft
from graybox.samples.repairing import FLAWLESS, Flaws, Goal, Repairer, keeps


class Found(NamedTuple):
    """`at` is the segment where the aim holds."""

    draft: Draft
    at: Instance
    flaws: Flaws


class Quest(NamedTuple):
    """That `aim` holds at some segment of `scope`, in that context. `rule` is the one that it is meant to break."""

    aim: Aim
    scope: Scope
    context: Mapping[str, str]
    rule: str | None = None

    def goals(self, draft: Draft, at: Instance) -> list[Goal]:
        return [keeps(draft, self.aim, at), lambda: self.context.items() <= draft.context.items()]


def search(
    repairer: Repairer, quest: Quest, starts: Iterable[Draft], ways: int, good_enough: Flaws = FLAWLESS
) -> Found | None:
    """Tries that many ways from each start."""
    best = None
    for start in starts:
        for skipped in range(ways):
            draft = start.copy()
            draft.context.update(quest.context)
            if (at := _steer(repairer, quest, draft, skipped)) is None:
                break
            found = Found(draft, at, repairer.repair(draft, quest.goals(draft, at), quest.rule))
            if found.flaws <= good_enough:
                return found
            best = found if best is None or found.flaws < best.flaws else best
    return best


def _steer(repairer: Repairer, quest: Quest, draft: Draft, skipped: int) -> Instance | None:
    steps = [Step(node) for node in quest.scope.chain[1:]]
    for at in repairer.steering.reacher.down(draft, draft.root, steps):
        for _ in quest.aim.ways(draft, at, True):
            if quest.context.items() <= draft.context.items() and (skipped := skipped - 1) < 0:
                return at
    return None
