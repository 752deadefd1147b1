"""The Lark parser of one statement."""

from functools import cache
from pathlib import Path

import lark
from lark.lexer import PatternRE, PatternStr, TerminalDef

from graybox.language.kept import kept


@cache
def statement_parser() -> lark.Lark:
    return kept("grammar", "", _new_parser, lark.Lark.save, lark.Lark.load)


def _new_parser() -> lark.Lark:
    grammar = Path(__file__).with_suffix(".lark").read_text("utf-8")
    return lark.Lark(grammar, parser="lalr", start="statement", edit_terminals=_match_whole_words)


def _match_whole_words(terminal: TerminalDef) -> None:
    """Left to itself, Lark would find the keyword "on" at the start of "only"."""
    if isinstance(terminal.pattern, PatternStr) and terminal.pattern.value.isalnum():
        terminal.pattern = PatternRE(terminal.pattern.value + r"(?![\w.*~/-])", flags="i")
        terminal.priority = 1
