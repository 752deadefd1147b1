"""A cell's text: what is stray around it, and the spellings that keep a spreadsheet from changing it."""

import re
from typing import Self

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | dict.fromkeys(
    map(ord, "\xa0\u2007\u202f"), " "
)
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*+)"')
# An apostrophe that opens a phrase, as in "'90s rate", is part of the text.
_MARKED_AS_TEXT = re.compile(r"'([=+\-@'].*|[^\s']+)", re.DOTALL)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)"
_CHANGED_BY_SPREADSHEETS = re.compile(
    rf"[=+\-@'].*|0[0-9]+|[0-9]{{12,}}|[0-9]*[.,/:e-][0-9.,/:e+-]*[0-9]|{_MONTH}-?[0-9]+|[0-9]+-?{_MONTH}",
    re.DOTALL | re.IGNORECASE,
)
_TOTALS = frozenset({"Total", "Totals", "Total:", "Subtotal", "Grand total", "Grand Total"})


class Verbatim(str):
    """Text that its author marked as text, so no spreadsheet has changed it."""


class Doubtful(str):
    """A cell that may not be what was typed. That matters only if its column is wanted."""

    problem: str

    def __new__(cls, text: str, problem: str) -> Self:
        cell = super().__new__(cls, text)
        cell.problem = problem
        return cell


class Unreadable(Doubtful):
    """A cell whose value is lost."""


def trimmed(text: str) -> str:
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip()


def cleaned(cell: str) -> str:
    """What the author meant: no stray blanks, and `007` for `="007"` or `'007`."""
    if type(cell) is not str:
        return Verbatim(trimmed(cell)) if isinstance(cell, Verbatim) else cell
    text = trimmed(cell)
    if text.startswith(("=", "'")):
        if formula := _TEXT_FORMULA.fullmatch(text):
            return Verbatim(formula[1].replace('""', '"').strip())
        if marked := _MARKED_AS_TEXT.fullmatch(text):
            return Verbatim(marked[1])
    return text


def is_total(cell: str) -> bool:
    """Whether this is the label of a row of sums. In capitals, it could be a code."""
    return cell in _TOTALS and not isinstance(cell, Verbatim)


def needs_marking(text: str) -> bool:
    """Whether a spreadsheet would take this text for a formula, a date or a number that it spells differently."""
    return bool(_CHANGED_BY_SPREADSHEETS.fullmatch(text))
