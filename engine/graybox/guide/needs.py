"""What a rule depends on, through the situations and formats that it names."""

from collections.abc import Iterator
from typing import Literal

from graybox.guide.model import ContextKey, Guide, Rule
from graybox.guide.scope import Definition, Scope
from graybox.language import conditions as c
from graybox.language import statements as s

Need = Literal["context", "request", "processing-date", "table", "store", "history", "fact"]
"""A "store" is history that Graybox can keep. A rule that says `history "..."` is beyond it, as a `fact` is."""

Reach = Literal["file", "call", "records", "beyond"]
"""The file alone; also context, the request or the date; also tables or history; nothing that Graybox can be given."""

Leaf = c.Test | c.Name | c.Outside


def conditions_of(rule: Rule) -> list[c.Condition]:
    """Its requirement, if that is a condition, and its guards."""
    match rule.statement.requirement:
        case s.Usage() | s.Syntax():
            required = []
        case s.EveryElement(condition) | condition:
            required = [condition]
    return [*required, *(guard.condition for guard in rule.statement.guards)]


def needs_of(rule: Rule, scope: Scope) -> set[Need]:
    """What it may take, besides the transaction, to judge the rule."""
    return {need for leaf, place in leaves_of(rule, scope) for need in needs_of_leaf(leaf, place)}


def needs_of_leaf(leaf: Leaf, scope: Scope) -> set[Need]:
    """Without those of the situations that it names."""
    if isinstance(leaf, c.Outside):
        return {leaf.source}
    needs: set[Need] = set()
    operands = [leaf] if isinstance(leaf, c.Name) else [leaf.subject, getattr(leaf.predicate, "other", None)]
    if isinstance(leaf, c.Test):
        if isinstance(leaf.predicate, c.FoundIn) or any(map(c.lookup_in, operands)):
            needs.add("table")
        if isinstance(leaf.predicate, c.NeverReused):
            needs.add("store")
    if any(isinstance(getattr(operand, "date", operand), c.ProcessingDate) for operand in operands):
        needs.add("processing-date")
    for reference in (reference for operand in operands for reference in c.references(operand)):
        if isinstance(reference, c.Path) and reference.in_request:
            needs.add("request")
        elif isinstance(reference, c.Name) and isinstance(scope.lookup(reference.text), ContextKey):
            needs.add("context")
    return needs


def reach_of(rule: Rule, scope: Scope) -> Reach:
    """The most that it may take to judge the rule. A list that the guide leaves empty is one more table."""
    needs, lists = needs_of(rule, scope), scope.guide.code_lists
    if needs & {"fact", "history"}:
        return "beyond"
    if needs & {"table", "store"} or any(not lists[name].entries for name in lists_used(rule, scope.guide)):
        return "records"
    return "call" if needs else "file"


def leaves_of(rule: Rule, scope: Scope) -> Iterator[tuple[Leaf, Scope]]:
    """Every test that the rule comes down to, with where it is judged."""
    pending = [(condition, scope.for_rule(rule)) for condition in conditions_of(rule)]
    seen: set[int] = set()
    while pending:
        condition, place = pending.pop(0)
        if id(condition) not in seen:
            seen.add(id(condition))
            for leaf in c.leaves(condition):
                yield leaf, place
                pending += _within(leaf, place)


def lists_used(rule: Rule, guide: Guide) -> Iterator[str]:
    """The named code lists that the rule's own words, or its formats, refer to."""
    pending = conditions_of(rule)
    while pending:
        for leaf in c.leaves(pending.pop(0)):
            match leaf:
                case c.Test(predicate=c.ListedIn(lists)):
                    yield from (name.text for name in lists)
                case c.Test(predicate=c.WrittenAs(name)) if name.text in guide.formats:
                    pending.append(guide.formats[name.text].condition)


def _within(leaf: Leaf, scope: Scope) -> list[tuple[c.Condition, Scope]]:
    match leaf:
        case c.Name(name) if isinstance(found := scope.lookup(name), Definition):
            return [(found.statement.condition, found.scope)] if isinstance(found.statement, s.Situation) else []
        case c.Test(c.Path() as path, c.Has(condition)):
            return [(condition, scope.inside(path))]
        case c.Test(c.Path() as path, c.OneOf(values)) if scope.noun(path) != "element":
            return [inner for value in values for inner in _within(c.Name(value.text), scope.inside(path))]
    return []
