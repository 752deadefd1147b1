"""Give the cached verdict on shapes that have cached before, and otherwise run the rules that may fail."""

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
from graybox.evaluator.keys import numbered_keys
from graybox.evaluator.run import Run, Supplied
from graybox.findings import Unchecked
from graybox.model import Need
from graybox.x12 import Delimiters, Transaction

CachedVerdict = tuple[list[tuple[str, int]], tuple[Unchecked, ...], list[Comparison]]
"""The verdict on all transactions of one outline: where the keys are, what is unchecked, and what must still agree."""


class FastPath:
    """Serves the calls with one context, which supply the same kinds of thing.

    Threads can share it: what one of them caches is true for all.
    """

    def __init__(self, rule_cache: RuleCache, matcher: Matcher, describer: Describer) -> None:
        self._matcher, self._partial_runner, self._describer = matcher, PartialRunner(rule_cache, matcher), describer
        self._verdicts: BoundedDict[tuple[Shape, ...], CachedVerdict] = BoundedDict()

    def verdict(self, transaction: Transaction, supplied: Supplied) -> Verdict | None:
        """None if the transaction is left to the evaluator alone."""
        scan = self._matcher.of_text(transaction.text)
        if scan and (cached := self._verdicts.get(scan[0])) and not transaction.faults:
            (keys_at, unchecked, comparisons), values = cached, scan[1]
            if not (comparisons and disagreeing(comparisons, values)):
                return numbered_keys(keys_at, values), (), unchecked
        partial = self._partial_runner.examine(transaction, supplied, scan)
        return self._verdict(*partial) if partial else None

    def _verdict(self, run: Run, plan: Plan, values: Values) -> Verdict:
        if plan.keys is None:
            return self._describer.last_verdict(run)
        if plan.unchecked is not None and len(shapes := plan.outline.shapes) <= LONGEST_REMEMBERED:
            self._verdicts.keep(
                shapes, (plan.keys, self._describer.unchecked_bits.entries(plan.unchecked), plan.comparisons)
            )
        return self._describer.last_verdict(run, numbered_keys(plan.keys, values))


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
