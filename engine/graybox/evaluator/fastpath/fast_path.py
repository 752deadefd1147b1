"""Judge transactions with as few closures as the rule_cache allow: for most, with none."""

from collections.abc import Callable
from weakref import WeakValueDictionary

from graybox.evaluator.describing import Describer, Verdict
from graybox.evaluator.fastpath.bounded_dict import BoundedDict
from graybox.evaluator.fastpath.comparisons import Comparison, Values, disagreeing
from graybox.evaluator.fastpath.layout import Layout
from graybox.evaluator.fastpath.matcher import Matcher
from graybox.evaluator.fastpath.outline import LONGEST_REMEMBERED
from graybox.evaluator.fastpath.partial_run import PartialRunner
from graybox.evaluator.fastpath.plan import Plan
from graybox.evaluator.fastpath.rule_cache import RuleCache
from graybox.evaluator.fastpath.segments import suits
from graybox.evaluator.fastpath.shapes import Shape
from graybox.evaluator.run import Run, Supplied
from graybox.findings import Unchecked
from graybox.model import Need
from graybox.x12 import Delimiters, Transaction

Pass = tuple[list[tuple[str, int]], tuple[Unchecked, ...], list[Comparison]]
"""The verdict on all transactions of one outline: where the keys are, what is unchecked, and what must still agree."""


class FastPath:
    """Serves the calls with one context, which supply the same kinds of thing.

    Threads can share it: whichever of them learns a thing, it is true.
    """

    def __init__(self, rule_cache: RuleCache, matcher: Matcher, describer: Describer) -> None:
        self._matcher, self._partial_runner, self._describer = matcher, PartialRunner(rule_cache, matcher), describer
        self._passes: BoundedDict[tuple[Shape, ...], Pass] = BoundedDict()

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
        examined = self._partial_runner.examine(transaction, supplied, sighting)
        return self._verdict(*examined) if examined else None

    def _verdict(self, run: Run, case: Plan, values: Values) -> Verdict:
        if case.keys is None:
            return self._describer.last_verdict(run)
        if case.unchecked is not None and len(shapes := case.outline.shapes) <= LONGEST_REMEMBERED:
            self._passes.keep(
                shapes, (case.keys, self._describer.unchecked_bits.entries(case.unchecked), case.comparisons)
            )
        return self._describer.last_verdict(run, {label: values[at] for label, at in case.keys})


FastPathMaker = Callable[[Delimiters, frozenset[Need]], FastPath | None]
"""Makes a fast path for calls that supply these kinds of thing. Delimiters that could be data get none."""


def fast_path_maker(layout: Layout, describer: Describer) -> FastPathMaker:
    matchers = WeakValueDictionary[Delimiters, Matcher]()

    def make(delimiters: Delimiters, supplied: frozenset[Need]) -> FastPath | None:
        if not suits(delimiters):
            return None
        matcher = matchers.get(delimiters) or Matcher(layout.root, delimiters, layout.wanted)
        return FastPath(RuleCache(layout, supplied), matchers.setdefault(delimiters, matcher), describer)

    return make
