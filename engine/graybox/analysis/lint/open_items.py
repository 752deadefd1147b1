"""Warn of what an import left for the analyst to settle."""

from collections.abc import Iterable, Iterator

from graybox.analysis.lint.problem import Problem
from graybox.language import statements as s
from graybox.model import GuideText


def open_item_problems(text: GuideText) -> Iterator[Problem]:
    """A draft may have hundreds of open notes, which would bury every other warning. So they share one."""
    statements = list(_walk(text.body))
    for situation in (each for each in statements if isinstance(each, s.Situation) and each.is_open):
        advice = f'the situation "{situation.name.text}" is open, so its rules stay unchecked. Say when it holds.'
        yield Problem(situation.span, advice, "open-item", "warning")
    if notes := [each for each in statements if isinstance(each, s.Note) and each.is_open]:
        advice = "this note is open, so nothing checks what it says. Make it a rule, keep it as a note, or drop it."
        count = f" The guide has {len(notes):,} open notes." * (len(notes) > 1)
        yield Problem(notes[0].span, advice + count, "open-item", "warning")


def _walk(statements: Iterable[s.Statement]) -> Iterator[s.Statement]:
    for statement in statements:
        yield statement
        yield from _walk(statement.children)
