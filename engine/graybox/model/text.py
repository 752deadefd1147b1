"""A guide's text, and the sections that make a file complete in itself.

After the guide may come `amend` sections of its own id, which are laid over it, and then the guides that it extends.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from graybox.language import GuideError, Span, cached_parse, format_document, lines_of, parse, refusal
from graybox.language import statements as s
from graybox.model.layout import layout_mistakes

MAX_ENCLOSED = 10

_OPENS_GUIDE = re.compile(r"(?:guide|library)\s", re.IGNORECASE)


@dataclass(frozen=True)
class GuideText:
    """`origin` is how messages name the text: a file's name, say.

    An installed text is the same for every process, so its statements are cached once they have been parsed.
    """

    text: str
    origin: str = ""
    is_installed: bool = field(default=False, compare=False)

    @cached_property
    def heading(self) -> s.Heading:
        """Read without parsing the rest, so that guides can be listed cheaply."""
        statements = self._statements(self.text, only_heading=True)
        if not statements or not isinstance(heading := statements[0], s.Heading):
            span = statements[0].span if statements else Span(self.origin)
            raise refusal(span, 'a guide starts with its id and title, as in: guide my-814 "My enrollment guide"')
        if mistakes := list(layout_mistakes(heading.children, heading)):
            raise GuideError(mistakes)
        return heading

    @cached_property
    def sections(self) -> tuple[tuple[s.Statement, ...], ...]:
        """The guide's own statements, then those of each amendment."""
        sections: list[list[s.Statement]] = [[]]
        for statement in self._statements(self.own_text, only_heading=False)[1:]:
            if statement == s.Heading("amend", self.heading.id, comments=statement.comments):
                sections.append([])
            else:
                sections[-1].append(statement)
        if mistakes := [mistake for section in sections for mistake in layout_mistakes(tuple(section))]:
            raise GuideError(mistakes)
        return tuple(map(tuple, sections))

    @property
    def body(self) -> tuple[s.Statement, ...]:
        return tuple(statement for section in self.sections for statement in section)

    @property
    def own_text(self) -> str:
        """Without the enclosed bases."""
        return "\n".join(lines_of(self.text)[: self._base_starts[0]]) if self._base_starts else self.text

    @cached_property
    def enclosed(self) -> "list[GuideText]":
        """Each keeps its line numbers."""
        lines = lines_of(self.text) if self._base_starts else []
        bounds = pairwise([*self._base_starts, len(lines)])
        return [GuideText("\n" * start + "\n".join(lines[start:end]), self.origin) for start, end in bounds]

    @cached_property
    def _base_starts(self) -> list[int]:
        own_line = self.heading.span.line
        starts = [at for at, line in enumerate(lines_of(self.text)) if at >= own_line and _OPENS_GUIDE.match(line)]
        if len(starts) > MAX_ENCLOSED:
            span = Span(self.origin, starts[MAX_ENCLOSED] + 1)
            raise refusal(span, f"a file can enclose at most {MAX_ENCLOSED} bases.")
        return starts

    def _statements(self, text: str, *, only_heading: bool) -> tuple[s.Statement, ...]:
        read = cached_parse if self.is_installed else parse
        return read(text, self.origin, only_heading=only_heading).statements

    def setting(self, key: str) -> s.Setting | None:
        settings = (child for child in self.heading.children if isinstance(child, s.Setting))
        return next((setting for setting in settings if setting.key == key), None)

    def amended(self, amendments: Iterable[Sequence[s.Statement]]) -> str:
        """The text with these amendments written into it."""
        heading = s.Heading("amend", self.heading.id)
        if not (sections := [format_document(s.Document((heading, *body))) for body in amendments]):
            return self.text
        return joined([self.own_text, *sections, *(base.text for base in self.enclosed)])


def joined(texts: Iterable[str]) -> str:
    """One file of several sections."""
    return "\n\n".join(text.removeprefix("\ufeff").strip("\n") for text in texts) + "\n"
