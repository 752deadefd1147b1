"""Resolve a guide's names and paths, and note in `Guide.references` what each one turned out to mean."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace

from graybox.errors import suggestion
from graybox.language import GuideError, refusal
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.model.guide import Guide, Reference, ReferenceKind
from graybox.model.ranges import pinned
from graybox.model.scope import Definition, Scope


class Names:
    """Each method raises GuideError if the guide has no such thing."""

    def __init__(self, guide: Guide) -> None:
        self.guide = guide
        self._statements: list[tuple[s.Statement, str]] = []
        self._is_pinned = self._is_in_request = False

    @contextmanager
    def within(self, statement: s.Statement, scope: Scope) -> Iterator[None]:
        """Whatever is resolved meanwhile is written in this statement."""
        self._statements.append((statement, scope.place))
        try:
            with self._reading(is_pinned=False, is_in_request=False):
                yield
        finally:
            self._statements.pop()

    def one_at_a_time(self, *, in_request: bool = False) -> AbstractContextManager[None]:
        """Meanwhile a path through the scope's own loops or segment means those very ones, and not all of their kind.

        With `in_request`, the scope is the request's, so its paths need no way there.
        """
        return self._reading(is_pinned=True, is_in_request=in_request or self._is_in_request)

    @contextmanager
    def _reading(self, *, is_pinned: bool, is_in_request: bool) -> Iterator[None]:
        before = self._is_pinned, self._is_in_request
        self._is_pinned, self._is_in_request = is_pinned, is_in_request
        try:
            yield
        finally:
            self._is_pinned, self._is_in_request = before

    def note(self, kind: ReferenceKind, word: c.Word | c.Name, owner: str = "") -> None:
        self.guide.references.append(Reference(kind, word.text, owner, word.span, *self._statements[-1]))

    def declared(
        self, kind: ReferenceKind, word: c.Word, known: Collection[str], complaint: str, owner: str = ""
    ) -> str:
        require_known(word, known, complaint)
        self.note(kind, word, owner)
        return word.text

    def routes(self, path: c.Path, scope: Scope, *, counted: bool = False) -> list[e.Route]:
        routes = self.noted(scope.routes(path, counted=counted), path)
        return [pinned(route, scope) for route in routes] if self._is_pinned and not counted else routes

    def noted(self, routes: list[e.Route], path: c.Path) -> list[e.Route]:
        """The routes that the path was found to have, as the evaluator is to follow them."""
        for route in routes:
            place = route.node.place + f"/{route.element}" * bool(route.element)
            self.note("place", c.Word(place, span=path.span))
        return [self.followed(route) for route in routes]

    def followed(self, route: e.Route) -> e.Route:
        if self._is_in_request:
            return replace(route, in_request=False)
        return _from_its_loop(route) if route.in_request else route

    def element(self, path: c.Path, scope: Scope) -> e.Route:
        (route,) = self.routes(path, scope)
        if route.element is None:
            raise whole_segment(path, route)
        return route

    def term(self, term: s.Term, home: Scope) -> e.Term:
        name = term.name.text
        if not isinstance(found := home.node.definitions.get(name), e.Term):
            with self.within(term, home):
                routes = tuple(self.element(path, home) for path in term.paths)
            excluded = frozenset(word.text for word in term.excluded)
            found = home.node.definitions[name] = e.Term(name, home.node, routes, excluded)
        return found

    def term_values(self, name: c.Name, scope: Scope) -> e.TermValues:
        match scope.lookup(name.text):
            case Definition(s.Term() as term, home, up):
                self.note("term", name, home.place)
                return e.TermValues(self.term(term, home), up)
            case None:
                raise unknown_name(name, scope, "name")
        raise refusal(name.span, f'"{name.text}" has no value to test.')


def _from_its_loop(route: e.Route) -> e.Route:
    """Only loops are matched with the request's, so our own segment is looked for in the loop that holds it."""
    return route if route.down or route.node.is_loop else replace(route, up=1, down=(e.Hop(route.node),))


def require_known(word: c.Word, known: Collection[str], complaint: str) -> None:
    if word.text not in known:
        raise refusal(word.span, f'{complaint} "{word.text}".{suggestion(word.text, known)}')


def whole_segment(path: c.Path, route: e.Route) -> GuideError:
    example = f"{path}.{max(route.node.elements, default=route.node.qualifier_reference)}"
    return refusal(path.span, f'{path} is a whole segment. Name one of its elements, as in "{example}".')


def unknown_name(word: c.Name | c.Word, scope: Scope, noun: str) -> GuideError:
    name = word.text
    for node in scope.guide.root.walk():
        if name in node.situations and node.id:
            return refusal(word.span, f'"{name}" is known only inside {node.label}. Try "any {node.label} is {name}".')
    advice = suggestion(name, [*scope.names(), *scope.node.elements])
    return refusal(word.span, f'there is no {noun} "{name}" here.{advice}')
