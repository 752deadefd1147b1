"""How a segment's or an element's usage varies: situations down the side, and the values of a context key across."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from graybox.errors import listing
from graybox.model import expressions as e
from graybox.model.guide import ContextKey
from graybox.model.logic import ABSENT, YES, Formula, Is, all_of, any_of, implies, is_possible, negation, variables
from graybox.model.resolving import Assumption
from graybox.model.scope import Scope
from graybox.model.translation import Translator

_MOST_ROWS = 10
_MOST_CASES = 30
_MOST_COLUMNS = 5
_MOST_VALUES_NAMED = 3
_LONGEST_CELL = 110


class UsageGrid(NamedTuple):
    """Each row is a title, and then a usage for each column. `subject` is what the columns are values of, if any.

    A row holds for a transaction whose lines are all of that kind. Its title is empty if no situation matters.
    """

    subject: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


class _Case(NamedTuple):
    title: str
    formula: Formula


class UsageGrids:
    """For one guide, as it is under an assumption."""

    def __init__(self, root: Scope, assumed: Assumption) -> None:
        self._assumed = assumed
        self._translator = Translator(uniform=True)
        self._narrowed: dict[tuple[Formula, Formula], Assumption] = {}
        self._wider = cache(self._wider_than)
        self._cases: dict[e.Situation, _Case] = {}
        self._main: list[_Case] = []
        for scope in () if assumed.situation else root.walk():
            for name, statement in scope.node.situations.items():
                situation = scope.node.situation(name)
                case = _Case(_heading(statement.title), self._translator.holds(situation.condition))
                if self._under(case.formula).can_hold:
                    self._cases[situation] = case
                    self._main += [case] * statement.is_main

    def of(self, scope: Scope) -> UsageGrid | None:
        """None if the usage is the same everywhere, or varies in a way that no grid would show."""
        guards = [guard.condition for rule in scope.rules if rule.usages for guard in rule.guards]
        named = [leaf.situation for guard in guards for leaf in e.leaves(guard) if isinstance(leaf, e.InSituation)]
        tests = [node for node in e.walk(*guards) if isinstance(node, e.ContextIs)]
        keys = dict.fromkeys(test.key for test in tests if test.key.name not in self._assumed.context)
        key = min(keys, key=lambda key: key.yes_or_no, default=None)
        if not (named or key):
            return None
        classes = _value_classes(key, tests) if key else [[]]
        columns = [Is(self._translator.context(key), frozenset(values)) if key else True for values in classes]
        rows = self._rows(scope, tuple(self._main), columns) or self._rows(scope, self._family(named), columns)
        cells = rows or {"": self._cells(scope, True, columns)}
        merged: dict[tuple[str, ...], list[str]] = {}
        for values, column in zip(classes, zip(*cells.values(), strict=True), strict=True):
            merged.setdefault(column, []).extend(values)
        if len(merged) > _MOST_COLUMNS or not (rows or len(merged) > 1):
            return None
        heads = _column_titles(key, list(merged.values())) if key and len(merged) > 1 else {0: "Usage"}
        table = list(merged)
        body = tuple((title, *(table[at][row] for at in heads)) for row, title in enumerate(cells))
        subject = _capital(key.title) if key and len(merged) > 1 and not key.yes_or_no else ""
        return UsageGrid(subject, tuple(heads.values()), body)

    def _family(self, named: Sequence[e.Situation]) -> tuple[_Case, ...]:
        """The first situation that the rules name, its alternatives in the same loop, and whatever they leave over."""
        named = [situation for situation in named if situation in self._cases]
        siblings = [situation for situation in self._cases if named and situation.home is named[0].home]
        chosen: list[e.Situation] = []
        for situation in (*named, *siblings):
            formula = self._cases[situation].formula
            if not any(is_possible(all_of([formula, self._cases[other].formula])) for other in chosen):
                chosen.append(situation)
        cases = [case for situation, case in self._cases.items() if situation in chosen]
        rest = negation(any_of(case.formula for case in cases))
        # That the element which tells them apart is missing is a fault, and not one more case.
        sent = [
            Is(each, frozenset([ABSENT]), negated=True) for each in variables(rest) if ABSENT in (each.values or ())
        ]
        is_left_over = cases and self._under(all_of([rest, *sent])).can_hold
        return (*cases, _Case("Otherwise", rest)) if is_left_over else tuple(cases)

    def _rows(self, scope: Scope, cases: tuple[_Case, ...], columns: Sequence[Formula]) -> dict[str, tuple[str, ...]]:
        """Empty unless the cases differ. Those that agree are joined, if a wider situation covers just them."""
        if len(cases) > _MOST_CASES:
            return {}
        cells = {case: self._cells(scope, case.formula, columns) for case in cases}
        if len(set(cells.values())) < 2:
            return {}
        rows, wider = {case: case for case in cases}, self._wider(cases)
        for wide, covered in wider:
            is_free = all(rows[case] is case for case in covered)
            if is_free and {cells[case] for case in covered} == {self._cells(scope, wide.formula, columns)}:
                rows |= dict.fromkeys(covered, wide)

        def position(case: _Case) -> int:
            """Beside its like, so that two kinds of accept stand together between Request and Reject."""
            like = next((covered for _, covered in wider if case in covered and rows[case] is case), [case])
            return cases.index(like[0])

        is_joined = any(row is not case for case, row in rows.items())
        found = {rows[case].title: cells[case] for case in (sorted(cases, key=position) if is_joined else cases)}
        return found if len(found) <= _MOST_ROWS else {}

    def _wider_than(self, cases: tuple[_Case, ...]) -> list[tuple[_Case, list[_Case]]]:
        """Each situation that takes in several of the cases and touches no other. The narrowest come first."""
        found = []
        for wide in sorted(self._cases.values(), key=lambda case: len(case.title)):
            touched = [case for case in cases if is_possible(all_of([case.formula, wide.formula]))]
            if len(touched) > 1 and all(implies(case.formula, wide.formula) for case in touched):
                found.append((wide, touched))
        return sorted(found, key=lambda pair: len(pair[1]))

    def _cells(self, scope: Scope, row: Formula, columns: Sequence[Formula]) -> tuple[str, ...]:
        return tuple(_cell(scope, self._under(row, column)) for column in columns)

    def _under(self, row: Formula, column: Formula = True) -> Assumption:
        if (row, column) not in self._narrowed:
            self._narrowed[row, column] = self._assumed.narrowed(all_of([row, column]), self._translator)
        return self._narrowed[row, column]


def _cell(scope: Scope, assumed: Assumption) -> str:
    """A usage that still depends on something says on what, if that is brief."""
    if not assumed.can_hold:
        return "Does not arise"
    if (usage := assumed.usage(scope)) != "Conditional":
        return usage
    rules = [rule for rule in assumed.rules(scope) if rule.usages and rule.usages != (("optional", None),)]
    text = scope.sentence(rules[0]).removesuffix(".") if len(rules) == 1 else ""
    return text if 0 < len(text) <= _LONGEST_CELL else "Conditional: see below"


def _value_classes(key: ContextKey, tests: Sequence[e.ContextIs]) -> list[list[str]]:
    """The key's values, gathered where no test tells them apart."""
    classes: dict[tuple[bool, ...], list[str]] = {}
    for value in key.choices:
        classes.setdefault(tuple(value in test.values for test in tests if test.key is key), []).append(value)
    return list(classes.values())


def _column_titles(key: ContextKey, columns: Sequence[list[str]]) -> dict[int, str]:
    """By each column's index, in the order to print them: the exceptions first, and then all the others."""
    if key.yes_or_no:
        return {at: _heading(key.title) if values == [YES] else "Otherwise" for at, values in enumerate(columns)}
    groups = {frozenset(key.expand(name)): group.title for name, group in key.groups.items()}
    titles = {
        at: _heading(groups.get(frozenset(values), "")) or _capital(listing((key.titles[v] for v in values), "and"))
        for at, values in enumerate(columns)
    }
    unnamed = [at for at, values in enumerate(columns) if frozenset(values) not in groups]
    rest = max(unnamed, key=lambda at: len(columns[at]), default=None)
    if rest is not None and len(columns[rest]) > _MOST_VALUES_NAMED:
        del titles[rest]
        titles[rest] = "All others"
    return titles


def _heading(title: str) -> str:
    return _capital(title.removeprefix("an ").removeprefix("a "))


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
