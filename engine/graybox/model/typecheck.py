"""Check that a guide speaks only of things that it has, in ways that make sense, and fill in what its rules mean."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace

from graybox.errors import listing, suggestion
from graybox.language import MOST_MISTAKES, GuideError, Mistake, Span, refusal
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.model.assembly import only
from graybox.model.condition_check import ConditionChecker
from graybox.model.draft_check import draft_mistakes
from graybox.model.guide import Element, Guide, Key, RequestMatch
from graybox.model.names import Names
from graybox.model.repeat_check import repeat_mistakes
from graybox.model.rules import Assertion, EveryElement, Guard, Rule
from graybox.model.scope import Scope
from graybox.model.waivers import apply_waivers
from graybox.x12 import SyntaxNote

_USAGES = ("required", "recommended", "optional", "not used")


def check_types(guide: Guide, functions: Collection[str]) -> list[Mistake]:
    """Completes the model, unless there are mistakes. `functions` are the names that plugins offer to rules."""
    return _GuideChecker(guide, functions).mistakes()


class _GuideChecker:
    def __init__(self, guide: Guide, functions: Collection[str]) -> None:
        self._guide = guide
        self._names = Names(guide)
        self._conditions = ConditionChecker(self._names, functions)
        self._mistakes: list[Mistake] = []
        self._rule_spans: dict[str, Span] = {}

    def mistakes(self) -> list[Mistake]:
        root = Scope.of(self._guide)
        for named in self._guide.formats.values():
            with self._checking(named, root):
                self._conditions.tests.format(named)
        columns = (column.codes for table in self._guide.tables.values() for column in table.columns.values())
        for code in (code for codes in columns for code in codes.entries if code.only):
            self._mistakes.append(Mistake(code.span, '"only" works on an element\'s own codes.'))
        for codes in self._guide.code_lists.values():
            for code in (code for code in codes.entries if code.requires or code.only):
                word = "requires" if code.requires else "only"
                advice = f'"{word}" works on an element\'s own codes. To share such codes, put them in a part.'
                self._mistakes.append(Mistake(code.span, advice))
        for scope in root.places():
            self._fill_rules(scope)
            if scope.element:
                self._fill_requirements(scope.element, scope)
            else:
                self._fill_definitions(scope)
        self._fill_prose_conditions(root.node.statement, root)
        if not self._mistakes:  # a rule with a mistake would seem not to exist
            self._mistakes += apply_waivers(self._guide)
        return [*self._mistakes, *repeat_mistakes(root), *draft_mistakes(self._guide)]

    @contextmanager
    def _checking(self, statement: s.Statement, scope: Scope) -> Iterator[None]:
        try:
            with self._names.within(statement, scope):
                yield
        except GuideError as error:
            self._mistakes += error.mistakes

    def _fill_definitions(self, scope: Scope) -> None:
        node, names = scope.node, self._names
        for name, situation in node.situations.items():
            with self._checking(situation, scope):
                if name in node.terms or name in self._guide.context_keys:
                    raise refusal(situation.name.span, f'"{name}" is already the name of something else.')
                self._conditions.situation(situation, scope)
        for term in node.terms.values():
            with self._checking(term, scope):
                names.term(term, scope)
        for key in only(s.Key, node.statement.children):
            with self._checking(key, scope):
                node.keys += (Key(key.label, names.element(key.path, scope), key.path),)
        for match in only(s.MatchRequest, node.statement.children):
            with self._checking(match, scope):
                ours = names.element(match.ours, scope)
                theirs = names.element(match.theirs, scope) if match.theirs else ours
                node.request_matches += (RequestMatch(ours, theirs, match),)

    def _fill_prose_conditions(self, statement: s.Statement, root: Scope) -> None:
        for child in statement.children:
            self._fill_prose_conditions(child, root)
        if isinstance(statement, s.Note | s.Section) and statement.guard:
            with self._checking(statement, root):
                written, keys = statement.guard.condition, self._guide.context_keys
                for leaf in c.leaves(written):
                    name = leaf.subject if isinstance(leaf, c.Test) else leaf
                    if not (isinstance(name, c.Name) and name.text in keys):
                        known = f"This guide's keys are {listing(keys, 'and')}." if keys else "This guide has no keys."
                        raise refusal(leaf.span, f"a note or a section can depend only on a context key. {known}")
                self._guide.prose.conditions[written] = self._conditions.condition(written, root)

    def _fill_requirements(self, element: Element, scope: Scope) -> None:
        requires = {}
        for code in element.codes.entries:
            if code.requires:
                with self._checking(code, scope):
                    requires[code] = self._conditions.condition(c.Test(code.requires, c.Sent()), scope)
        element.requires = requires

    def _fill_rules(self, scope: Scope) -> None:
        owner, rules = scope.element or scope.node, []
        for name, statement in _named_rules(owner.statement, owner.place):
            if len(self._mistakes) >= MOST_MISTAKES:
                break
            with self._checking(statement, scope):
                rules.append(self._rule(name, statement, scope))
        for code in scope.element.codes.entries if scope.element else ():
            if code.only:
                with self._checking(code, scope):
                    name = f"{scope.place}:code-{code.values[0].text}"
                    rules.append(replace(self._rule(name, _code_rule(code, code.only), scope), code=code))
        owner.rules = tuple(rules)

    def _rule(self, name: str, statement: s.Rule, written_in: Scope) -> Rule:
        # A rule in a part stands in several places, and may be overridden in some, but is first written once.
        written = statement.original.span
        if statement.id and (first := self._rule_spans.setdefault(name, written)) != written:
            where = f"line {first.line}" + (f" of {first.origin}" if first.origin != statement.span.origin else "")
            advice = f'the rule "{name}" is already on {where}. To override it, write it in the same place.'
            raise refusal(statement.id.span, advice)
        requirement, scope = self._requirement(statement, written_in), written_in.for_rule(statement)
        guards = (Guard(guard.word, self._conditions.condition(guard.condition, scope)) for guard in statement.guards)
        return Rule(name, statement, requirement, tuple(guards))

    def _requirement(self, statement: s.Rule, scope: Scope) -> s.Usage | SyntaxNote | EveryElement | Assertion:
        match statement.requirement:
            case s.Usage() as usage:
                if not scope.node.id:
                    advice = "a usage belongs under the loop, segment or element that it is about."
                    raise refusal(statement.span, advice)
                return usage
            case s.Syntax(code):
                note = SyntaxNote.parse(code)
                if not note or not all(0 < position <= len(scope.node.table.elements) for position in note.positions):
                    advice = (
                        "a syntax note is P, R, C, E or L and two or more of this segment's positions, as in P0304."
                    )
                    raise refusal(statement.span, advice)
                return note
            case s.EveryElement(condition):
                return EveryElement(self._conditions.tests.of_value(condition, scope))
            case c.Name(text) if not scope.lookup(text) and not statement.id:
                raise refusal(statement.span, f'no statement starts with "{text}".{suggestion(text, _USAGES)}')
            case c.Name(text) as name if not scope.lookup(text) and (hint := suggestion(text, _USAGES, most_listed=0)):
                raise refusal(name.span, f'"{text}" is not a usage.{hint}')
            case c.Not(c.Name(text) as name) if not scope.lookup(text) and suggestion(text, ["used"], most_listed=0):
                raise refusal(name.span, f'"not {text}" is not a usage. Did you mean "not used"?')
            case written:
                return _assertion(written, self._conditions.condition(written, scope), scope)


def _named_rules(owner: s.Segment | s.Element, place: str) -> Iterator[tuple[str, s.Rule]]:
    """The usage on the owner's own line is its first rule."""
    on_line = [s.Rule(s.Usage(owner.usage), span=owner.span)] if owner.usage else []
    counts: Counter[str] = Counter()
    for statement in (*on_line, *only(s.Rule, owner.children)):
        if statement.id:
            yield statement.id.text, statement
            continue
        kind = "usage" if isinstance(statement.requirement, s.Usage) else "rule"
        counts[kind] += 1
        yield f"{place}:{kind}{f'-{counts[kind]}' * (counts[kind] > 1)}", statement


def _code_rule(code: s.Code, only: s.Guard) -> s.Rule:
    """`code A, only when X` means `is not A unless X`."""
    spellings = tuple(c.Word(value, span=code.span) for value in code.expanded())
    guard = replace(only, word="when" if only.word == "unless" else "unless")
    return s.Rule(c.Test(None, c.OneOf(spellings), negated=True, span=code.span), (guard,), span=code.span)


def _assertion(written: c.Condition, condition: e.Condition, scope: Scope) -> Assertion:
    if scope.element:
        return Assertion(condition, scope.here, True, _as_test(condition, scope.here))
    first, *others = c.leaves(written)
    if isinstance(first, c.Test) and isinstance(path := first.subject, c.Path):
        route = None if first.quantifier or path.in_request else scope.routes(path)[0]
        if route and (not route.is_plural or (first is written and first.predicate == c.Sent() and not route.element)):
            tests = [leaf for leaf in (first, *others) if isinstance(leaf, c.Test)]
            is_about_value = all(test.subject == path and test.predicate != c.Sent() for test in tests)
            return Assertion(condition, route, bool(route.element) and is_about_value, None)
    return Assertion(condition, scope.here, False, None)


def _as_test(condition: e.Condition, subject: e.Route) -> e.Test | None:
    """The condition as a test of the subject's one value, if it reads nothing else."""
    match condition:
        case e.Not(inner):
            return (test := _as_test(inner, subject)) and e.Not(test)
        case e.Junction(word, parts):
            tests = tuple(test for part in parts if (test := _as_test(part, subject)))
            return e.Junction(word, tests) if len(tests) == len(parts) else None
        case e.AnyValue() if condition.subject == subject and e.is_pure(condition.test, or_plugin=True):
            return condition.test
    return None
