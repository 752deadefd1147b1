"""Name the statement that a mistake is in, since a line number in a base means nothing to an analyst."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from graybox.editing.descriptions import title_of
from graybox.editing.location import locations
from graybox.language import GuideError, Span
from graybox.language import statements as s
from graybox.model import Guide, GuideText, handle


@dataclass(frozen=True)
class Citation:
    """`path` leads from the left margin of the text at `span` down to the statement. It is empty if that is unread."""

    span: Span
    path: tuple[s.Statement, ...]

    def __str__(self) -> str:
        """As in: the rule zip in N1*8R / N4 / N403 (tx-814-16 4.0A, line 12)."""
        line = ", ".join(filter(None, [self.span.origin, f"line {self.span.line}"]))
        return f"{title_of(self.path)} ({line})" if self.path else line

    def page_in(self, guide: Guide) -> str | None:
        """The key of the page that shows the statement. The guide may be the one from before an edit."""
        if not self.path:
            return None
        *outer, cited = self.path
        names = [handle(statement) for statement in outer]
        is_in_part = bool(outer) and isinstance(outer[0], s.Part)
        for location in locations(guide).values():
            around = [handle(step) for step in location.path]
            may_include = is_in_part and around[len(around) - len(names) + 1 :] == names[1:]
            if around == names or (may_include and handle(cited) in map(handle, location.statement.children)):
                return location.page_of(cited)
        return None


def cite(span: Span, texts: Iterable[GuideText]) -> Citation:
    """`texts` are a guide's text and its bases."""
    for text in (text for text in texts if text.origin == span.origin):
        with suppress(GuideError):
            for part in (text, *text.enclosed):
                if path := tuple(_path_to(span.line, part.body)):
                    return Citation(span, path)
    return Citation(span, ())


def _path_to(line: int, statements: Sequence[s.Statement]) -> Iterator[s.Statement]:
    for statement in reversed(statements):
        if statement.span.line <= line:
            inner = [] if isinstance(statement, s.Example) else list(_path_to(line, statement.children))
            last = statement.children[-1] if isinstance(statement, s.Example) and statement.children else statement
            if inner or line <= last.span.end_line:
                yield from (statement, *inner)
            return
