"""Change statements in a guide's text, leaving every other line as it was.

What the text states itself is changed where it stands. What it takes from a base or a part is overridden.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from graybox.errors import GrayboxError
from graybox.language import INDENT, Span, Word, is_block, lines_of, own_lines
from graybox.language import statements as s
from graybox.model import REMOVABLE, GuideText, handle, identity

CONTAINERS = (s.Segment, s.Element, s.CodeList)
"""These can be named without restating anything about them."""

_ORDER = (
    s.FieldName,
    s.Purpose,
    s.Note,
    s.Section,
    s.ContextKey,
    s.ContextValue,
    s.ContextGroup,
    s.Key,
    s.Situation,
    s.Format,
    s.Rule,
    s.X12Line,
    s.Code,
    s.Element,
    s.Segment,
)
"""Where new statements go among their neighbours. Any other kind goes last."""


class Edit:
    """Changes under one statement. `path` leads to it from the left margin, and is empty for the margin itself."""

    def __init__(self, text: GuideText, path: Sequence[s.Statement]) -> None:
        self._lines = lines_of(text.text)
        self._path = path
        self._splices: list[tuple[int, int, list[str]]] = []
        self._added: list[str] = []
        self._added_kind: s.Statement | None = None
        self._deleted: set[Span] = set()
        self._own_spans: set[Span] = set()
        self._stated: list[s.Statement] = []
        """As much of the path as the text states. Of several sections, the last that says most has the last word."""
        self._neighbours: Sequence[s.Statement] = ()
        self._top_line = _last_line(text.heading)
        for section in ((text.heading,),) if path and isinstance(path[0], s.Heading) else text.sections:
            stated = list(_follow(section, path))
            neighbours = stated[-1].children if stated else section
            if len(stated) == len(path):
                self._own_spans |= {statement.span for statement in neighbours}
            if len(stated) >= max(len(self._stated), 1) or not (self._stated or self._neighbours):
                self._stated, self._neighbours = stated, neighbours

    def owns(self, statement: s.Statement) -> bool:
        """Whether this statement of the merged guide is written at this very place."""
        return statement.span in self._own_spans

    def stated(self, statement: s.Statement) -> s.Statement | None:
        """The statement as it is written here, without what it inherits."""
        return next((local for local in self._neighbours if local.span == statement.span), None)

    def overrides(self, statement: s.Statement) -> bool:
        """Whether the text changes this inherited statement itself, and not just what is under it."""
        local = self.stated(statement)
        return bool(local and statement.overridden and not (local.children and _only_names(local, statement)))

    def removals(self) -> list[tuple[s.Removable, str]]:
        """The inherited statements that the text removes here, each by its kind and what `remove` calls it."""
        here = self._neighbours if len(self._stated) == len(self._path) else ()
        return [(local.kind, target.text) for local in here if isinstance(local, s.Remove) for target in local.targets]

    def add(self, new: s.Statement, lines: Sequence[str]) -> None:
        """`lines` are the text of `new`, from the left margin."""
        self._added += [*([""] if is_block(new) else []), *lines]
        self._added_kind = self._added_kind or new

    def change(self, old: s.Statement, new: s.Statement, lines: Sequence[str], *, whole: bool = False) -> None:
        """Unless `whole`, what is under the old statement stays."""
        is_renamed = identity(old) is None or identity(old) != identity(new)
        if not self.owns(old):
            if is_renamed and not isinstance(old, s.X12Line):  # new examples replace the inherited ones anyway
                self._strike_out(old)
            self.add(new, lines)
            return
        local = self.stated(old) or old
        if isinstance(new, CONTAINERS) and not (whole or is_renamed or local.children) and _only_names(new, old):
            self._delete(local)
            return
        start, indent = old.span.line - 1, self._indent_of(old)
        end = _last_line(local) if whole else old.span.end_line
        above = start - self._first_line(old)
        trailing = [f"# {comment}" for comment in old.comments[above:]]
        self._splices.append((start, end, _indented([*trailing, *lines], indent)))
        if is_renamed and old.overridden:
            self._strike_out(old.overridden)

    def remove(self, old: s.Statement) -> None:
        if is_fixed(old):
            raise GrayboxError(f"X12 puts {handle(old)} in every transaction, so it cannot be removed.")
        if self.owns(old):
            self._delete(self.stated(old) or old)
        if not self.owns(old) or old.overridden:
            self._strike_out(old)

    def revert(self, old: s.Statement) -> None:
        """Take back an override. What the text says under the statement stays."""
        local = self.stated(old)
        if not (local and old.overridden):
            return
        if local.children and not isinstance(local, s.RejectDraft):
            self.change(old, named := bare(old.overridden), own_lines(named, ""))
        else:
            self._delete(local)

    def restore(self, kind: str, name: str) -> None:
        """Take back one of the `removals`."""
        for local in self._neighbours:
            if isinstance(local, s.Remove) and local.kind == kind and Word(name) in local.targets:
                if rest := tuple(target for target in local.targets if target.text != name):
                    self.change(local, shorter := replace(local, targets=rest), own_lines(shorter, ""))
                else:
                    self._delete(local)

    def swap(self, first: s.Statement, second: s.Statement) -> None:
        pair = [
            local for statement in (first, second) if (local := self.stated(statement)) and not statement.overridden
        ]
        if len(pair) < 2:
            raise GrayboxError("What is inherited keeps its base's order. The order does not affect any check.")
        one, other = ((self._first_line(local), _last_line(local)) for local in pair)
        self._splices += [(*one, self._lines[slice(*other)]), (*other, self._lines[slice(*one)])]

    def text(self) -> str:
        lines = self._lines.copy()
        emptied = self._emptied()
        splices = [self._deletion(emptied)] if emptied else [*self._splices, *self._insertion()]
        for start, end, new in sorted(splices, key=lambda splice: splice[:2])[::-1]:
            lines[start:end] = new
        return "\n".join(lines)

    def _delete(self, local: s.Statement) -> None:
        self._deleted.add(local.span)
        self._splices.append(self._deletion(local))

    def _deletion(self, local: s.Statement) -> tuple[int, int, list[str]]:
        start, end = self._first_line(local), _last_line(local)
        is_set_apart = (
            start > 0 and not self._lines[start - 1].strip() and not "".join(self._lines[end : end + 1]).strip()
        )
        return start - is_set_apart, end, []

    def _emptied(self) -> s.Statement | None:
        """The outermost line of the path that only led to what has been deleted."""
        emptied, gone = None, self._deleted
        for local, merged in reversed(list(zip(self._stated, self._path, strict=False))):
            is_empty = not self._added and gone and all(child.span in gone for child in local.children)
            if not is_empty or local.comments or not _only_names(local, merged):
                break
            emptied, gone = local, {local.span}
        return emptied

    def _strike_out(self, old: s.Statement) -> None:
        kind = next((word for word, removable in REMOVABLE.items() if isinstance(old, removable)), None)
        if kind is None:
            raise GrayboxError("This is inherited. It can be overridden under the same name, but not removed.")
        removal = s.Remove(kind, (Word(handle(old)),))
        self.add(removal, own_lines(removal, ""))

    def _insertion(self) -> list[tuple[int, int, list[str]]]:
        if self._added_kind is None:
            return []
        lines, first = self._added, self._added_kind
        for missing in reversed(self._path[len(self._stated) :]):
            first = bare(missing)
            lines = [*([""] if is_block(first) else []), *own_lines(first, ""), *_indented(lines, INDENT)]
        earlier = self._neighbours[: _position(first, self._neighbours)]
        if earlier:
            line = _last_line(earlier[-1])
        else:
            line = self._stated[-1].span.end_line if self._stated else self._top_line
        if self._neighbours:
            indent = self._indent_of(self._neighbours[0])
        else:
            indent = self._indent_of(self._stated[-1]) + INDENT if self._stated else ""
        is_set_apart = lines[0] and not self._stated and not (earlier and type(earlier[-1]) is type(first))
        return [(line, line, _indented([*([""] if is_set_apart else []), *lines], indent))]

    def _indent_of(self, statement: s.Statement) -> str:
        return self._lines[statement.span.line - 1][: statement.span.column - 1]

    def _first_line(self, statement: s.Statement) -> int:
        """From 0, and with the comments just above it."""
        start = statement.span.line - 1
        while start and self._lines[start - 1].strip().startswith("#"):
            start -= 1
        return start


def is_fixed(statement: s.Statement) -> bool:
    """Whether it is a segment that no guide can do without."""
    return isinstance(statement, s.Segment) and statement.label.text in ("ST", "SE")


def as_written(text: GuideText, statement: s.Statement) -> list[str]:
    """The lines of one of the text's own statements, with all that is under it, moved to the left margin."""
    lines = lines_of(text.text)[statement.span.line - 1 : _last_line(statement)]
    margin = lines[0][: statement.span.column - 1]
    return [line.removeprefix(margin) for line in lines]


def _follow(statements: Sequence[s.Statement], path: Sequence[s.Statement]) -> Iterator[s.Statement]:
    for step in path:
        found = next(
            (local for local in statements if type(local) is type(step) and identity(local) == identity(step)), None
        )
        if found is None:
            return
        yield found
        statements = found.children


def bare(statement: s.Statement) -> s.Statement:
    """Just enough to name it, so that its title and usage stay inherited."""
    match statement:
        case s.Segment(label, is_loop=is_loop):
            return s.Segment(label, is_loop=is_loop)
        case s.Element(reference):
            return s.Element(reference)
        case s.CodeList(name):
            return s.CodeList(name)
    return replace(statement, children=(), comments=())


def _only_names(local: s.Statement, merged: s.Statement) -> bool:
    """Whether the own line of an inherited statement says nothing new about it."""
    if merged.overridden is None:
        return False
    return replace(local, children=(), comments=()) == bare(
        local if isinstance(local, CONTAINERS) else merged.overridden
    )


def comes_before(other: s.Statement, new: s.Statement) -> bool:
    """A new statement goes after its own kind, and after every part, which it must be able to override."""
    if isinstance(other, s.Element) and isinstance(new, s.Element):
        return other.reference.text < new.reference.text
    if type(new) not in _ORDER or isinstance(other, s.Include | s.Remove):
        return True
    return type(other) in _ORDER and _ORDER.index(type(other)) <= _ORDER.index(type(new))


def _position(new: s.Statement, neighbours: Sequence[s.Statement]) -> int:
    return max((index + 1 for index, other in enumerate(neighbours) if comes_before(other, new)), default=0)


def _last_line(statement: s.Statement) -> int:
    return _last_line(statement.children[-1]) if statement.children else statement.span.end_line


def _indented(lines: Sequence[str], indent: str) -> list[str]:
    return [indent + line if line else "" for line in lines]
