"""Check that a guide's rules speak only of things that the guide has, in ways that make sense."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from graybox.errors import suggestion
from graybox.guide.condition_check import ConditionChecker
from graybox.guide.draft_check import draft_mistakes
from graybox.guide.model import Guide, Rule
from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.mistakes import GuideError, Mistake, Span, refusal
from graybox.x12.standard import SyntaxNote


def type_mistakes(guide: Guide, functions: Collection[str]) -> list[Mistake]:
    """`functions` are the names that plugins offer to rules."""
    return _GuideChecker(guide, functions).mistakes()


class _GuideChecker:
    def __init__(self, guide: Guide, functions: Collection[str]) -> None:
        self._guide = guide
        self._conditions = ConditionChecker(functions)
        self._mistakes: list[Mistake] = []
        self._rule_spans: dict[str, Span] = {}

    def mistakes(self) -> list[Mistake]:
        root = Scope.of(self._guide)
        for named in self._guide.formats.values():
            with self._collecting():
                self._conditions.check_value_condition(named.condition, root, in_format=True)
        for codes in self._guide.code_lists.values():
            for code in (code for code in codes.entries if code.requires):
                advice = '"requires" works on an element\'s own codes. To share such codes, put them in a part.'
                self._mistakes.append(Mistake(code.span, advice))
        for scope in root.walk():
            self._check_definitions(scope)
            for place in (scope, *scope.elements()):
                self._check_place(place)
        return [*self._mistakes, *draft_mistakes(self._guide)]

    @contextmanager
    def _collecting(self) -> Iterator[None]:
        try:
            yield
        except GuideError as error:
            self._mistakes += error.mistakes

    def _check_definitions(self, scope: Scope) -> None:
        node = scope.node
        for situation in node.situations.values():
            with self._collecting():
                if situation.name.text in node.terms or situation.name.text in self._guide.context_keys:
                    raise refusal(
                        situation.name.span, f'"{situation.name.text}" is already the name of something else.'
                    )
                self._conditions.check_situation(situation, scope)
        paths = [path for term in node.terms.values() for path in term.paths]
        paths += [key.path for key in node.keys]
        paths += [path for match in node.request_matches for path in (match.ours, match.theirs) if path]
        for path in paths:
            with self._collecting():
                self._conditions.check_element(path, scope)

    def _check_place(self, scope: Scope) -> None:
        for rule in scope.rules:
            with self._collecting():
                self._check_rule(rule, scope)
        for code in scope.element.codes.entries if scope.element else ():
            with self._collecting():
                if code.requires:
                    scope.routes(code.requires)

    def _check_rule(self, rule: Rule, written_in: Scope) -> None:
        statement, scope = rule.statement, written_in.for_rule(rule)
        # A rule in a part stands in several places, and may be overridden in some, but is first written once.
        written = statement.original.span
        if statement.id and (first := self._rule_spans.setdefault(rule.id, written)) != written:
            where = f"line {first.line}" + (f" of {first.origin}" if first.origin != statement.span.origin else "")
            advice = f'the rule "{rule.id}" is already on {where}. To override it, write it in the same place.'
            raise refusal(statement.id.span, advice)
        for guard in statement.guards:
            self._conditions.check(guard.condition, scope)
        match statement.requirement:
            case s.Usage():
                if not written_in.node.id:
                    raise refusal(
                        statement.span, "a usage belongs under the loop, segment or element that it is about."
                    )
            case s.Syntax(code):
                note = SyntaxNote.parse(code)
                if not note or not all(0 < position <= len(scope.node.table.elements) for position in note.positions):
                    advice = (
                        "a syntax note is P, R, C, E or L and two or more of this segment's positions, as in P0304."
                    )
                    raise refusal(statement.span, advice)
            case s.EveryElement(condition):
                self._conditions.check_value_condition(condition, scope)
            case c.Name(text) if not scope.lookup(text) and not statement.id:
                raise refusal(statement.span, f'no statement starts with "{text}".{suggestion(text, _USAGES)}')
            case condition:
                self._conditions.check(condition, scope)


_USAGES = ("required", "recommended", "optional", "not used")
