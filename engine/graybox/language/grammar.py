"""The Lark parser of one statement."""

import re
from functools import cache
from pathlib import Path

import lark
from lark.lexer import PatternRE, PatternStr, TerminalDef

from graybox.language.cache_folder import cache_file

# Joined as text: Lark's own %import would rename the rules and terminals that the builders and the advice go by.
_GRAMMAR_FILES = [Path(__file__).with_name(name) for name in ("grammar.lark", "conditions.lark", "prose.lark")]


@cache
def statement_parser() -> lark.Lark:
    tables = cache_file("grammar")
    return lark.Lark(
        "\n".join(path.read_text("utf-8") for path in _GRAMMAR_FILES),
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
