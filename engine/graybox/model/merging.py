"""Lay later statements over earlier ones. `extends`, `include` and a plugin's amendments all work this way."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar, cast

from graybox.errors import suggestion
from graybox.language import MOST_MISTAKES, Located, Mistake, refusal, statement_text
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model.layout import ALLOWED, identity, misplaced

T = TypeVar("T")
Attributes = TypeVar("Attributes", s.SegmentAttributes, s.ElementAttributes)

MAX_STATEMENTS = 100_000
MAX_CODES = 250_000
MAX_DEPTH = 24

REMOVABLE: dict[s.Removable, type[s.Statement]] = {
    "segment": s.Segment,
    "element": s.Element,
    "rule": s.Rule,
    "code": s.Code,
    "note": s.Note,
    "section": s.Section,
    "picture": s.Picture,
    "waiver": s.Waiver,
}


def _is_unnamed_usage(statement: s.Statement) -> bool:
    return isinstance(statement, s.Rule) and statement.id is None and isinstance(statement.requirement, s.Usage)


def _is_segment_example(statement: s.Statement) -> bool:
    return isinstance(statement, s.X12Line) and not statement.in_transaction


_Set = Callable[[s.Statement], bool]
_SETS: tuple[_Set, ...] = (_is_unnamed_usage, _is_segment_example)
"""These have no names to be overridden by, so a new set of them replaces the old."""


def handle(statement: s.Statement) -> str:
    """What `remove` calls a statement: its name or, if it has none, its own words."""
    if key := identity(statement):
        return key[1]
    if isinstance(statement, s.Note):  # `remove` gives it on one line
        return " ".join(statement.text.split()) if statement.is_markdown else statement.text
    return statement_text(_unquoted(statement))


def _unquoted(part: T) -> T:
    """A rule is removed by the same words whether or not its values stand in needless quotes."""
    if isinstance(part, c.Word):
        return replace(part, is_quoted=False)
    if isinstance(part, Located):
        return replace(part, **{name: _unquoted(value) for name, value in vars(part).items() if name != "overridden"})
    return cast("T", tuple(map(_unquoted, part))) if isinstance(part, tuple) else part


def _laid_over(old: Attributes | None, new: Attributes | None) -> Attributes | None:
    """What the later brackets leave out stays as it was."""
    if old is None or new is None:
        return new or old
    return replace(old, **{name: value for name, value in vars(new).items() if value})


class _Block:
    """The statements under one line, as merged so far. Each step changes it in place, so merging takes linear time."""

    def __init__(self) -> None:
        self.statements: dict[object, s.Statement] = {}
        self.inner: dict[object, _Block] = {}
        self._sets: dict[_Set, tuple[object, list[object]]] = {}
        """For each set: the lines that wrote it, and its statements' keys."""
        self._unindexed: list[object] = []
        self._by_handle: dict[tuple[type[s.Statement], str], deque[object]] = defaultdict(deque)

    def add_unnamed(self, statement: s.Statement, written_in: object) -> None:
        key = object()
        for is_of_set in _SETS:
            if is_of_set(statement):
                if self._sets.get(is_of_set, (None,))[0] is not written_in:
                    self.drop_set(is_of_set)
                self._sets.setdefault(is_of_set, (written_in, []))[1].append(key)
        self.statements[key] = statement
        self._unindexed.append(key)

    def drop_set(self, is_of_set: _Set) -> None:
        for key in self._sets.pop(is_of_set, (None, []))[1]:
            self.statements.pop(key, None)

    def remove(self, kind: type[s.Statement], name: str) -> bool:
        """By its name or, if it has none, by its own words."""
        self.inner.pop((kind, name), None)
        if self.statements.pop((kind, name), None):
            return True
        for key in self._unindexed:
            if statement := self.statements.get(key):
                self._by_handle[type(statement), handle(statement)].append(key)
        self._unindexed = []
        keys = self._by_handle[kind, name]
        return any(self.statements.pop(keys.popleft(), None) for _ in range(len(keys)))

    def finished(self) -> tuple[s.Statement, ...]:
        return tuple(
            replace(statement, children=self.inner[key].finished()) if key in self.inner else statement
            for key, statement in self.statements.items()
        )


class Merger:
    """Merges layers of statements, given from the furthest base to the last amendment."""

    def __init__(self, layers: Sequence[Sequence[s.Statement]], mistakes: list[Mistake]) -> None:
        self._layers = layers
        self._mistakes = mistakes
        self._statement_count = self._code_count = 0
        self.labels: set[str] = set()
        """Of every segment that has been merged, even if a later line removed it."""
        self._parts: dict[str, list[s.Part]] = {}
        for layer in layers:
            for part in (statement for statement in layer if isinstance(statement, s.Part)):
                self._parts.setdefault(part.name.text, []).append(part)

    def merged(self) -> tuple[s.Statement, ...]:
        block = _Block()
        for layer in self._layers:
            self._merge(block, [item for item in layer if not isinstance(item, s.Part)], None, ())
        return block.finished()

    def _merge(
        self, block: _Block, later: Sequence[s.Statement], parent: s.Statement | None, trail: tuple[str, ...]
    ) -> None:
        """`trail` has one entry for each level of nesting: a part's name, or an empty string."""
        for statement in later:
            self._count(statement, len(trail))
            if not isinstance(statement, ALLOWED.get(type(parent) if parent else None, ())):
                self._mistakes.append(misplaced(statement))
            elif isinstance(statement, s.Include):
                self._include(block, statement.name, parent, trail)
            elif isinstance(statement, s.Remove):
                self._remove(block, statement)
            elif key := identity(statement):
                self._override(block, key, statement, (*trail, ""))
            else:
                block.add_unnamed(statement, later)

    def _count(self, statement: s.Statement, depth: int) -> None:
        self._statement_count += 1
        if depth > MAX_DEPTH:
            raise refusal(statement.span, f"with its parts included, this is nested more than {MAX_DEPTH} levels deep.")
        if self._statement_count > MAX_STATEMENTS:
            advice = f"with its parts included, this guide is too large: the limit is {MAX_STATEMENTS:,} statements."
            raise refusal(statement.span, advice)
        if isinstance(statement, s.Code):
            self._code_count += statement.count
            if self._code_count > MAX_CODES:
                advice = (
                    f"with its ranges counted out, this guide has more than {MAX_CODES:,} codes, which is the limit."
                )
                raise refusal(
                    statement.span, f'{advice} For a long run of numbers, write a rule such as "has 6 digits".'
                )

    def _include(self, block: _Block, name: c.Word, parent: s.Statement | None, trail: tuple[str, ...]) -> None:
        if name.text in trail:
            raise refusal(name.span, f'the part "{name.text}" includes itself.')
        if name.text not in self._parts:
            self._complain(name, f'there is no part "{name.text}".', self._parts)
        for part in self._parts.get(name.text, ()):
            self._merge(block, part.children, parent, (*trail, name.text))

    def _override(self, block: _Block, key: object, new: s.Statement, trail: tuple[str, ...]) -> None:
        old = block.statements.get(key)
        if isinstance(new, s.Segment):
            self.labels.add(new.label.text)
        if isinstance(new, s.Example | s.RejectDraft):
            block.inner.pop(key, None)
        if isinstance(new, s.Segment | s.Element) and isinstance(old, s.Segment | s.Element):
            restates_usage = new.usage is not None or any(map(_is_unnamed_usage, new.children))
            if restates_usage and key in block.inner:
                block.inner[key].drop_set(_is_unnamed_usage)
            new = replace(new, title=new.title or old.title, usage=new.usage if restates_usage else old.usage)
        match old, new:
            case s.Segment(), s.Segment():
                new = replace(new, repeats=new.repeats or old.repeats, is_loop=new.is_loop or old.is_loop)
                new = replace(new, x12=_laid_over(old.x12, new.x12))
            case s.Element(), s.Element():
                new = replace(new, x12=_laid_over(old.x12, new.x12))
            case s.CodeList(), s.CodeList():
                new = replace(new, title=new.title or old.title)
            case s.Code(), s.Code():
                new = replace(new, title=new.title or old.title, requires=new.requires or old.requires)
                new = replace(new, only=new.only or old.only)
            case s.ContextGroup(), s.ContextGroup():
                new = replace(new, members=tuple(dict.fromkeys((*old.members, *new.members))))
        block.statements[key] = replace(new, overridden=old) if old else new
        if new.children:
            self._merge(block.inner.setdefault(key, _Block()), new.children, new, trail)

    def _remove(self, block: _Block, removal: s.Remove) -> None:
        kind = REMOVABLE[removal.kind]
        for target in removal.targets:
            if not block.remove(kind, target.text):
                present = (key[1] for key in block.statements if isinstance(key, tuple) and key[0] is kind)
                self._complain(target, f'there is no {removal.kind} "{target.text}" here to remove.', present)

    def _complain(self, word: c.Word, complaint: str, known: Iterable[str]) -> None:
        if len(self._mistakes) < MOST_MISTAKES:  # each suggestion takes a search
            self._mistakes.append(Mistake(word.span, complaint + suggestion(word.text, known)))
