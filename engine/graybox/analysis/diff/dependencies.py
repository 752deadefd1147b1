"""What a rule's meaning rests on besides its own words, so that a change to one of those is told only once."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from graybox.model import expressions as e


class Dependency(NamedTuple):
    """`owner` is the place or context key that defines it."""

    kind: Literal["list", "format", "group", "definition", "place", "request"]
    name: str = ""
    owner: str = ""


class Use(NamedTuple):
    """If `negated`, the rule finds fault more often as this holds less often."""

    dependency: Dependency
    negated: bool = False


def uses_in(expressions: Iterable[tuple[e.Expression | None, bool]]) -> set[Use]:
    """Each expression comes with whether the rule finds fault when it is false."""
    uses: set[Use] = set()
    pending = [(expression, negated) for expression, negated in expressions if expression]
    entered: set[tuple[e.Expression, bool]] = set()
    while pending:
        node, negated = pending.pop()
        if isinstance(node, e.Definition):
            if (node, negated) in entered:
                continue
            entered.add((node, negated))
        uses.update(_own_uses(node, negated))
        is_monotonic = isinstance(node, e.Not | e.Junction | e.Definition | e.InSituation | e.AnyValue | e.AnySegment)
        ways = [negated != isinstance(node, e.Not)] if is_monotonic else [False, True]
        pending += [(child, way) for child in node.children for way in ways]
    return uses


def _own_uses(node: e.Expression, negated: bool) -> list[Use]:
    match node:
        case e.Route():
            kinds: list[Literal["place", "request"]] = ["place", "request"] if node.in_request else ["place"]
            return [Use(Dependency(kind, loop.place)) for kind in kinds for loop in node.chain]
        case e.Situation() | e.Term():
            return [Use(Dependency("definition", node.name, node.home.place), negated)]
        case e.Format():
            return [Use(Dependency("format", node.name), negated)]
        case e.ListedIn():
            return [Use(Dependency("list", name), negated) for name in node.names]
        case e.ContextIs():
            return [Use(Dependency("group", name, node.key.name), negated) for name in node.groups]
    return []
