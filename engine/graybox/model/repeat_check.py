"""Refuse rules on the value of an element that repeats, whose sentence could not say which of its values is meant."""

from collections.abc import Iterator

from graybox.language import Mistake
from graybox.model import expressions as e
from graybox.model.scope import Scope

_ADVICE = "{} may hold several values, so a rule can ask only whether it is sent. Its code lines check each value."


def repeat_mistakes(root: Scope) -> Iterator[Mistake]:
    if not any(table.max_use != 1 for node in root.node.walk() for table in node.table.elements):
        return
    for scope in root.places():
        for rule in scope.rules:
            parts = list(e.walk(*rule.expressions))
            only_sent = {id(part.subject) for part in parts if isinstance(part, e.AnyValue) and part.test == e.Sent()}
            read = (part for part in parts if isinstance(part, e.Route) and id(part) not in only_sent)
            if route := next(filter(_repeats, read), None):
                yield Mistake(rule.statement.span, _ADVICE.format(route.element))
        if scope.element and _repeats(scope.here):
            for code in scope.element.requires:
                yield Mistake(code.span, _ADVICE.format(scope.element.reference))


def _repeats(route: e.Route) -> bool:
    table = route.node.table.by_reference.get((route.element or "").partition("-")[0])
    return table is not None and table.max_use != 1
