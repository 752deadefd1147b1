"""Find rules whose printed sentence says one thing while their check does another."""

from collections.abc import Iterator
from decimal import Decimal
from difflib import get_close_matches

from graybox.analysis.lint.codes import misfit, named_lists
from graybox.analysis.lint.problem import Problem, cited, name_of
from graybox.errors import suggestion
from graybox.evaluator import value_test
from graybox.findings import quoted
from graybox.language import ELEMENT_REFERENCE
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import (
    Definition,
    Formula,
    Guide,
    Rule,
    Scope,
    Translator,
    all_of,
    implies,
    is_possible,
    known_codes,
    variables,
)
from graybox.model import expressions as e
from graybox.x12 import is_of_type

_TAILS = ("warning", "otherwise", "because")
_MEANT = {
    **dict.fromkeys(("empty", "blank", "missing", "absent", "null"), '"is not sent", or "not used"'),
    **dict.fromkeys(("present", "populated", "required"), '"is sent", or "required"'),
    **dict.fromkeys(("numeric", "digits"), '"has only digits"'),
    **dict.fromkeys(("uppercase", "capitals"), '"has only capitals"'),
    "alphanumeric": '"has only letters and digits"',
    "today": '"is the same day as the processing date"',
}
_TYPES = {"DT": "a date written as CCYYMMDD", "TM": "a time written as HHMM", "R": "a number"}


def misleading_rules(guide: Guide) -> Iterator[Problem]:
    root, translator = Scope.of(guide), Translator(uniform=True)
    expressions = [
        expression for node in guide.root.walk() for rule in node.all_rules for expression in rule.expressions
    ]
    expressions += [definition for node in guide.root.walk() for definition in node.definitions.values()]
    problems: dict[object, Problem] = {}
    nodes = list(e.walk(*expressions, *guide.definitions.values()))
    subjects = {
        id(test): node.subject for node in nodes if isinstance(node, e.AnyValue) for test in e.leaves(node.test)
    }
    for test in (node for node in nodes if isinstance(node, e.OneOf | e.Affix)):
        for word in test.words:
            if problem := _of_value(word, test, subjects.get(id(test)), root):
                problems.setdefault(word.span, problem)
    yield from problems.values()
    for scope in root.places():
        yield from _overruled_usages(scope, translator)


def _of_value(word: c.Word, test: e.OneOf | e.Affix, subject: e.Values | None, root: Scope) -> Problem | None:
    routes = subject.routes if isinstance(subject, e.Merged) else [subject] if isinstance(subject, e.Route) else []
    places = [root.at(route) for route in routes]
    if not (word.is_quoted or any(_is_declared(word.text, place) for place in places)):
        is_from_table = "table" in e.needs_of(subject)
        if advice := _mistaken_for(word.text, test, next(iter(places), root), is_from_table):
            advice += f' If just these letters are meant, put them in quotes: "{word.text}".'
            return Problem(word.span, advice, "misleading")
    if not places or any(route.in_request for route in routes):
        return None
    reasons = [_why_never(word, test, route, place) for route, place in zip(routes, places, strict=True)]
    return reasons[0] if all(reasons) else None


def _is_declared(value: str, place: Scope) -> bool:
    lists = [codes.by_value for _, codes in named_lists(place.element)] if place.element else []
    return any(value in codes for codes in (known_codes(place) or (), *lists))


def _mistaken_for(text: str, test: e.OneOf | e.Affix, place: Scope, is_from_table: bool) -> str | None:
    """What a value without quotes seems to be, to someone who reads the rule."""
    if tail := get_close_matches(text, _TAILS, n=1, cutoff=0.7):
        return f'"{text}" is read as one more value. Did you mean "{tail[0]}"?'
    if _names_an_element(text, place):
        if isinstance(test, e.OneOf):
            mend = f'write "is the same as {text}"'
        elif test.where == "start":
            mend = f'compare a fixed length, as in "the first 5 characters of … is the same as {text}"'
        else:
            return f'this compares with the letters "{text}". The language cannot look for one element inside another.'
        return f'this compares with the letters "{text}", and not with that element. For the element, {mend}.'
    if is_from_table or not text.islower():
        return None
    found = place.lookup(text)
    if isinstance(found, Definition) and isinstance(found.statement, s.Term):
        return (
            f'this compares with the letters "{text}", and not with that term. For the term, write "is among {text}".'
        )
    if found:
        return f'"{text}" is read as one more value. To mean the condition, put brackets around the test before "or".'
    hint = f" Did you mean {_MEANT[text]}?" if text in _MEANT else suggestion(text, ("sent", "unique"), most_listed=0)
    return f'this compares with the letters "{text}".{hint}'


def _names_an_element(text: str, place: Scope) -> bool:
    last = text.rpartition(".")[2].upper()
    parts = ELEMENT_REFERENCE.fullmatch(last)
    table = parts and place.guide.standard.segments.get(parts[1])
    return bool(table and last in table.by_reference) or bool(parts and parts[1] in ("ISA", "GS"))


def _why_never(word: c.Word, test: e.OneOf | e.Affix, route: e.Route, place: Scope) -> Problem | None:
    """Why the element can never hold the value or, for an affix, have it as a part."""
    table, value = route.node.table.by_reference[route.element or ""], word.text
    name = name_of(place) if place.element else table.reference
    never = f"{name} can never {'be' if isinstance(test, e.OneOf) else 'hold'} {quoted(value)}"
    kind = _TYPES.get(table.type, "a whole number" if table.type.startswith("N") else "")
    if kind and (set(value) - set("0123456789-.") or (isinstance(test, e.OneOf) and not is_of_type(value, table))):
        return Problem(word.span, f"{never}, because it is {kind}.", "never-holds")
    if isinstance(test, e.OneOf) and route.implied_places and not word.is_quoted and int(value):
        amount = f"{Decimal(f'{value}E-{route.implied_places}'):f}"
        mend = f'Write "is equal to {value}", or "is {amount}".'
        advice = f"{name} has implied decimals, so the characters {value} stand for {amount}. {mend}"
        return Problem(word.span, advice, "misleading", "warning")
    if isinstance(test, e.Affix):
        is_too_long = table.type and len(value) > table.max_length
        advice = f"{never}, because it has at most {table.max_length} characters."
        return Problem(word.span, advice, "never-holds") if is_too_long else None
    if problem := next(misfit(word.span, [value], table, name), None):
        return problem
    if table.type and not is_of_type(value, table):
        return Problem(word.span, f"{never}, because X12 does not allow one of those characters.", "never-holds")
    for rule in place.rules if place.element else ():
        if _forbids(rule, value):
            return Problem(word.span, f"{never}, because of {cited(rule, place, word.span)}.", "never-holds")
    return None


def _forbids(rule: Rule, value: str) -> bool:
    """Two rules that both list values may narrow each other, so only a rule about the value's form counts."""
    test = rule.assertion.test if rule.assertion and not (rule.guards or rule.statement.is_warning) else None
    if test is None or not e.is_pure(test) or any(isinstance(node, e.OneOf | e.ListedIn) for node in e.walk(test)):
        return False
    return value_test(test)(value) is False


def _overruled_usages(scope: Scope, translator: Translator) -> Iterator[Problem]:
    """No rule outranks another, so "optional when …" makes no exception to "required"."""
    binding: list[tuple[Rule, str, Formula]] = [
        (rule, word, translator.holds(condition))
        for rule in scope.rules
        for word, condition in rule.usages
        if word in ("required", "not used") and not rule.statement.is_warning
    ]
    for rule in (rule for rule in scope.rules if rule.guards and rule.usages and rule.usages[0][0] == "optional"):
        applies, span = translator.holds(rule.guard), rule.statement.span
        start = f"{name_of(scope)} is printed as optional by the rule {rule.id}, but"
        if scope.is_mandatory:
            yield Problem(span, f"{start} X12 always requires it. Remove this rule.", "misleading")
            continue
        for other, usage, when in binding:
            if other is not rule and is_possible(overlap := all_of([applies, when])):
                is_certain = implies(applies, when) or not any(variable.is_opaque for variable in variables(overlap))
                mend = f'Put the exception in that rule, as in "{usage} … unless …".'
                advice = (
                    f"{start} {cited(other, scope, span)} {'still holds' if is_certain else 'may hold'} then. {mend}"
                )
                yield Problem(span, advice, "misleading", "error" if is_certain else "warning")
                break
