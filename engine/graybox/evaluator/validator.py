"""A compiled guide."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING

from graybox.evaluator.assertions import assertion_steps
from graybox.evaluator.conditions import ConditionCompiler, PluginFunction
from graybox.evaluator.describing import Describer, Verdict
from graybox.evaluator.fastpath.bounded_dict import BoundedDict
from graybox.evaluator.hierarchy import check_hierarchy
from graybox.evaluator.requests import Matching
from graybox.evaluator.run import NOTHING_SUPPLIED, Run, Supplied, arranged, arranged_request
from graybox.evaluator.steps import RuleStep, in_order
from graybox.evaluator.syntax import check_syntax, mark_envelope_faults
from graybox.evaluator.tables import table_steps
from graybox.evaluator.usage import usage_steps
from graybox.model import Guide, Scope
from graybox.tree import Instance
from graybox.x12 import HIERARCHY, Transaction

if TYPE_CHECKING:
    from graybox.evaluator.fastpath.fast_path import FastPath, FastPathMaker

WARM_UP = 20_000
"""Characters that a validator judges in one context before it builds a fast path, which would slow a few calls down.

Each further one waits longer than the last, so that building them never costs much beside the judging itself.
"""
_MOST_FAST_PATHS = 32


class Validator:
    """Threads can share it: all that changes after it is built are caches."""

    def __init__(self, guide: Guide, functions: Mapping[str, PluginFunction]) -> None:
        self.guide = guide
        root, self.compiler = Scope.of(guide), ConditionCompiler(functions)
        self._steps = in_order(_steps(root, self.compiler), root)
        self.matching = Matching(guide, partial(arranged_request, guide))
        self.describer = Describer(guide)
        self._has_hierarchy = any(node.id == HIERARCHY.id for node in guide.root.walk())
        self._fast_paths: dict[Hashable, FastPath | None] = {}
        self._characters_judged: BoundedDict[Hashable, int] = BoundedDict()

    def arrange(self, transaction: Transaction) -> list[Instance]:
        """Each segment in order, with its place in the guide."""
        return arranged(self.guide, transaction, NOTHING_SUPPLIED)[1]

    def fast_path(self, transaction: Transaction, supplied: Supplied) -> "FastPath | None":
        """For this transaction and others with its delimiters, once a fast path is worth making."""
        if self._has_hierarchy:  # the fast path knows nothing of the links between HL loops
            return None
        calls = (transaction.delimiters, frozenset(supplied.context.items()), supplied.kinds)
        if (fast_path := self._fast_paths.get(calls)) or calls in self._fast_paths:
            return fast_path
        judged = self._characters_judged.keep(calls, self._characters_judged.get(calls, 0) + len(transaction.text))
        if judged < WARM_UP * (1 + len(self._fast_paths)) ** 2:
            return None
        if (
            len(self._fast_paths) >= _MOST_FAST_PATHS
        ):  # the traffic has moved on, so every context starts to earn one afresh
            self._fast_paths, self._characters_judged = {}, BoundedDict()
        return self._fast_paths.setdefault(calls, self._make_fast_path(transaction.delimiters, supplied.kinds))

    def validate(self, transaction: Transaction, supplied: Supplied) -> Verdict:
        """Without the fast path."""
        return self.describer.last_verdict(self.run(transaction, supplied)[0])

    def run(self, transaction: Transaction, supplied: Supplied) -> tuple[Run, list[Instance]]:
        """Put the transaction through every step. Also gives its segments, in order."""
        run, segments = arranged(self.guide, transaction, supplied)
        mark_envelope_faults(segments[0], segments[-1], run)
        check_syntax(self.guide, segments, run)
        if self._has_hierarchy:
            check_hierarchy(segments, run)
        for step in self._steps:
            if step.node in run.instances:
                step.run_on(run.instances[step.node], run)
        return run, segments

    @cached_property
    def _make_fast_path(self) -> "FastPathMaker":
        from graybox.evaluator.fastpath.fast_path import (
            fast_path_maker,  # a process that judges one transaction never needs it
        )
        from graybox.evaluator.fastpath.layout import Layout

        return fast_path_maker(Layout(Scope.of(self.guide), self._steps, self.describer.unchecked_bits), self.describer)


def _steps(root: Scope, compiler: ConditionCompiler) -> Iterator[RuleStep]:
    """For any one place: usage, then its table, then its other rules. `in_order` keeps that order."""
    places = list(root.places())
    for place in places:
        for rule in place.rules:
            yield from usage_steps(rule, place, compiler)
    for scope in root.walk():
        yield from table_steps(scope, compiler)
    for place in places:
        for rule in place.rules:
            yield from assertion_steps(rule, place, compiler)
