"""What the links in a guide's Markdown lead to."""

from typing import NamedTuple

from graybox.model.guide import Guide
from graybox.model.scope import Scope


class Target(NamedTuple):
    """A segment or element by its place, a rule by its place and id, or a section by its name."""

    place: str = ""
    rule: str = ""
    section: str = ""


def link_targets(guide: Guide) -> dict[str, Target]:
    """By each name that a link may use. A place goes by any end of its path, and the first to have a name keeps it."""
    targets = {section.name.text: Target(section=section.name.text) for section in guide.prose.sections}
    for scope in Scope.of(guide).places():
        steps = scope.place.split("/") if scope.node.id else []
        for start in range(len(steps)):
            for joiner in "/.":
                targets.setdefault(joiner.join(steps[start:]), Target(scope.place))
        for rule in scope.rules:
            targets.setdefault(rule.id, Target(scope.place, rule.id))
    return targets
