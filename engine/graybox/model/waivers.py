"""Waivers: rules, named by their ids, whose errors count only as warnings."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from graybox.errors import GrayboxError, suggestion
from graybox.findings import Kind, quoted
from graybox.language import Mistake
from graybox.language import statements as s
from graybox.model.assembly import only
from graybox.model.guide import Element, Guide, Node

_IMPLIED = {
    "attributes": "A value of another type or length",
    "hierarchy": "A wrong link between levels",
    "codes": "A code that is not listed",
    "requires": "A code that comes without what it requires",
    "repeats": "Sending it too often",
    "segments": "A segment that is not listed here",
}


def rule_owners(guide: Guide) -> dict[str, Node | Element]:
    """Every rule id that a finding of the guide layer can have, with the segment or element that it stands under."""
    owners: dict[str, Node | Element] = {}
    for node in guide.root.walk():
        implied = ["segments"] * node.is_loop + ["repeats"] * bool(node.id and node.max_use)
        owners |= {f"{node.place}:{name}": node for name in implied}
        implied = ["usage", "attributes"] + ["hierarchy"] * (node.id == "HL")
        for reference in node.table.by_reference:
            owners |= {f"{node.place}/{reference}:{name}": node.elements.get(reference, node) for name in implied}
        owners |= {rule.id: node for rule in node.rules}
        for element in node.elements.values():
            implied = ["codes"] * bool(element.codes.entries) + ["requires"] * bool(element.requires)
            owners |= {f"{element.place}:{name}": element for name in implied}
            owners |= {rule.id: element for rule in element.rules}
    return owners


def checked_waivers(rule_ids: Iterable[str], guides: Iterable[Guide]) -> frozenset[str]:
    """Raises GrayboxError unless each is a rule of one of the guides."""
    if isinstance(rule_ids, str | bytes) or not isinstance(rule_ids, Iterable):
        raise GrayboxError(
            f'Give the rules to waive as a list of ids, as in ["a-rule"], not {type(rule_ids).__name__}.'
        )
    wanted = list(map(str, rule_ids))
    known = {rule_id for guide in guides for rule_id in rule_owners(guide)} if wanted else set()
    for rule_id in wanted:
        if rule_id not in known:
            raise GrayboxError(f"Cannot waive {quoted(rule_id)}: {_why_not(rule_id, known)}")
    return frozenset(wanted)


def apply_waivers(guide: Guide) -> Iterator[Mistake]:
    """Soften what the guide's own `waive rule` lines name, in its printed sentences too."""
    waivers = only(s.Waiver, guide.root.statement.children)
    owners = rule_owners(guide) if waivers else {}
    for waiver in waivers:
        if waiver.rule.text not in owners:
            yield Mistake(
                waiver.rule.span, f"cannot waive {quoted(waiver.rule.text)}: {_why_not(waiver.rule.text, owners)}"
            )
    by_rule = {waiver.rule.text: waiver for waiver in waivers if waiver.rule.text in owners}
    guide.root.waived = frozenset(by_rule)
    written = _soften_rules(guide, by_rule) if by_rule else set()
    for rule_id in (rule_id for rule_id in by_rule if rule_id not in written):
        owners[rule_id].notes += (_note(by_rule[rule_id]),)


def _soften_rules(guide: Guide, waivers: Mapping[str, s.Waiver]) -> set[str]:
    """Gives the ids of those that the text spells out. One from a part stands in several places."""
    softened = set()
    nodes = list(guide.root.walk())
    owners: list[Node | Element] = [*nodes, *(element for node in nodes for element in node.elements.values())]
    for owner in owners:
        rules = list(owner.rules)
        for index, rule in enumerate(rules):
            if waiver := waivers.get(rule.id):
                reason = waiver.reason or rule.statement.reason
                rules[index] = replace(rule, statement=replace(rule.statement, is_warning=True, reason=reason))
                softened.add(rule.id)
        owner.rules = tuple(rules)
    return softened


def _note(waiver: s.Waiver) -> s.Note:
    """A rule that a table implies has no sentence to soften."""
    place, _, kind = waiver.rule.text.rpartition(":")
    what = _IMPLIED.get(kind, f"Sending {place.rpartition('/')[2]} against this table, or leaving it out,")
    reason = f", because {waiver.reason.removesuffix('.')}" if waiver.reason else ""
    return s.Note(f"{what} draws only a warning{reason}.", span=waiver.span)


def _why_not(rule_id: str, known: Iterable[str]) -> str:
    if rule_id in set(Kind):
        return "it is not a rule of the guide, and a waiver never changes what X12 itself demands."
    return f"there is no rule with that id.{suggestion(rule_id, known, most_listed=0)}"
