"""Checks of the rules that state what must hold, as opposed to what must be sent."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from graybox.checks.conditions import ConditionCompiler
from graybox.checks.operands import Place, descend
from graybox.checks.run import Fault, Run
from graybox.checks.steps import Check, Step
from graybox.checks.tree import Instance, value_reader
from graybox.checks.truth import Truth, Unknown
from graybox.checks.usage import report_missing
from graybox.findings import Kind, quoted
from graybox.guide.model import Rule
from graybox.guide.scope import Route, Scope
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.x12.standard import SyntaxNote


def assertion_steps(rule: Rule, scope: Scope, compiler: ConditionCompiler) -> Iterator[Step]:
    compiler.operands.reads = set()
    match rule.statement.requirement:
        case s.Usage():
            return
        case s.EveryElement(condition):
            yield from _Reporter(rule, scope, compiler).every_element(condition)
        case s.Syntax(code):
            yield _Reporter(rule, scope, compiler).syntax_note(code)
        case condition:
            yield _Assertion(rule, scope, compiler, condition).step()


class _Reporter:
    def __init__(self, rule: Rule, scope: Scope, compiler: ConditionCompiler) -> None:
        self._rule = rule
        self._scope = scope
        self._compiler = compiler
        self._applies = compiler.compile(rule.guard, scope)

    def _is_broken(self, holds: bool | Unknown, at: Instance, run: Run, applies: Truth | None = None) -> bool:
        """For a requirement that is not known to hold."""
        applies = self._applies(at, run) if applies is None else applies
        if applies is False:
            return False
        for truth in (applies, holds):
            if isinstance(truth, Unknown):
                run.unchecked.append((at, self._rule.id, truth))
        return applies is True and holds is False

    @cached_property
    def _sentence(self) -> str:
        return self._scope.sentence(self._rule)

    def _fault(self, at: Instance, found: str, element: str | None = None, value: str = "") -> Fault:
        statement = self._rule.statement
        return Fault(
            Kind.RULE_BROKEN,
            self._rule.id,
            at,
            found,
            self._sentence,
            element,
            value or None,
            severity="warning" if statement.is_warning else "error",
            reject_code=statement.reject_code.text if statement.reject_code else None,
        )

    def _step(self, scope: Scope, check: Check, settles: Place, reads: Iterable[Place]) -> Step:
        return Step(scope, check, settles, reads, rule=self._rule, silences_nothing=self._rule.statement.is_warning)

    def every_element(self, condition: c.Condition) -> Iterator[Step]:
        value_tests = self._compiler.value_tests
        test, reads = value_tests.condition(condition), frozenset(self._compiler.operands.reads)
        for inner in self._scope.walk():

            def check(at: Instance, run: Run, up: int = len(inner.chain) - len(self._scope.chain)) -> None:
                for position, value in enumerate(at.values):
                    if position and value and (holds := test(value)) is not True:
                        reference = f"{at.values[0]}{position:02}"
                        if reference not in at.faulty and self._is_broken(holds, at.above(up), run):
                            run.report(self._fault(at, value_tests.describe(condition, value), reference, value))

            yield self._step(inner, check, (inner.node, None), reads)

    def syntax_note(self, code: str) -> Step:
        note, node = SyntaxNote.parse(code), self._scope.node
        assert note is not None
        references = {position: f"{node.id}{position:02}" for position in note.positions}

        def check(at: Instance, run: Run) -> None:
            offender = note.offender(at.values)
            if offender and at.faulty.isdisjoint(references.values()) and self._is_broken(False, at, run):
                value = value_reader(references[offender])(at)
                run.report(self._fault(at, "It was sent." if value else "It is missing.", references[offender], value))

        reads = self._compiler.operands.reads | {(node, reference) for reference in references.values()}
        last = references[note.positions[-1]]
        return self._step(self._scope, check, (node, last), reads)


class _Assertion(_Reporter):
    """A finding goes on the rule's element, or else on the one thing that its requirement starts by naming."""

    def __init__(self, rule: Rule, scope: Scope, compiler: ConditionCompiler, condition: c.Condition) -> None:
        super().__init__(rule, scope, compiler)
        self._condition = condition
        self._holds = compiler.compile(condition, scope)
        self._reads = frozenset(compiler.operands.reads)
        self._focus = _focus(condition, scope)
        self._read = value_reader(self._focus.element) if self._focus.element else None
        tests = [leaf for leaf in c.leaves(condition) if isinstance(leaf, c.Test)]
        self._needs_value = self._read is not None and (
            scope.element is not None
            or all(test.subject == tests[0].subject and test.predicate != c.Sent() for test in tests)
        )
        first = next(c.leaves(condition))
        comparison = first.predicate if isinstance(first, c.Test) and first is condition else None
        # What a table holds is not for the sender's eyes, since a finding may be sent back.
        is_comparison = isinstance(comparison, c.Compare) and not (
            isinstance(comparison.other, c.Number) or c.lookup_in(comparison.other)
        )
        self._other = (
            compiler.operands.values(comparison.other, scope)
            if is_comparison and isinstance(comparison, c.Compare)
            else None
        )

    def step(self) -> Step:
        focus = self._focus
        silences_nothing = self._rule.statement.is_warning or not (focus.element or focus.down)
        settles = (focus.target.node, focus.element)
        return Step(self._scope, self._check, settles, self._reads, rule=self._rule, silences_nothing=silences_nothing)

    def _check(self, at: Instance, run: Run) -> None:
        # The guard comes first: it often rules the rest out, and to ask whether a value was used is to record its use.
        if (applies := self._applies(at, run)) is False:
            return
        focus = self._focus
        target = next(iter(descend(at.above(focus.up), focus.down).found), None) if focus.up or focus.down else at
        value = self._read(target) if self._read and target else ""
        if (self._needs_value and not value) or (target and focus.element in target.faulty):
            return
        if (holds := self._holds(at, run)) is True or not self._is_broken(holds, at, run, applies):
            return
        if target is None:
            self._report_absence(at.above(focus.up), run)
        elif focus.element:
            fault = self._fault(target, self._found(value, at, run), focus.element, value)
            fault.expected += self._compiler.value_tests.choices(self._condition)
            run.report(fault)
        elif not self._is_repeat(target, run):
            run.report(self._fault(target, "It breaks a rule."))

    def _is_repeat(self, target: Instance, run: Run) -> bool:
        """A rule under a repeating segment, but about the loop around it, would fail on each of them."""
        key = (self._rule, target if target.node and target.node.is_loop else target.parent)
        is_repeat = key in run.memo
        run.memo[key] = True
        return is_repeat

    def _report_absence(self, loop: Instance, run: Run) -> None:
        for step in self._focus.down:
            if not (found := descend(loop, [step]).found):
                fault = self._fault(loop, "It is missing.")
                fault.kind, fault.missing = Kind.MISSING, step.node
                if not run.transaction.is_cut and step.node not in loop.faulty:
                    report_missing(fault, step.node, run)
                return
            loop = found[0]

    def _found(self, value: str, at: Instance, run: Run) -> str:
        if not value:
            return "It is missing."
        others = list(self._other(at, run).found) if self._other else []
        if len(others) == 1:
            return f"It is {quoted(value)}, against {quoted(others[0])}."
        return self._compiler.value_tests.describe(self._condition, value)


def _focus(condition: c.Condition, scope: Scope) -> Route:
    if scope.element:
        return Route(0, (), scope, scope.element.reference)
    first = next(c.leaves(condition))
    if (
        isinstance(first, c.Test)
        and isinstance(path := first.subject, c.Path)
        and not (first.quantifier or path.in_request)
    ):
        (route,) = scope.routes(path)
        if not route.is_plural or (first is condition and first.predicate == c.Sent() and not route.element):
            return route
    return Route(0, (), scope)
