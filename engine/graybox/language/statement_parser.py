"""Parse one statement's text with Lark, and turn a failure into advice."""

from functools import lru_cache

from lark import Token, Tree, UnexpectedInput, UnexpectedToken

from graybox.language import statements as s
from graybox.language.advice import advise, misspelling
from graybox.language.condition_builder import MAX_NESTING
from graybox.language.grammar import statement_parser
from graybox.language.mistakes import GuideError, Span, refusal
from graybox.language.statement_builder import StatementBuilder


@lru_cache(maxsize=8192)  # an editor parses nearly the same text at every keystroke
def parse_statement(text: str, origin: str, first_line: int, first_column: int) -> s.Statement:
    builder = StatementBuilder(origin, first_line, first_column)
    try:
        return _built(text, builder)
    except UnexpectedInput as error:
        offset, accepted = _stop(text, error)
        offset, advice = misspelling(text, offset, _is_sound) or (offset, advise(text, offset, accepted))
    except GuideError as error:
        if not (slip := misspelling(text, builder.offset(text, error.mistakes[0].span), _is_sound)):
            raise
        offset, advice = slip
    before = text[:offset]
    line, column = builder.position(before.count("\n") + 1, offset - before.rfind("\n"))
    raise refusal(Span(origin, line, column, line, column + 1), advice)


def _built(text: str, builder: StatementBuilder) -> s.Statement:
    tree = statement_parser().parse(text)
    if _is_too_deep(tree):
        raise refusal(builder.start, f"this condition is nested more than {MAX_NESTING} levels deep. Name a situation.")
    statement: s.Statement = builder.build(tree)
    return statement


def _is_sound(text: str) -> bool:
    try:
        _built(text, StatementBuilder("", 1, 1))
    except (UnexpectedInput, GuideError):
        return False
    return True


def _stop(text: str, error: UnexpectedInput) -> tuple[int, set[str]]:
    """Where the parser stopped, and the terminals that it could have taken there."""
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    offset = len(text.rstrip()) if at_end else error.pos_in_stream or 0
    parser = statement_parser().parse_interactive(text[:offset])
    try:
        parser.exhaust_lexer()
    except UnexpectedInput:
        return offset, set()
    return offset, parser.accepts()  # type: ignore[no-untyped-call]


def _is_too_deep(tree: Tree[Token]) -> bool:
    level = [tree]
    for _ in range(MAX_NESTING + 8):  # a statement and a test add a few levels of their own
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    return bool(level)
