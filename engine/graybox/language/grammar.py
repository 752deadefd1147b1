"""The Lark parser of one statement.

Making its tables would take a fifth of a short command's time, so they are kept in `__pycache__`, which is as trusted
as this code. If that cannot be written, each process makes them.
"""

import os
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import lark
from lark.lexer import PatternRE, PatternStr, TerminalDef


@cache
def statement_parser() -> lark.Lark:
    module = Path(__file__)
    grammar = module.with_suffix(".lark").read_bytes()
    kept = module.parent / "__pycache__" / f"grammar.{lark.__version__}.{zlib.crc32(grammar + module.read_bytes()):x}"
    with suppress(Exception), kept.open("rb") as file:  # a missing or damaged one is made again
        return lark.Lark.load(file)
    parser = lark.Lark(grammar.decode(), parser="lalr", start="statement", edit_terminals=_match_whole_words)
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        with (unfinished := kept.with_name(f"{kept.name}.{os.getpid()}")).open("wb") as out:
            parser.save(out)
        unfinished.replace(kept)
    return parser


def _match_whole_words(terminal: TerminalDef) -> None:
    """Left to itself, Lark would find the keyword "on" at the start of "only"."""
    if isinstance(terminal.pattern, PatternStr) and terminal.pattern.value.isalnum():
        terminal.pattern = PatternRE(terminal.pattern.value + r"(?![\w.*~/-])", flags="i")
        terminal.priority = 1
