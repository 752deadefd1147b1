"""Say something of a statement, such as a mistake in it: in a list by its name and place, or in the editor's margin."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from graybox.editing import Use, cite, describe
from graybox.language import Example, Mistake, Statement
from graybox_guides.authoring.compiling import Compiled

MOST_SHOWN = 200


@dataclass(frozen=True)
class Remark:
    """Something said about a statement. `page` is the key of the workbench's page that shows it."""

    text: str
    subject: str = ""
    page: str | None = None
    severity: str = "error"
    statement: Statement | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return f"In {self.subject}: {self.text}" if self.subject else self.text


def remarks(mistakes: Iterable[Mistake], text: Compiled, before: Compiled | None = None) -> list[Remark]:
    """A text with mistakes has no pages, so its links lead to those of the text `before` the edit."""
    guide = next((known.guide for known in (text, before) if known and not known.mistakes), None)
    found = []
    for mistake in list(mistakes)[:MOST_SHOWN]:
        citation = cite(mistake.span, [text.text, *text.bases.values()])
        page = citation.page_in(guide) if guide else None
        severity, statement = getattr(mistake, "severity", "error"), citation.path[-1] if citation.path else None
        is_named = isinstance(statement, Example) and statement.title in mistake.advice
        subject = str(replace(citation, path=()) if is_named else citation)
        found.append(Remark(sentence_case(mistake.advice), subject, page, severity, statement))
    return found


def remarks_on_uses(uses: Iterable[Use]) -> list[Remark]:
    return [remark_on(use, describe(use.statement, use.location).text) for use in uses]


def remark_on(use: Use, text: str) -> Remark:
    return Remark(text, use.title, use.location.page, statement=use.statement)


def marks(placed: Iterable[tuple[Mistake, int, int]]) -> str:
    """As the page's script hands them to Ace. Each mistake comes with its row there, and how far its columns shift."""
    return json.dumps([_mark(*each) for each in placed])


def _mark(mistake: Mistake, row: int, shift: int) -> dict[str, object]:
    span = mistake.span
    end = span.end_column if span.end_line == span.line else span.column + 200
    return {
        "row": row,
        "column": span.column - 1 + shift,
        "end": end - 1 + shift,
        "text": sentence_case(mistake.advice),
        "type": getattr(mistake, "severity", "error"),
    }


def sentence_case(advice: str) -> str:
    return advice[:1].upper() + advice[1:]
