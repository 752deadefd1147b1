"""What every part of a comparison needs to know about the two guides as wholes."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from graybox.analysis.diff.change import Change
from graybox.analysis.diff.dependencies import Dependency, Use
from graybox.analysis.diff.effects import Effect, Effects
from graybox.analysis.diff.pairing import paired
from graybox.model import Guide, Node, Rule, Scope

Pair = tuple[Scope | None, Scope | None]


class Comparison:
    def __init__(self, old: Guide, new: Guide) -> None:
        self.old, self.new = old, new
        singles = list(_singles(Scope.of(old), Scope.of(new)))
        removed, added = [was for was, _ in singles if was], [now for _, now in singles if now]
        self.moved_from = _moves(removed, added)
        """By each segment or loop of the new guide that was in another loop."""
        self.moved_away = {was.node for was in self.moved_from.values()}
        heirs = {now.node for was, now in self._with_old_loops(added) if takes_from_catch_all(was.node, now.node)}
        self._explained = {Dependency("place", node.place): True for node in (*self.moved_from, *heirs)}
        unshared = {scope.node for scope in (*removed, *added)} - {*self.moved_from, *self.moved_away, *heirs}
        self.effects = Effects(old, new, absent={node.place for node in unshared})

    def _with_old_loops(self, added: list[Scope]) -> Iterator[tuple[Scope, Scope]]:
        loops = {scope.node.place: scope for scope in Scope.of(self.old).walk()}
        return ((loops[now.parent.node.place], now) for now in added)

    def effect(self, rules: Iterable[Rule], scope: Scope) -> Effect:
        return self.effects.of(rules, scope)

    @cached_property
    def _error_uses(self) -> set[Use]:
        places = (place for scope in Scope.of(self.new).walk() for place in (scope, *scope.elements()))
        effects = (self.effect([rule], place) for place in places for rule in place.rules)
        return {use for effect in effects if effect.errors for use in effect.uses}

    def errors_rest_on(self, dependency: Dependency, *, widened: bool = True, narrowed: bool = True) -> bool:
        """Whether an error of the new guide can come of this holding in more cases, or in fewer."""
        return (widened and Use(dependency) in self._error_uses) or (
            narrowed and Use(dependency, True) in self._error_uses
        )

    def explaining(self, dependency: Dependency, changes: Iterable[Change]) -> list[Change]:
        """Note that these changes alter what the dependency means, so that each rule which uses it need not say so."""
        found = list(changes)
        for change in found:
            self._explained[dependency] = self._explained.get(dependency, False) or change.may_reject
        return found

    def is_explained(self, before: Effect, after: Effect) -> bool:
        """Whether changes noted so far account for the difference, and warn of any danger in it."""
        if after.is_same_as(before):
            return True
        warned = [self._explained[use.dependency] for use in after.uses if use.dependency in self._explained]
        return any(warned) or (bool(warned) and not after.is_stricter_than(before))


def members(old: Scope, new: Scope) -> list[Pair]:
    olds, news = map(old.member, old.node.members), map(new.member, new.node.members)
    return paired(olds, news, lambda scope: scope.node.label)


def takes_from_catch_all(loop: Node, variant: Node) -> bool:
    """Whether the loop has a segment without a qualifier that accepts this variant's."""
    namesakes = loop.members_by_id.get(variant.id, ())
    catch_all = next((node for node in namesakes if not node.qualifier and node.tag in (None, variant.tag)), None)
    if not (catch_all and variant.qualifier):
        return False
    element = catch_all.elements.get(catch_all.qualifier_reference)
    return not (element and element.codes.entries) or variant.qualifier in element.codes.by_value


def _singles(old: Scope, new: Scope) -> Iterator[Pair]:
    """The outermost segments and loops that only one guide has."""
    for was, now in members(old, new):
        yield from _singles(was, now) if was and now else [(was, now)]


def _moves(removed: list[Scope], added: list[Scope]) -> dict[Node, Scope]:
    """A label that leaves one loop and joins another has moved. If several do, their titles must say which."""
    labels = [scope.node.label for scope in (*removed, *added)]
    pairs = paired(
        removed,
        added,
        lambda scope: (scope.node.label, scope.node.is_loop, scope.node.title),
        lambda scope: (scope.node.label, scope.node.is_loop) if labels.count(scope.node.label) == 2 else None,
    )
    return {now.node: was for was, now in pairs if was and now}
