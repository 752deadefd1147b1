"""Parse a guide's text into statements. Raises only GuideError, which lists every statement that is wrong."""

from dataclasses import replace

from graybox.language import statements as s
from graybox.language.bodies import with_body
from graybox.language.mistakes import MOST_MISTAKES, GuideError, Mistake
from graybox.language.outline import Entry, read_outline


def parse(text: str, origin: str = "", *, only_heading: bool = False) -> s.Document:
    """`origin` names the text in spans and messages."""
    entries, closing_comments = read_outline(text, origin, only_first=only_heading)
    mistakes: list[Mistake] = []
    statements = _statements(entries, origin, mistakes)
    if mistakes:
        raise GuideError(mistakes)
    return s.Document(statements, tuple(closing_comments))


def _statements(entries: list[Entry], origin: str, mistakes: list[Mistake]) -> tuple[s.Statement, ...]:
    from graybox.language.statement_parser import parse_statement  # Lark is slow to load, and often not needed

    statements = []
    for entry in entries:
        if len(mistakes) >= MOST_MISTAKES:
            break
        children = _statements(entry.children, origin, mistakes)
        try:
            statement = (
                _x12_line(entry) if entry.is_x12 else parse_statement(entry.text, origin, entry.line, entry.column)
            )
            placed = replace(statement, span=entry.span(origin), comments=(*entry.comments,), children=children)
            statements.append(with_body(placed, entry.body_text))
        except GuideError as error:
            mistakes += error.mistakes
    return tuple(statements)


def _x12_line(entry: Entry) -> s.X12Line:
    in_transaction = entry.text[:7].lower() != "example"
    text = entry.text if in_transaction else entry.text[7:].lstrip()
    if "~" in text[2:4] and "*" not in text[2:4]:  # as Texas prints its examples
        text = text.replace("~", "*")
    return s.X12Line(text[:3] + text[3:].rstrip("~ \t"), in_transaction)
