"""Checks of the rules that state what must hold, as opposed to what must be sent."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import assert_never

from graybox.evaluator.conditions import ConditionCompiler
from graybox.evaluator.conversions import as_text
from graybox.evaluator.routes import FetchValues, descend
from graybox.evaluator.run import Run
from graybox.evaluator.steps import RuleStep
from graybox.evaluator.truth import Truth, Unknown, problem_in
from graybox.evaluator.usage import report_missing
from graybox.evaluator.value_tests import choices, describe
from graybox.evaluator.working import Working
from graybox.findings import Kind, quoted
from graybox.language import statements as s
from graybox.model import Assertion, EveryElement, Rule, Scope
from graybox.model import expressions as e
from graybox.tree import Fault, Instance, value_reader
from graybox.x12 import SyntaxNote


def assertion_steps(rule: Rule, scope: Scope, compiler: ConditionCompiler) -> Iterator[RuleStep]:
    match requirement := rule.requirement:
        case s.Usage():
            return
        case EveryElement(test):
            yield from _Reporter(rule, scope, compiler).every_element(test)
        case SyntaxNote():
            yield _Reporter(rule, scope, compiler).syntax_note(requirement)
        case Assertion():
            yield _AssertionReporter(rule, scope, compiler, requirement).step()
        case _:
            assert_never(requirement)


class _Reporter:
    def __init__(self, rule: Rule, scope: Scope, compiler: ConditionCompiler) -> None:
        self._rule = rule
        self._scope = scope
        self._compiler = compiler
        self._applies = compiler.compile(rule.guard)

    def _is_broken(self, holds: bool | Unknown, at: Instance, run: Run, applies: Truth | None = None) -> bool:
        """For a requirement that is not known to hold."""
        applies = self._applies(at, run) if applies is None else applies
        if applies is False:
            return False
        for truth in (applies, holds):
            if isinstance(truth, Unknown) and truth.needs:
                run.unchecked.append((at, self._rule.id, truth))
        return bool(problem_in(applies)) or (applies is True and (holds is False or bool(problem_in(holds))))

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

    def every_element(self, test: e.Test) -> Iterator[RuleStep]:
        rule, passes = self._rule, self._compiler.predicate(test)
        for inner in self._scope.walk():

            def check(at: Instance, run: Run, up: int = len(inner.chain) - len(self._scope.chain)) -> None:
                sent: Iterable[tuple[int, str]] = enumerate(at.values)
                if at.delimiters.repetition:
                    sent = ((position, one) for position, values in sent for one in at.delimiters.repetitions(values))
                for position, value in sent:
                    if position and value and (holds := passes(value, at, run)) is not True:
                        reference = f"{at.values[0]}{position:02}"
                        if reference not in at.faulty and self._is_broken(holds, at.above(up), run):
                            run.report(self._fault(at, describe(test, value), reference, value))

            yield RuleStep(inner, check, (inner.node, None), rule=rule, silences_nothing=rule.statement.is_warning)

    def syntax_note(self, note: SyntaxNote) -> RuleStep:
        rule, node = self._rule, self._scope.node
        references = {position: f"{node.id}{position:02}" for position in note.positions}

        def check(at: Instance, run: Run) -> None:
            offender = note.offender(at.values)
            if offender and at.faulty.isdisjoint(references.values()) and self._is_broken(False, at, run):
                value = value_reader(references[offender])(at)
                run.report(self._fault(at, "It was sent." if value else "It is missing.", references[offender], value))

        settles = (node, references[note.positions[-1]])
        step = RuleStep(self._scope, check, settles, rule=rule, silences_nothing=rule.statement.is_warning)
        step.reads |= {(node, reference) for reference in references.values()}
        return step


class _AssertionReporter(_Reporter):
    def __init__(self, rule: Rule, scope: Scope, compiler: ConditionCompiler, assertion: Assertion) -> None:
        super().__init__(rule, scope, compiler)
        self._assertion, self._focus = assertion, assertion.focus
        self._holds = compiler.compile(assertion.condition)
        self._read = value_reader(self._focus.element) if self._focus.element else None

    def step(self) -> RuleStep:
        focus = self._focus
        silences_nothing = self._rule.statement.is_warning or not (focus.element or focus.down)
        settles = (focus.node, focus.element)
        return RuleStep(self._scope, self._check, settles, rule=self._rule, silences_nothing=silences_nothing)

    def _check(self, at: Instance, run: Run) -> None:
        # The guard comes first: it often rules the rest out, and to ask whether a value was used is to record its use.
        if (applies := self._applies(at, run) if self._rule.guards else True) is False:
            return
        focus = self._focus
        target = next(iter(descend(at.above(focus.up), focus.down).found), None) if focus.up or focus.down else at
        value = self._read(target) if self._read and target else ""
        if (self._assertion.needs_value and not value) or (target and focus.element in target.faulty):
            return
        if (holds := self._holds(at, run)) is True or not self._is_broken(holds, at, run, applies):
            return
        if target is None:
            self._report_absence(at.above(focus.up), run)
        elif focus.element:
            fault = self._fault(target, self._found(value, at, run, problem_in(applies, holds)), focus.element, value)
            fault.expected += choices(self._assertion.test)
            run.report(fault)
        elif not self._is_repeat(target, run):
            run.report(self._fault(target, self._explained(at, run, problem_in(applies, holds)) or "It breaks a rule."))

    def _is_repeat(self, target: Instance, run: Run) -> bool:
        """A rule under a repeating segment, but about the loop around it, would fail on each of them."""
        key = (self._rule, target if target.node and target.node.is_loop else target.parent)
        is_repeat = key in run.memo
        run.memo[key] = True
        return is_repeat

    def _report_absence(self, loop: Instance, run: Run) -> None:
        for hop in self._focus.down:
            if not (found := descend(loop, [hop]).found):
                fault = self._fault(loop, "It is missing.")
                fault.kind, fault.missing = Kind.MISSING, hop.node
                if not run.transaction.is_cut and hop.node not in loop.faulty:
                    report_missing(fault, hop.node, run)
                return
            loop = found[0]

    def _explained(self, at: Instance, run: Run, problem: str) -> str:
        return " ".join(filter(None, [self._working.at(at, run), problem]))

    @cached_property
    def _working(self) -> Working:
        return Working(self._assertion, self._scope, self._compiler)

    def _found(self, value: str, at: Instance, run: Run, problem: str) -> str:
        if not value:
            return "It is missing."
        if (explanation := self._explained(at, run, problem)) or self._working.is_numeric:
            return f"It is {self._working.shown(value)}. {explanation}".rstrip()
        others = list(self._others(at, run).found) if self._others else []
        if len(others) == 1:
            return f"It is {quoted(value)}, against {quoted(as_text(others[0]))}."
        return describe(self._assertion.test or self._own_tests, value)

    @cached_property
    def _others(self) -> FetchValues | None:
        """What the value is compared with. What a table holds is not for the sender's eyes."""
        condition = self._assertion.condition
        match condition.inner if isinstance(condition, e.Not) else condition:
            case e.AnyValue(_, e.Among(others) | e.Compare(_, others)):
                if not isinstance(others, e.Number | e.Date) and "table" not in e.needs_of(others):
                    return self._compiler.values(others.of if isinstance(others, e.Converted | e.Capitals) else others)
        return None

    @cached_property
    def _own_tests(self) -> e.Test | None:
        """The tests of the value itself, among others that must hold too."""
        match self._assertion.condition:
            case e.Junction("and", parts):
                tests = (part.test for part in parts if isinstance(part, e.AnyValue) and part.subject == self._focus)
                return e.Junction("and", (*tests, e.Sent()))
        return None
