"""Why a rule may have no breaking sample."""

from graybox.analysis.samples.values import is_always
from graybox.analysis.samples.violations import Check
from graybox.errors import listing
from graybox.model import Element, Need, Node

NOT_FOUND = "No transaction was found that breaks it. Other rules, or X12's own, may always report the fault first."

_OUTSIDE: dict[Need, str] = {
    "table": "a reference table",
    "store": "history",
    "history": "history",
    "fact": "a fact that no transaction shows",
    "processing-date": "the processing date",
}


def why_unbreakable(check: Check) -> str | None:
    """No finding can ever name such a rule."""
    node, element, rule = check.place.node, check.place.element, check.rule
    words = {word for word, _ in rule.usages} - {"optional"} if rule else set()
    if rule and rule.usages and not words:
        return "It only allows something, so nothing can break it."
    if _is_under_a_ban(check):
        return "It is about something that is never used, and sending that is reported first."
    is_qualifier = element is not None and node.qualifier is not None and element.reference == node.qualifier_reference
    is_mandatory = element.table.mandatory if element else node.slot.mandatory
    if words and "not used" not in words and (is_mandatory or is_qualifier):
        return 'X12 requires the same, so a violation is reported under X12\'s rule "missing".'
    if check.id.endswith(":codes") and is_qualifier:
        return "With another code it would be another segment."
    if check.id.endswith(":codes") and element and element.reference == "ST01":
        return "With another code it would be another transaction set."
    return None


def _is_under_a_ban(check: Check) -> bool:
    element = check.place.element
    owners: list[Node | Element] = [
        *check.home.chain,
        *([element] if element and not (check.rule and check.rule.usages) else []),
    ]
    return any(
        is_always((rule for rule in owner.rules if not rule.statement.is_warning), "not used") for owner in owners
    )


def what_it_lacks(check: Check) -> str | None:
    """Samples come with nothing but their context and request."""
    if check.rule is None:
        return None
    lacking = [said for need, said in _OUTSIDE.items() if need in check.rule.needs]
    lacking += [f"codes in the list {name}" for name in check.rule.empty_lists]
    return f"It needs {listing(dict.fromkeys(lacking), 'and')}." if lacking else None
