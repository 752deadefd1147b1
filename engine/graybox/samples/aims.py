"""Something that can be judged at a segment of a draft, and made true or false by editing the draft."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from graybox.checks.tree import Instance
from graybox.checks.truth import Truth, negate, settle
from graybox.samples.draft import Draft, Ways

_MOST_AT_ONCE = 100
"""Each task of `in_turn` takes some of Python's stack."""


@dataclass(frozen=True)
class Aim:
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


def opposite(aim: Aim) -> Aim:
    return Aim(
        lambda draft, at: negate(aim.holds(draft, at)), lambda draft, at, want: aim.attempts(draft, at, not want)
    )


def all_of(*aims: Aim) -> Aim:
    """To make it false, the first is tried first."""
    return _junction(aims, decisive=False)


def any_of(*aims: Aim) -> Aim:
    return _junction(aims, decisive=True)


def _junction(aims: Sequence[Aim], decisive: bool) -> Aim:
    def attempts(draft: Draft, at: Instance, want: bool) -> Ways:
        if want is decisive:
            for aim in aims:
                yield from aim.ways(draft, at, want)
        else:
            yield from in_turn([partial(aim.ways, draft, at, want) for aim in aims])

    return Aim(lambda draft, at: settle((aim.holds(draft, at) for aim in aims), decisive), attempts)


def in_turn(tasks: Sequence[Callable[[], Ways]]) -> Ways:
    """Every way to do all the tasks, one after another."""
    if not tasks:
        yield
    elif len(tasks) <= _MOST_AT_ONCE:
        for _ in tasks[0]():
            yield from in_turn(tasks[1:])
