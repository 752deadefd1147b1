"""Type-check operands, and the tests of their values. Each method raises GuideError for the first mistake it meets."""

import string
from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import assert_never

from graybox.errors import suggestion
from graybox.language import conditions as c
from graybox.language import refusal
from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.model.assembly import only
from graybox.model.names import Names, require_known
from graybox.model.patterns import whole_match
from graybox.model.scope import Scope

_CLASSES = {
    "capitals": string.ascii_uppercase,
    "letters": string.ascii_letters,
    "digits": string.digits,
    "spaces": " ",
}


def known_codes(scope: Scope) -> Collection[str] | None:
    """Every code that the element can validly hold. None if its values are not limited to lists."""
    if scope.element is None:
        return None
    if scope.element.codes.entries:
        return scope.element.codes.by_value
    codes: dict[str, s.Code] = {}
    for rule in only(s.Rule, scope.element.statement.children):
        match rule:
            case s.Rule(c.Test(None, c.ListedIn((name,)), False), guards, is_warning=False):
                if all(guard.word == "on" for guard in guards) and name.text in scope.guide.code_lists:
                    codes |= scope.guide.code_lists[name.text].by_value
    return codes or None


class ValueChecker:
    def __init__(self, names: Names, functions: Collection[str]) -> None:
        self._names, self._guide, self._functions = names, names.guide, functions

    def operand(self, operand: c.Operand, scope: Scope) -> e.Values:
        names = self._names
        match operand:
            case c.Path():
                return names.element(operand, scope)
            case c.Name():
                return names.term_values(operand, scope)
            case c.Number(text):
                return e.Number(Decimal(text))
            case c.Count(of):
                if isinstance(of, c.Name):
                    return e.Count((names.term_values(of, scope),))
                return e.Count(tuple(names.routes(of, scope, counted=True)))
            case c.Joined(paths):
                routes = tuple(names.element(path, scope) for path in paths)
                for path in (path for path in paths if scope.routes(path)[0].is_plural):
                    raise refusal(path.span, f"{path} may repeat, so it cannot be joined to another element.")
                return e.Joined(routes)
            case c.ProcessingDate():
                return e.ProcessingDate()
            case c.Shifted(date, days):
                return e.Shifted(_converted(self.operand(date, scope), "date"), days)
            case c.Lookup(column, key, table):
                names.declared("table", table, self._guide.tables, "this guide declares no table")
                columns = self._guide.tables[table.text].columns
                names.declared("column", column, columns, "that table has no column", table.text)
                return e.Lookup(table.text, column.text, self.operand(key, scope))
            case c.Prefix(length, whole):
                return e.Prefix(length, self.operand(whole, scope))
        assert_never(operand)

    def any_value(
        self, subject: e.Values, predicate: c.ValuePredicate | c.Sent | c.FoundIn, scope: Scope
    ) -> tuple[e.Values, e.Test]:
        """The subject and the test, made to suit each other."""
        if isinstance(predicate, c.Compare):
            return self._comparison(subject, predicate, scope)
        if isinstance(predicate, c.OneOf):
            self._check_codes(subject, predicate.values, scope)
            if _is_from_table(subject):
                return subject, e.OneOf(tuple(value.text.upper() for value in predicate.values), predicate.values)
        return _converted(subject, "text"), self._test(predicate)

    def format(self, statement: s.Format) -> e.Format:
        name, root = statement.name.text, Scope.of(self._guide)
        if name not in self._guide.definitions:
            for leaf in c.leaves(statement.condition):
                match leaf:
                    case c.Test(predicate=c.WrittenAs(other)) if other.text in self._guide.formats:
                        raise refusal(leaf.span, "one format cannot be defined by another.")
            with self._names.within(statement, root):
                self._guide.definitions[name] = e.Format(name, self.of_value(statement.condition, root))
        return self._guide.definitions[name]

    def of_value(self, condition: c.Condition, scope: Scope) -> e.Test:
        """A condition on one value alone, as in a format."""
        match condition:
            case c.Not(inner):
                return e.Not(self.of_value(inner, scope))
            case c.Junction(word, parts):
                return e.Junction(word, tuple(self.of_value(part, scope) for part in parts))
            case c.Test(None, predicate, negated) if isinstance(predicate, c.ValuePredicate):
                _, test = self.any_value(Scope.of(self._guide).here, predicate, scope)
                if e.is_pure(test, or_plugin=True):
                    return e.Not(test) if negated else test
        raise refusal(condition.span, 'only a test of the value itself belongs here, as in "has only digits".')

    def _test(self, predicate: c.TextPredicate | c.Sent | c.FoundIn) -> e.Test:
        names, guide = self._names, self._guide
        match predicate:
            case c.Sent():
                return e.Sent()
            case c.OneOf(values):
                return e.OneOf(tuple(value.text for value in values), words=values)
            case c.ListedIn(words):
                lists = [
                    names.declared("list", word, guide.code_lists, "this guide has no code list") for word in words
                ]
                return e.ListedIn(tuple(lists), tuple(guide.code_lists[name] for name in lists))
            case c.WrittenAs(word) if word.text in c.BUILT_IN_FORMATS:
                return e.BuiltInFormat(word.text)
            case c.WrittenAs(word):
                name = names.declared("format", word, [*guide.formats, *c.BUILT_IN_FORMATS], "there is no format")
                return self.format(guide.formats[name])
            case c.HasOnly(classes, characters):
                return e.HasOnly(frozenset("".join(_CLASSES[name] for name in classes) + characters))
            case c.HasNoneOf(characters):
                return e.HasNoneOf(characters)
            case c.Length(sizes, unit):
                return e.Length(sizes, unit)
            case c.Affix(where, values):
                return e.Affix(where, tuple(value.text for value in values), words=values)
            case c.Matches(pattern):
                try:
                    whole_match(pattern)
                except ValueError as error:
                    raise refusal(predicate.span, f"this pattern cannot be used ({error}).") from None
                return e.Matches(pattern)
            case c.Passes(word):
                require_known(word, self._functions, "no installed plugin offers the function")
                return e.Passes(word.text)
            case c.FoundIn(word):
                return e.FoundIn(names.declared("table", word, guide.tables, "this guide declares no table"))
        assert_never(predicate)

    def _comparison(self, subject: e.Values, comparison: c.Compare, scope: Scope) -> tuple[e.Values, e.Test]:
        others = self.operand(comparison.other, scope)
        operator, kind = c.COMPARISONS[comparison.operator]
        if others.type == "date" and kind != "date":
            raise refusal(comparison.span, 'compare dates with "before", "after", "on or before" or "on or after".')
        if others.type == "number" and kind != "number":
            advice = f'"{comparison.operator}" needs an element. For a number, write "is equal to".'
            raise refusal(comparison.span, advice)
        if kind == "date":
            for route in (*_elements(subject), *([] if _is_from_table(others) else _written_routes(others))):
                table = route.node.table.by_reference[route.element or ""]
                if table.type not in ("DT", "AN"):
                    raise refusal(comparison.span, f"{table.reference} is not a date.")
        if operator:
            subject = subject if subject.type == kind else _converted(subject, "text")
            return subject, e.Compare(operator, _converted(others, kind), of_text=subject.type == "text")
        subject = _converted(subject, "text")
        if _is_from_table(subject) or _is_from_table(others):  # a table's letter case is of no account
            subject, others = e.Capitals(subject), e.Capitals(others)
        return subject, e.Among(others, is_strict=comparison.operator == "among")

    def _check_codes(self, subject: e.Values, values: Iterable[c.Word], scope: Scope) -> None:
        if isinstance(subject, e.Lookup):
            codes = self._guide.tables[subject.table].columns[subject.column].codes.by_value
            for value in values if codes else ():
                require_known(value, codes, f"the column {subject.column} has no code")
        routes = _elements(subject)
        lists = [known for route in routes if (known := known_codes(scope.at(route)))]
        for value in values if lists and len(lists) == len(routes) else ():
            if not any(value.text in known for known in lists):
                advice = suggestion(value.text, [code for known in lists for code in known])
                if scope.at(routes[0]).is_situation(value.text):
                    advice = ' To mean the situation, put brackets around the test before "or".'
                raise refusal(value.span, f'{routes[0].element} has no code "{value.text}" in this guide.{advice}')


def _converted(values: e.Values, kind: e.Type) -> e.Values:
    return values if values.type == kind else e.Converted(values, kind)


def _elements(subject: e.Values) -> list[e.Route]:
    """The elements of this transaction whose very values these are."""
    routes = subject.routes if isinstance(subject, e.Merged) else [subject] if isinstance(subject, e.Route) else []
    return [route for route in routes if route.element and not route.in_request]


def _written_routes(values: e.Expression) -> list[e.Route]:
    """Without those behind a term."""
    if isinstance(values, e.Route | e.TermValues):
        return [values] if isinstance(values, e.Route) else []
    return [route for child in values.children for route in _written_routes(child)]


def _is_from_table(values: e.Values) -> bool:
    return "table" in e.needs_of(values)
