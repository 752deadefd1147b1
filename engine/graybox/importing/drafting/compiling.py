"""Compile a draft, giving up whatever lines do not compile, so that what is written always does."""

from dataclasses import replace
from typing import NamedTuple

from graybox.catalog import installed_catalog
from graybox.importing.drafting.tree import DraftTree, Line, Remark
from graybox.importing.errors import DocumentError
from graybox.language import MAX_TEXT_LENGTH, GuideError, statement_text
from graybox.language import statements as s
from graybox.model import Guide, GuideText, load_guide

_MOST_ROUNDS = 40


class Compiled(NamedTuple):
    text: GuideText
    guide: Guide
    starts: dict[int, Line]

    def line_at(self, number: int) -> Line | None:
        """The one that this line of the text belongs to."""
        return _line_at(self.starts, number)


def compile_tree(tree: DraftTree) -> Compiled:
    advice = ""
    for _ in range(_MOST_ROUNDS):
        text, starts = tree.written()
        if len(text) > MAX_TEXT_LENGTH:
            raise DocumentError(f"The draft would have over {MAX_TEXT_LENGTH:,} characters, the limit for a guide.")
        try:
            return Compiled(parsed := GuideText(text), load_guide(parsed, installed_catalog()), starts)
        except GuideError as error:
            advice = error.mistakes[0].advice
            wrong = {_line_at(starts, mistake.span.line): mistake.advice for mistake in reversed(error.mistakes)}
        for parent in list(tree.walk()):
            for line in [child for child in parent.children if child in wrong]:
                _give_up(tree, parent, line, wrong[line])
    raise DocumentError(f"No draft of this guide compiles: {advice}")


def _line_at(starts: dict[int, Line], number: int) -> Line | None:
    return next((starts[at] for at in range(number, 0, -1) if at in starts), None)


def _give_up(tree: DraftTree, parent: Line, line: Line, advice: str) -> None:
    """A rule goes back to the document's words. Anything else loses its attributes, or else is left out."""
    statement = line.statement
    if isinstance(statement, s.Heading | s.Standard):
        raise DocumentError(f"No draft of this guide compiles: {advice}")
    if line.words and line.at:
        parent.children.remove(line)
        parent.add_note(line.words, line.at, is_open=True)
        return
    shown = statement_text(statement)[:200]
    if simpler := _simpler(statement):
        line.statement = simpler
        tree.warnings.append(Remark(f"“{shown}” is written with less, because {advice}", line.at or parent.at))
    else:
        parent.children.remove(line)
        tree.warnings.append(Remark(f"“{shown}” is left out, because {advice}", line.at or parent.at))


def _simpler(statement: s.Statement) -> s.Statement | None:
    match statement:
        case s.Segment(x12=x12) | s.Element(x12=x12) if x12 and x12.syntax:
            return replace(statement, x12=replace(x12, syntax=()))  # type: ignore[arg-type]
        case s.Segment(x12=x12) if x12 and (x12.max_use or x12.position):
            return replace(statement, x12=replace(x12, max_use=None, position=None))
        case s.Element(x12=x12) if x12:
            return replace(statement, x12=None)
    return None
