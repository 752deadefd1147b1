"""Something that can be judged at a segment of a draft, and made true or false by editing the draft."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from graybox.analysis.samples.draft import Draft, Ways
from graybox.evaluator import Truth, negate, settle
from graybox.tree import Instance

_MOST_AT_ONCE = 100
"""Each task of `in_turn` takes some of Python's stack."""


@dataclass(frozen=True)
class Goal:
    """`attempts` only guesses. `ways` keeps the guesses that work."""

    holds: Callable[[Draft, Instance], Truth]
    attempts: Callable[[Draft, Instance, bool], Ways]

    def ways(self, draft: Draft, at: Instance, want: bool) -> Ways:
        if self.holds(draft, at) is want:
            yield
            return
        if draft.is_spent:
            return
        mark = draft.mark
        for _ in self.attempts(draft, at, want):
            if self.holds(draft, at) is want:
                yield
            if draft.is_spent:
                break
        draft.back_to(mark)


def no_way(*_: object) -> Ways:
    yield from ()


def opposite(goal: Goal) -> Goal:
    return Goal(
        lambda draft, at: negate(goal.holds(draft, at)), lambda draft, at, want: goal.attempts(draft, at, not want)
    )


def all_of(*goals: Goal) -> Goal:
    """To make it false, the first is tried first."""
    return _junction(goals, decisive=False)


def any_of(*goals: Goal) -> Goal:
    return _junction(goals, decisive=True)


def _junction(goals: Sequence[Goal], decisive: bool) -> Goal:
    def attempts(draft: Draft, at: Instance, want: bool) -> Ways:
        if want is decisive:
            for goal in goals:
                yield from goal.ways(draft, at, want)
        else:
            yield from in_turn([partial(goal.ways, draft, at, want) for goal in goals])

    return Goal(lambda draft, at: settle((goal.holds(draft, at) for goal in goals), decisive), attempts)


def in_turn(tasks: Sequence[Callable[[], Ways]]) -> Ways:
    """Every way to do all the tasks, one after another."""
    if not tasks:
        yield
    elif len(tasks) <= _MOST_AT_ONCE:
        for _ in tasks[0]():
            yield from in_turn(tasks[1:])
