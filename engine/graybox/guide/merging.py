"""Lay later statements over earlier ones. `extends`, `include` and a plugin's amendments all work this way."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from graybox.errors import suggestion
from graybox.guide.layout import ALLOWED, identity, misplaced
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.formatter import statement_text
from graybox.language.mistakes import Mistake, refusal

MAX_STATEMENTS = 100_000
MAX_DEPTH = 24

REMOVABLE: dict[s.Removable, type[s.Statement]] = {
    "segment": s.Segment,
    "element": s.Element,
    "rule": s.Rule,
    "code": s.Code,
    "note": s.Note,
}


def _is_unnamed_usage(statement: s.Statement) -> bool:
    return isinstance(statement, s.Rule) and statement.id is None and isinstance(statement.requirement, s.Usage)


def _is_segment_example(statement: s.Statement) -> bool:
    return isinstance(statement, s.X12Line) and not statement.in_transaction


def handle(statement: s.Statement) -> str:
    """What `remove` calls a statement: its name or, if it has none, its own words."""
    if key := identity(statement):
        return key[1]
    return statement.text if isinstance(statement, s.Note) else statement_text(statement)


class Merger:
    """Merges layers of statements, given from the furthest base to the last amendment."""

    def __init__(self, layers: Sequence[Sequence[s.Statement]], mistakes: list[Mistake]) -> None:
        self._layers = layers
        self._mistakes = mistakes
        self._merged_count = 0
        self._parts: dict[str, list[s.Part]] = {}
        for layer in layers:
            for part in (statement for statement in layer if isinstance(statement, s.Part)):
                self._parts.setdefault(part.name.text, []).append(part)

    def merged(self) -> tuple[s.Statement, ...]:
        result: tuple[s.Statement, ...] = ()
        for layer in self._layers:
            result = self._merge(result, [item for item in layer if not isinstance(item, s.Part)], None, ())
        return result

    def _merge(
        self,
        earlier: Iterable[s.Statement],
        later: Sequence[s.Statement],
        parent: s.Statement | None,
        trail: tuple[str, ...],
    ) -> tuple[s.Statement, ...]:
        """`trail` has one entry for each level of nesting: a part's name, or an empty string."""
        result = {identity(statement) or object(): statement for statement in earlier}
        own = set(map(id, later))
        for statement in later:
            self._merged_count += 1
            if self._merged_count > MAX_STATEMENTS or len(trail) > MAX_DEPTH:
                raise refusal(statement.span, "with its parts included, this guide is too large or too deeply nested.")
            if not isinstance(statement, ALLOWED.get(type(parent) if parent else None, ())):
                self._mistakes.append(misplaced(statement))
            elif isinstance(statement, s.Include):
                included = self._include(tuple(result.values()), statement.name, parent, trail)
                result = {identity(item) or object(): item for item in included}
            elif isinstance(statement, s.Remove):
                self._remove(result, statement)
            elif key := identity(statement):
                result[key] = self._override(result.get(key), statement, (*trail, ""))
            else:
                # These have no names to be overridden by, so a new set replaces the old.
                for is_of_set in (_is_unnamed_usage, _is_segment_example):
                    if is_of_set(statement):
                        result = {k: item for k, item in result.items() if id(item) in own or not is_of_set(item)}
                result[object()] = statement
        return tuple(result.values())

    def _include(
        self, result: tuple[s.Statement, ...], name: c.Word, parent: s.Statement | None, trail: tuple[str, ...]
    ) -> tuple[s.Statement, ...]:
        if name.text in trail:
            raise refusal(name.span, f'the part "{name.text}" includes itself.')
        if name.text not in self._parts:
            self._mistakes.append(
                Mistake(name.span, f'there is no part "{name.text}".{suggestion(name.text, self._parts)}')
            )
        for part in self._parts.get(name.text, ()):
            result = self._merge(result, part.children, parent, (*trail, name.text))
        return result

    def _override(self, old: s.Statement | None, new: s.Statement, trail: tuple[str, ...]) -> s.Statement:
        inherited = old.children if old and not isinstance(new, s.Example | s.RejectDraft) else ()
        if isinstance(new, s.Segment | s.Element) and isinstance(old, s.Segment | s.Element):
            restates_usage = new.usage is not None or any(map(_is_unnamed_usage, new.children))
            inherited = tuple(child for child in inherited if not (restates_usage and _is_unnamed_usage(child)))
            new = replace(new, title=new.title or old.title, usage=new.usage if restates_usage else old.usage)
        match old, new:
            case s.Segment(), s.Segment():
                new = replace(new, repeats=new.repeats or old.repeats, is_loop=new.is_loop or old.is_loop)
            case s.CodeList(), s.CodeList():
                new = replace(new, title=new.title or old.title)
            case s.Code(), s.Code():
                new = replace(new, title=new.title or old.title, requires=new.requires or old.requires)
            case s.ContextGroup(), s.ContextGroup():
                new = replace(new, members=tuple(dict.fromkeys((*old.members, *new.members))))
        if old:
            new = replace(new, overridden=old)
        if not (inherited or new.children):
            return new
        return replace(new, children=self._merge(inherited, new.children, new, trail))

    def _remove(self, result: dict[object, s.Statement], removal: s.Remove) -> None:
        kind = REMOVABLE[removal.kind]
        for target in removal.targets:
            unnamed = (key for key, item in result.items() if isinstance(item, kind) and handle(item) == target.text)
            if not (result.pop((kind, target.text), None) or result.pop(next(unnamed, None), None)):
                present = [key[1] for key in result if isinstance(key, tuple) and key[0] is kind]
                advice = f'there is no {removal.kind} "{target.text}" here to remove.{suggestion(target.text, present)}'
                self._mistakes.append(Mistake(target.span, advice))
