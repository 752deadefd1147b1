"""Type-check one condition. Each check raises GuideError for the first mistake that it meets."""

from collections.abc import Collection, Iterable

from graybox.errors import suggestion
from graybox.guide.model import ContextKey
from graybox.guide.patterns import whole_match
from graybox.guide.scope import Definition, Route, Scope
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.mistakes import refusal
from graybox.x12.values import DECIMAL

MAX_SITUATION_DEPTH = 8


def known_codes(scope: Scope) -> Collection[str] | None:
    """Every code that the element can validly hold. None if its values are not limited to lists."""
    if scope.element is None:
        return None
    if scope.element.codes.entries:
        return scope.element.codes.by_value
    codes: list[str] = []
    for rule in scope.element.rules:
        match rule.statement:
            case s.Rule(c.Test(None, c.ListedIn((name,)), False), guards, is_warning=False):
                if all(guard.word == "on" for guard in guards) and name.text in scope.guide.code_lists:
                    codes += scope.guide.code_lists[name.text].by_value
    return codes or None


class ConditionChecker:
    def __init__(self, functions: Collection[str]) -> None:
        self._functions = functions
        self._open: list[tuple[object, str]] = []
        self._depths: dict[tuple[object, str], int] = {}
        self._is_inside_has = False

    def check(self, condition: c.Condition, scope: Scope) -> int:
        """Returns how many situations deep the condition reaches."""
        depth = 0
        for leaf in c.leaves(condition):
            if isinstance(leaf, c.Name):
                depth = max(depth, self._check_name(leaf, scope))
            elif isinstance(leaf, c.Test):
                depth = max(depth, self._check_test(leaf, scope))
        return depth

    def check_situation(self, situation: s.Situation, scope: Scope) -> int:
        key = (scope.node, situation.name.text)
        if key in self._open:
            raise refusal(situation.name.span, f'the situation "{situation.name.text}" is defined by way of itself.')
        if key not in self._depths and len(self._open) <= MAX_SITUATION_DEPTH:
            self._open.append(key)
            was_inside, self._is_inside_has = self._is_inside_has, False
            try:
                self._depths[key] = 1 + self.check(situation.condition, scope)
            finally:
                self._open.pop()
                self._is_inside_has = was_inside
        if self._depths.get(key, MAX_SITUATION_DEPTH + 1) > MAX_SITUATION_DEPTH:
            raise refusal(
                situation.name.span, f"situations may build on each other at most {MAX_SITUATION_DEPTH} deep."
            )
        return self._depths[key]

    def check_value_condition(self, condition: c.Condition, scope: Scope, *, in_format: bool = False) -> None:
        """A condition on one value alone, as in a format."""
        for leaf in c.leaves(condition):
            if not (isinstance(leaf, c.Test) and leaf.subject is None and is_about_value(leaf.predicate)):
                raise refusal(leaf.span, 'only a test of the value itself belongs here, as in "has only digits".')
            if (
                in_format
                and isinstance(leaf.predicate, c.WrittenAs)
                and leaf.predicate.format.text in scope.guide.formats
            ):
                raise refusal(leaf.span, "one format cannot be defined by another.")
            self._check_predicate(leaf.predicate, scope, ())

    def check_element(self, path: c.Path, scope: Scope) -> list[Route]:
        routes = scope.routes(path)
        if routes[0].element is None:
            node = routes[0].target.node
            example = f"{path}.{max(node.elements, default=node.qualifier_reference)}"
            raise refusal(path.span, f'{path} is a whole segment. Name one of its elements, as in "{example}".')
        return routes

    def _check_name(self, name: c.Name | c.Word, scope: Scope) -> int:
        match scope.lookup(name.text):
            case Definition(s.Situation() as situation, home):
                return self.check_situation(situation, home)
            case ContextKey(yes_or_no=True) if isinstance(name, c.Name):
                return 0
            case None:
                raise refusal(name.span, _unknown_name(name.text, scope, "situation"))
        raise refusal(name.span, f'"{name.text}" is not a situation. Say what holds of it, as in "{name.text} is ...".')

    def _check_test(self, test: c.Test, scope: Scope) -> int:
        subject, predicate = test.subject, test.predicate
        if test.earlier and not (isinstance(subject, c.Path) and not subject.in_request):
            raise refusal(test.span, '"earlier" is for this transaction\'s own segments and loops.')
        if isinstance(predicate, c.Throughout) and (subject is not None or scope.element is None):
            raise refusal(test.span, 'write "is unique" or "is the same throughout" on a line under its element.')
        if isinstance(predicate, c.NeverReused) and (subject is not None or scope.element is None or test.negated):
            raise refusal(test.span, 'write "is never reused" on a line under its element.')
        routes: list[Route] = []
        match subject:
            case None if scope.element is None:
                raise refusal(
                    test.span, 'say which element this is about, as in "REF02 is ...", or indent it under one.'
                )
            case None if isinstance(predicate, c.Sent):
                raise refusal(test.span, 'write "required" or "not used" to say whether an element is sent.')
            case None:
                routes = [Route(0, (), scope, scope.own_element())]
            case c.Path():
                routes = scope.routes(subject, counted=test.quantifier is not None)
                if routes[0].element is None:
                    return self._check_segment_test(test, subject, routes)
            case c.Name(text) if isinstance(key := scope.lookup(text), ContextKey):
                self._check_context_test(test, key)
                return 0
            case _:
                self._check_operand(subject, scope)
                _check_column_codes(subject, predicate, scope)
        if isinstance(predicate, c.Has):
            raise refusal(test.span, '"has (...)" is for a segment or a loop.')
        is_ours = not (isinstance(subject, c.Path) and subject.in_request)
        self._check_predicate(predicate, scope, routes if is_ours else ())
        return 0

    def _check_segment_test(self, test: c.Test, subject: c.Path, routes: list[Route]) -> int:
        match test.predicate:
            case c.Sent():
                return 0
            case c.OneOf(values) if all(value.text[0].islower() for value in values):
                return max(self._check_name(value, route.target) for route in routes for value in values)
            case c.Has(condition):
                if self._is_inside_has:
                    raise refusal(test.span, 'one "has (...)" cannot stand inside another. Name a situation for it.')
                self._is_inside_has = True
                try:
                    return max(self.check(condition, route.target) for route in routes)
                finally:
                    self._is_inside_has = False
        node = routes[0].target.node
        example = f"{subject}.{max(node.elements, default=node.qualifier_reference)}"
        raise refusal(subject.span, f'{subject} is a whole segment. Name one of its elements, as in "{example}".')

    @staticmethod
    def _check_context_test(test: c.Test, key: ContextKey) -> None:
        if key.yes_or_no:
            raise refusal(test.span, f'"{key.name}" is yes or no. Write "when {key.name}" or "unless {key.name}".')
        if not isinstance(test.predicate, c.OneOf) or test.quantifier:
            raise refusal(
                test.span, f'test a context key with "is", as in "{key.name} is {next(iter(key.values), "")}".'
            )
        for value in test.predicate.values:
            if value.text not in (choices := [*key.values, *key.groups]):
                raise refusal(
                    value.span, f'"{value.text}" is not a value of {key.name}.{suggestion(value.text, choices)}'
                )

    def _check_operand(self, operand: c.Operand, scope: Scope) -> None:
        if lookup := c.lookup_in(operand):
            _require_known(lookup.table, scope.guide.tables, "this guide declares no table")
            _require_known(lookup.column, scope.guide.tables[lookup.table.text].columns, "that table has no column")
        for reference in c.references(operand):
            if isinstance(reference, c.Path) and isinstance(operand, c.Count):
                scope.routes(reference, counted=True)
            elif isinstance(reference, c.Path):
                routes = self.check_element(reference, scope)
                if isinstance(operand, c.Joined) and routes[0].is_plural:
                    raise refusal(reference.span, f"{reference} may repeat, so it cannot be joined to another element.")
            elif not (
                isinstance(found := scope.lookup(reference.text), Definition) and isinstance(found.statement, s.Term)
            ):
                advice = (
                    f'"{reference.text}" has no value to test.'
                    if found
                    else _unknown_name(reference.text, scope, "name")
                )
                raise refusal(reference.span, advice)

    def _check_predicate(self, predicate: c.Predicate, scope: Scope, routes: Iterable[Route]) -> None:
        guide = scope.guide
        match predicate:
            case c.OneOf(values):
                _check_codes(values, list(routes))
            case c.ListedIn(lists):
                for name in lists:
                    _require_known(name, guide.code_lists, "this guide has no code list")
            case c.WrittenAs(name):
                _require_known(name, [*guide.formats, *c.BUILT_IN_FORMATS], "there is no format")
            case c.Passes(name):
                _require_known(name, self._functions, "no installed plugin offers the function")
            case c.FoundIn(name):
                _require_known(name, guide.tables, "this guide declares no table")
            case c.NeverReused(by) if by:
                self.check_element(by, scope)
            case c.Matches(pattern):
                try:
                    whole_match(pattern)
                except ValueError as error:
                    raise refusal(predicate.span, f"this pattern cannot be used ({error}).") from None
            case c.Throughout(_, within) if within:
                if not any(str(within) in (node.id, node.label) for node in scope.chain[:-1]):
                    raise refusal(within.span, f"this segment does not lie within a {within} loop.")
            case c.Compare():
                self._check_comparison(predicate, scope, routes)

    def _check_comparison(self, comparison: c.Compare, scope: Scope, routes: Iterable[Route]) -> None:
        operator, other = comparison.operator, comparison.other
        is_date, is_number = isinstance(other, c.ProcessingDate | c.Shifted), isinstance(other, c.Number | c.Count)
        if is_date and operator not in c.DATE_COMPARISONS:
            raise refusal(comparison.span, 'compare dates with "before", "after", "on or before" or "on or after".')
        if is_number and operator not in c.NUMBER_COMPARISONS:
            raise refusal(comparison.span, f'"{operator}" needs an element. For a number, write "is equal to".')
        self._check_operand(other, scope)
        others = [
            route
            for path in c.references(other)
            if isinstance(path, c.Path)
            for route in scope.routes(path, counted=True)
        ]
        for route in (*routes, *([] if is_number or c.lookup_in(other) else others)):
            table = route.target.node.table.by_reference[route.element or ""]
            if operator in c.DATE_COMPARISONS and table.type not in ("DT", "AN"):
                raise refusal(comparison.span, f"{table.reference} is not a date.")


def is_about_value(predicate: c.Predicate) -> bool:
    """Whether the predicate needs nothing but the value."""
    if isinstance(predicate, c.Compare):
        return isinstance(predicate.other, c.Number) and DECIMAL.fullmatch(predicate.other.text) is not None
    return isinstance(predicate, c.ValuePredicate)


def _check_codes(values: Iterable[c.Word], routes: list[Route]) -> None:
    lists = [known_codes(route.target) for route in routes]
    if lists and all(lists):
        codes = [code for known in lists for code in known or ()]
        for value in values:
            if value.text not in codes:
                advice = suggestion(value.text, codes)
                if routes[0].target.is_situation(value.text):
                    advice = ' To mean the situation, put brackets around the test before "or".'
                raise refusal(value.span, f'{routes[0].element} has no code "{value.text}" in this guide.{advice}')


def _check_column_codes(subject: c.Operand, predicate: c.Predicate, scope: Scope) -> None:
    if isinstance(subject, c.Lookup) and isinstance(predicate, c.OneOf):
        codes = scope.guide.tables[subject.table.text].columns[subject.column.text].codes.by_value
        for value in predicate.values if codes else ():
            _require_known(value, codes, f"the column {subject.column.text} has no code")


def _require_known(name: c.Word, known: Collection[str], complaint: str) -> None:
    if name.text not in known:
        raise refusal(name.span, f'{complaint} "{name.text}".{suggestion(name.text, known)}')


def _unknown_name(name: str, scope: Scope, noun: str) -> str:
    for node in scope.guide.root.walk():
        if name in node.situations and node.id:
            return f'"{name}" is known only inside {node.label}. Try "any {node.label} is {name}".'
    return f'there is no {noun} "{name}" here.{suggestion(name, [*scope.names(), *scope.node.elements])}'
