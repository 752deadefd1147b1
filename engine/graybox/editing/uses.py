"""Find the statements that use a definition, a segment or an element, and those that an edit points elsewhere."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from graybox.editing.descriptions import title_of
from graybox.editing.location import CONTEXT, Location, locations
from graybox.language import Located, Span
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import ROOT_PLACE, Guide, identity, only


class Referent(NamedTuple):
    """What a name or a path means. `owner` is the place or the context key that defines it, if any does."""

    kind: str
    name: str
    owner: str = ""

    def __str__(self) -> str:
        if self.kind == "place":
            return self.name.replace("/", " / ")
        owner = "the guide as a whole" if self.owner == ROOT_PLACE else self.owner.replace("/", " / ")
        return f"the {'context key' if self.kind == 'context' else self.kind} {self.name}{f' of {owner}' * bool(owner)}"


@dataclass(frozen=True)
class Use:
    """A name or a path, at `span`, in a statement that stands at `location`."""

    referent: Referent
    span: Span
    statement: s.Statement
    location: Location

    @property
    def title(self) -> str:
        return title_of((*self.location.path, self.statement))


@dataclass(frozen=True)
class Repointing:
    """A name or a path that is `written` as before, but would mean something else. `use` is from before the edit."""

    use: Use
    written: str
    now: Referent


_KINDS: dict[type[s.Statement], str] = {
    s.Situation: "situation",
    s.Term: "term",
    s.ContextKey: "context",
    s.ContextValue: "context value",
    s.ContextGroup: "context value",
    s.CodeList: "list",
    s.Format: "format",
    s.Table: "table",
    s.Rule: "rule",
}
_FOUND_BY_NEARNESS = ("place", "situation", "term", "context")


def referent_of(statement: s.Statement, location: Location) -> Referent | None:
    """What others mean when they name this statement, which stands at that location."""
    if not (key := identity(statement)):
        return None
    if isinstance(statement, s.Segment | s.Element):
        return Referent("place", f"{location.key}/{key[1]}".lstrip("/"))
    if isinstance(statement, s.Situation | s.Term):
        return Referent(_KINDS[type(statement)], key[1], location.scope.place)
    owner = location.key.removeprefix(CONTEXT) if location.key.startswith(CONTEXT) else ""
    return Referent(kind, key[1], owner) if (kind := _KINDS.get(type(statement))) else None


def all_uses(guide: Guide) -> list[Use]:
    found = locations(guide)
    root = found[ROOT_PLACE] = found[""]
    uses = [
        Use(Referent(each.kind, each.name, each.owner), each.span, each.statement, found[each.used_at])
        for each in guide.references
    ]
    for name, key in guide.context_keys.items():
        for group in key.groups.values():
            uses += [
                Use(Referent("context value", member.text, name), member.span, group, found[CONTEXT + name])
                for member in group.members
            ]
    for example in only(s.Example, root.statement.children):
        if example.breaks:
            uses.append(Use(Referent("rule", example.breaks.text), example.breaks.span, example, root))
        for given in only(s.Given, example.children):
            uses.append(Use(Referent("context", given.key.text), given.key.span, example, root))
            uses.append(
                Use(Referent("context value", given.value.text, given.key.text), given.value.span, example, root)
            )
    return uses


def dependents(statement: s.Statement, location: Location, uses: list[Use]) -> list[Use]:
    """One use for each other statement that names this one, or anything in it. `uses` are all the guide's."""
    if not (referent := referent_of(statement, location)):
        return []

    def is_inside(place: str) -> bool:
        return referent.kind == "place" and f"{place}/".startswith(f"{referent.name}/")

    found: dict[object, Use] = {}
    for use in uses:
        meant = use.referent
        if not is_inside(use.location.key) and (meant == referent or (meant.kind == "place" and is_inside(meant.name))):
            found.setdefault((use.location.key, use.statement), use)
    return list(found.values())


def repointings(before: Guide, after: Guide) -> list[Repointing]:
    """The nearest match wins, so adding, removing or moving one thing can change what an untouched rule reads."""
    old, new = _by_wording(before), _by_wording(after)
    found = []
    for wording, places in old.items():
        later = new.get(wording, {})
        moved = [key for key in later if key not in places]
        for key, uses in places.items():
            now = later.get(key) or (later[moved[0]] if len(moved) == 1 else [])
            was, will_be = _meanings(uses, is_moved=key not in later), _meanings(now, is_moved=key not in later)
            # A path that counts all the variants may gain or lose one, and still mean the same.
            if (lost := was.keys() - will_be.keys()) and (gained := will_be.keys() - was.keys()):
                found.append(Repointing(was[min(lost)], wording[1], will_be[min(gained)].referent))
    return found


def _by_wording(guide: Guide) -> dict[tuple[object, str, int], dict[str, list[Use]]]:
    """By statement, the word as written and how often it came before there, and then by the statement's place."""
    found: dict[tuple[object, str, int], dict[str, list[Use]]] = defaultdict(lambda: defaultdict(list))
    for use in all_uses(guide):
        if use.referent.kind in _FOUND_BY_NEARNESS:
            words = dict(_words(use.statement))
            written = words.get(use.span, "")
            earlier = list(takewhile(use.span.__ne__, (span for span, word in words.items() if word == written)))
            found[identity(use.statement) or use.statement, written, len(earlier)][use.location.key].append(use)
    return found


def _meanings(uses: list[Use], *, is_moved: bool) -> dict[Referent, Use]:
    """A segment that is moved takes what is in it along, so that is told from the segment and not from the root."""
    if not is_moved:
        return {use.referent: use for use in uses}
    return {Referent(*(part.removeprefix(use.location.page) for part in use.referent)): use for use in uses}


def _words(node: object) -> Iterator[tuple[Span, str]]:
    if isinstance(node, c.Path):
        yield node.span, str(node)
    elif isinstance(node, c.Name | c.Word):
        yield node.span, node.text
    elif isinstance(node, Located | tuple):
        parts = node if isinstance(node, tuple) else [part for name, part in vars(node).items() if name != "overridden"]
        for part in parts:
            yield from _words(part)
