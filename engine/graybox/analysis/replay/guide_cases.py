"""Replay what the two guides supply themselves: their examples and their generated samples."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from graybox.analysis.replay.pair import Pair
from graybox.analysis.replay.tally import Tally
from graybox.analysis.samples import generate
from graybox.catalog import Context
from graybox.evaluator import Validator
from graybox.x12 import Transaction, read


class _Input(NamedTuple):
    title: str
    edi: str
    context: Context
    request: str | None


def replay_examples(old: Validator, new: Validator) -> Tally:
    return _replay(old, new, [*_examples(new), *_examples(old)])


def replay_samples(old: Validator, new: Validator) -> Tally:
    """The old guide's samples show what a change does to yesterday's traffic, and the new guide's reach new rules."""
    return _replay(old, new, [*_samples(old, new), *_samples(new, old)])


def _examples(validator: Validator) -> Iterator[_Input]:
    examples = validator.guide.examples
    by_title = {example.title: example.edi for example in examples}
    for example in examples:
        yield _Input(f"Example: {example.title}", example.edi, example.context, by_title.get(example.answers or ""))


def _samples(validator: Validator, other: Validator) -> Iterator[_Input]:
    for sample in generate(validator, against=other.guide).samples:
        yield _Input(f"Sample: {sample.title}", sample.edi, sample.context, sample.request)


def _replay(old: Validator, new: Validator, inputs: Iterable[_Input]) -> Tally:
    """One that both guides have counts once."""
    tally, seen = Tally(), set()
    for title, edi, context, request in inputs:
        if (identity := (_bodies(edi), frozenset(context.items()), _bodies(request or ""))) not in seen:
            seen.add(identity)
            pair = Pair(old, new, context, request)
            for transaction in pair.transactions(edi):
                pair.judge(transaction, tally, title, is_alone=True)
    return tally


def _bodies(edi: str) -> tuple[str, ...]:
    """Without the envelopes, whose control numbers differ from one guide's samples to the other's."""
    return tuple(event.text for event in read(edi, {}) if isinstance(event, Transaction))
