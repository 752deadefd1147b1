"""Change statements in a guide's text, leaving every other line as it was.

What the text states itself is changed where it stands. What it takes from a base or a part is overridden.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from graybox.errors import GrayboxError
from graybox.guide.layout import identity
from graybox.guide.merging import REMOVABLE, handle
from graybox.guide.text import GuideText
from graybox.language import statements as s
from graybox.language.conditions import Word
from graybox.language.formatter import INDENT, is_block, own_lines
from graybox.language.outline import lines_of

_ORDER = (s.Note, s.ContextKey, s.Key, s.Situation, s.Format, s.Rule, s.X12Line, s.Code, s.Element, s.Segment)
"""Where new statements go among their neighbours. Any other kind goes last."""


class Edit:
    """Changes under one statement. `path` leads to it from the left margin, and is empty for the margin itself."""

    def __init__(self, text: GuideText, path: Sequence[s.Statement]) -> None:
        self._lines = lines_of(text.text)
        self._path = path
        self._splices: list[tuple[int, int, list[str]]] = []
        self._added: list[str] = []
        self._added_kind: s.Statement | None = None
        self._own_spans: set[object] = set()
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
        return next((own for own in self._neighbours if own.span == statement.span), None)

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
        start, indent = old.span.line - 1, self._indent_of(old)
        end = _last_line(self.stated(old) or old) if whole else old.span.end_line
        above = start - self._first_line(old)
        trailing = [f"# {comment}" for comment in old.comments[above:]]
        self._splices.append((start, end, _indented([*trailing, *lines], indent)))
        if is_renamed and old.overridden:
            self._strike_out(old.overridden)

    def remove(self, old: s.Statement) -> None:
        if self.owns(old):
            self.revert(old)
        if not self.owns(old) or old.overridden:
            self._strike_out(old)

    def revert(self, old: s.Statement) -> None:
        """Delete what the text says here, so that anything inherited shows again."""
        start, end = self._first_line(old), _last_line(self.stated(old) or old)
        is_set_apart = (
            start > 0 and not self._lines[start - 1].strip() and not "".join(self._lines[end : end + 1]).strip()
        )
        self._splices.append((start - is_set_apart, end, []))

    def swap(self, first: s.Statement, second: s.Statement) -> None:
        pair = [own for statement in (first, second) if (own := self.stated(statement)) and not statement.overridden]
        if len(pair) < 2:
            raise GrayboxError("Inherited segments keep their base's order. Their order does not affect any check.")
        one, other = ((self._first_line(own), _last_line(own)) for own in pair)
        self._splices += [(*one, self._lines[slice(*other)]), (*other, self._lines[slice(*one)])]

    def text(self) -> str:
        lines = self._lines.copy()
        for start, end, new in sorted([*self._splices, *self._insertion()], key=lambda splice: splice[:2])[::-1]:
            lines[start:end] = new
        return "\n".join(lines)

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


def as_written(text: GuideText, statement: s.Statement) -> list[str]:
    """The lines of one of the text's own statements, with all that is under it, moved to the left margin."""
    lines = lines_of(text.text)[statement.span.line - 1 : _last_line(statement)]
    margin = lines[0][: statement.span.column - 1]
    return [line.removeprefix(margin) for line in lines]


def _follow(statements: Sequence[s.Statement], path: Sequence[s.Statement]) -> Iterator[s.Statement]:
    for step in path:
        found = next((own for own in statements if type(own) is type(step) and identity(own) == identity(step)), None)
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
