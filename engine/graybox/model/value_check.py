"""Type-check the tests of values. Each method raises GuideError for the first mistake it meets."""

import re
import string
from collections.abc import Collection, Iterable
from dataclasses import replace
from decimal import Decimal
from typing import assert_never

from graybox.errors import suggestion
from graybox.language import GuideError, refusal
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import expressions as e
from graybox.model.assembly import only
from graybox.model.comparison_check import comparison
from graybox.model.conversions import as_date, as_text, elements_of, implied_places, is_from_table, natural_type
from graybox.model.names import Names, require_known
from graybox.model.operand_check import OperandChecker
from graybox.model.patterns import whole_match
from graybox.model.scope import Scope

_AMOUNT = re.compile(r"-?[0-9]{0,30}\.?[0-9]{1,30}")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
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
    def __init__(self, names: Names, operands: OperandChecker, functions: Collection[str]) -> None:
        self._names, self._guide, self._operands, self._functions = names, names.guide, operands, functions

    def any_value(
        self,
        subject: e.Values,
        predicate: c.ValuePredicate | c.Sent | c.FoundIn,
        scope: Scope,
        *,
        ignores_case: bool = False,
    ) -> tuple[e.Values, e.Test]:
        """The subject and the test, made to suit each other."""
        if ignores_case:
            return _ignoring_case(*self.any_value(subject, _in_capitals(predicate), scope), predicate)
        if isinstance(predicate, c.Compare | c.Distance | c.Within):
            return comparison(subject, predicate, scope, self._operands)
        if isinstance(predicate, c.BusinessDay):
            day = as_date(subject, predicate.span)
            return subject if subject.type == "text" else as_text(day), e.BusinessDay(self._operands.calendar)
        if isinstance(predicate, c.OneOf):
            if meant := _equal_to_one_of(subject, predicate):
                compared = [comparison(subject, each, scope, self._operands) for each in meant]
                tests = tuple(test for _, test in compared)
                return compared[0][0], tests[0] if len(tests) == 1 else e.Junction("or", tests)
            self._check_codes(subject, predicate.values, scope)
            if is_from_table(subject):
                return subject, e.OneOf(tuple(value.text.upper() for value in predicate.values), predicate.values)
        test, places = self._test(predicate), implied_places(subject)
        return subject if test == e.Sent() else as_text(subject), _with_places(test, places) if places else test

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
            case c.Test(None, predicate, negated, ignores_case=False) if isinstance(predicate, c.ValuePredicate):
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

    def _check_codes(self, subject: e.Values, values: Iterable[c.Word], scope: Scope) -> None:
        if isinstance(subject, e.Lookup):
            codes = self._guide.tables[subject.table].columns[subject.column].codes.by_value
            for value in values if codes else ():
                require_known(value, codes, f"the column {subject.column} has no code")
        routes = [route for route in elements_of(subject) if not route.in_request]
        lists = [known for route in routes if (known := known_codes(scope.at(route)))]
        for value in values if lists and len(lists) == len(routes) else ():
            if not any(value.text in known for known in lists):
                advice = suggestion(value.text, [code for known in lists for code in known])
                if scope.at(routes[0]).is_situation(value.text):
                    advice = ' To mean the situation, put brackets around the test before "or".'
                raise refusal(value.span, f'{routes[0].element} has no code "{value.text}" in this guide.{advice}')


def _equal_to_one_of(subject: e.Values, choice: c.OneOf) -> list[c.Compare] | None:
    """After "is", the values are characters as sent, unless no such characters could be: a sum has none of its own."""
    kind, texts = natural_type(subject), [value.text for value in choice.values]
    if kind in ("date", "moment") and all(map(_DATE.fullmatch, texts)):
        return [c.Compare("the same day as", c.Date(word.text, span=word.span)) for word in choice.values]
    is_calculated = subject.type == "number" and not isinstance(subject, e.Count)
    if not (is_calculated or (implied_places(subject) and any("." in text for text in texts))):
        return None
    for word in (word for word in choice.values if not _AMOUNT.fullmatch(word.text)):
        raise refusal(word.span, f'"{word.text}" is not a number. To compare with an element, write "is equal to".')
    return [c.Compare("equal to", c.Number(f"{Decimal(text):f}")) for text in texts]


def _with_places(test: e.Test, places: int) -> e.Test:
    """A format is defined apart from any element, so its numbers take their implied decimals where it is used."""
    match test:
        case e.Compare(others=e.Number()):
            return replace(test, places=places)
        case e.Not(inner):
            return e.Not(_with_places(inner, places))
        case e.Junction(word, parts):
            return e.Junction(word, tuple(_with_places(part, places) for part in parts))
        case e.Format(name, inner) if (scaled := _with_places(inner, places)) != inner:
            return e.Format(name, scaled)
    return test


def _in_capitals(predicate: c.ValuePredicate | c.Sent | c.FoundIn) -> c.ValuePredicate | c.Sent | c.FoundIn:
    if isinstance(predicate, c.OneOf | c.Affix):
        return replace(predicate, values=tuple(replace(word, text=word.text.upper()) for word in predicate.values))
    return predicate


def _ignoring_case(subject: e.Values, test: e.Test, predicate: c.Predicate) -> tuple[e.Values, e.Test]:
    if isinstance(test, e.Among):
        return e.Capitals(subject), replace(test, others=e.Capitals(test.others))
    if isinstance(test, e.OneOf | e.Affix):
        return e.Capitals(subject), test
    raise case_matters(predicate)


def case_matters(predicate: c.Predicate) -> GuideError:
    tests = '"is", "is the same as", "is among", "is unique", "starts with", "ends with" and "contains"'
    return refusal(predicate.span, f'"ignoring case" goes with {tests}.')
