"""The Lark parser of one statement."""

import re
from functools import cache
from pathlib import Path

import lark
from lark.lexer import PatternRE, PatternStr, TerminalDef

from graybox.language.cache_folder import cache_file

_GRAMMAR = Path(__file__).with_suffix(".lark")


@cache
def statement_parser() -> lark.Lark:
    tables = cache_file("grammar")
    return lark.Lark(
        _GRAMMAR.read_text("utf-8"),
        parser="lalr",
        start="statement",
        edit_terminals=_match_whole_words,
        cache=str(tables) if tables else False,
    )


@cache
def keywords() -> frozenset[str]:
    """Every word that the grammar's terminals are made of."""
    patterns = " ".join(terminal.pattern.value for terminal in statement_parser().terminals)
    plain = re.sub(r"\\.|\[[^\]]*\]|\(\?i:", " ", patterns).replace("(es)?", "es?")
    words = re.findall(r"([a-z]{2,}?)(e?s\?)?(?![a-z])", plain)
    return frozenset(form for word, ending in words for form in (word, word + ending.rstrip("?")))


def _match_whole_words(terminal: TerminalDef) -> None:
    """Left to itself, Lark would find the keyword "on" at the start of "only"."""
    if isinstance(terminal.pattern, PatternStr) and terminal.pattern.value.isalnum():
        terminal.pattern = PatternRE(terminal.pattern.value + r"(?![\w.*~/-])", flags="i")
        terminal.priority = 1
