"""One difference between two guides, and what it is a difference in."""

from dataclasses import dataclass
from typing import Literal

from graybox.model import Scope


@dataclass(frozen=True)
class Change:
    place: str
    """Of the segment, loop or element in the new guide, or in the old if it was removed. Empty for the whole guide."""
    subject: str
    kind: Literal["added", "removed", "changed"]
    summary: str
    before: str | None
    """The old printed wording, for striking out."""
    after: str | None
    rule: str | None
    may_reject: bool
    """False is a promise that nothing which passed will fail because of this. True means only that it might."""
    breaks_programs: bool = False
    """A field of the guide's records has another name or shape."""


@dataclass(frozen=True)
class Subject:
    place: str
    name: str

    @classmethod
    def at(cls, scope: Scope) -> "Subject":
        node, element = scope.node, scope.element
        if not node.id:
            return cls("", "The guide")
        if element:
            name = f"{element.reference} ({element.title})" if element.title else element.reference
            name += f" of {node.label}" if node.qualifier else ""
            around = scope if node.is_loop and not node.qualifier else scope.parent
        else:
            name = f"The {node.label} loop ({node.title})" if node.is_loop else f"{node.label} ({node.title})"
            around = scope.parent
        return cls((element or node).place, f"{name}, in {loop_name(around)}" if around.node.id else name)

    @classmethod
    def defined_in(cls, scope: Scope, name: str) -> "Subject":
        return cls(scope.node.place, f"{name}, in {loop_name(scope)}") if scope.node.id else cls("", name)

    def change(
        self, summary: str, before: str | None, after: str | None, *, rule: str | None = None, may_reject: bool = False
    ) -> Change:
        """What has no wording before is added, and what has none after is removed."""
        kind: Literal["added", "removed", "changed"]
        kind = "added" if before is None else "removed" if after is None else "changed"
        return Change(self.place, self.name, kind, summary, before, after, rule, may_reject)


def loop_name(scope: Scope) -> str:
    """The loops around it are named only if that tells it from another."""
    node = scope.node
    if not node.id:
        return "the top level of the transaction"
    name = f"the {node.label} {'loop' if node.is_loop else 'segment'}"
    if scope.parent.node.id and sum(other.label == node.label for other in scope.guide.root.walk()) > 1:
        return f"{name} of {loop_name(scope.parent)}"
    return name
