"""Judge transactions with as few closures as the lessons allow: for most, with none."""

from collections.abc import Callable
from weakref import WeakValueDictionary

from graybox.checks.describing import Describer, Verdict
from graybox.checks.gate.bounded import Bounded
from graybox.checks.gate.case import Case
from graybox.checks.gate.columns import Comparison, Values, disagreeing
from graybox.checks.gate.examining import Examiner
from graybox.checks.gate.layout import Layout
from graybox.checks.gate.lessons import Lessons
from graybox.checks.gate.matcher import Matcher
from graybox.checks.gate.outline import LONGEST_REMEMBERED
from graybox.checks.gate.segments import suits
from graybox.checks.gate.shapes import Shape
from graybox.checks.run import Run, Supplied
from graybox.findings import Unchecked
from graybox.guide.expressions import Need
from graybox.x12.delimiters import Delimiters
from graybox.x12.envelopes import Transaction

Pass = tuple[list[tuple[str, int]], tuple[Unchecked, ...], list[Comparison]]
"""The verdict on all transactions of one outline: where the keys are, what is unchecked, and what must still agree."""


class Gate:
    """Serves the calls with one context, which supply the same kinds of thing.

    Threads can share it: whichever of them learns a thing, it is true.
    """

    def __init__(self, lessons: Lessons, matcher: Matcher, describer: Describer) -> None:
        self._matcher, self._examiner, self._describer = matcher, Examiner(lessons, matcher), describer
        self._passes: Bounded[tuple[Shape, ...], Pass] = Bounded()

    def verdict(self, transaction: Transaction, supplied: Supplied) -> Verdict | None:
        """None if the transaction is left to the closures alone."""
        sighting = self._matcher.of_text(transaction.text)
        if sighting and (passed := self._passes.get(sighting[0])) and not transaction.faults:
            (keys_at, unchecked, comparisons), values = passed, sighting[1]
            if not (comparisons and disagreeing(comparisons, values)):
                keys = {}
                for label, at in keys_at:
                    keys[label] = values[at]
                return keys, (), unchecked
        examined = self._examiner.examine(transaction, supplied, sighting)
        return self._verdict(*examined) if examined else None

    def _verdict(self, run: Run, case: Case, values: Values) -> Verdict:
        if case.keys is None:
            return self._describer.last_verdict(run)
        if case.unchecked is not None and len(shapes := case.outline.shapes) <= LONGEST_REMEMBERED:
            self._passes.keep(
                shapes, (case.keys, self._describer.unchecked_bits.entries(case.unchecked), case.comparisons)
            )
        return self._describer.last_verdict(run, {label: values[at] for label, at in case.keys})


GateMaker = Callable[[Delimiters, frozenset[Need]], Gate | None]
"""Makes a gate for calls that supply these kinds of thing. Delimiters that could be data get none."""


def gate_maker(layout: Layout, describer: Describer) -> GateMaker:
    matchers = WeakValueDictionary[Delimiters, Matcher]()

    def make(delimiters: Delimiters, supplied: frozenset[Need]) -> Gate | None:
        if not suits(delimiters):
            return None
        matcher = matchers.get(delimiters) or Matcher(layout.root, delimiters, layout.wanted)
        return Gate(Lessons(layout, supplied), matchers.setdefault(delimiters, matcher), describer)

    return make
