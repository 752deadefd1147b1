"""A cell's text: what is stray around it, and the spellings that keep a spreadsheet from changing it."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Self

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | dict.fromkeys(
    map(ord, "\xa0\u2007\u202f"), " "
)
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*+)"')
# An apostrophe that opens a phrase, as in "'90s rate", is part of the text.
_MARKED_AS_TEXT = re.compile(r"'([=+\-@'].*|[^\s']+)", re.DOTALL)
MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sept?|Oct|Nov|Dec)"
_CHANGED_BY_SPREADSHEETS = re.compile(
    rf"[=+\-@'].*|0[0-9]+|[0-9]{{12,}}|[0-9]*[.,/:e-][0-9.,/:e+-]*[0-9]|{MONTH}-?[0-9]+|[0-9]+-?{MONTH}",
    re.DOTALL | re.IGNORECASE,
)
_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"})
_TOTALS = frozenset({"Total", "Totals", "Total:", "Subtotal", "Grand total", "Grand Total"})
_FOOTER_LABEL = re.compile(
    r"(?:(?:grand |sub-?)?totals?|(?:row |record )?count)(?:[ :=].*)?"
    r"|\(?[0-9,]+ (?:rows?|records?)\b.*|[*\- ]*end of (?:report|file|data|list)[*\-. ]*",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"[-($]*[0-9][0-9,.]*[)%]?")


class Verbatim(str):
    """Text that its author marked as text, so no spreadsheet has changed it."""


class DateCell(str):
    """What a workbook stores as a date or a time, in ISO form."""


class Punctuated(str):
    """A number to which its format adds marks, as ###-0000 does in 123-4567."""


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
    """Without stray blanks, and with each accent joined to its letter, which a Mac may save apart."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).strip()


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


def is_error(cell: str) -> bool:
    return cell in _ERRORS


def is_footer_label(cell: str) -> bool:
    """Whether this could label a total or a count, as "TOTAL" and "(12 rows)" do. It could also be a code."""
    return not isinstance(cell, Verbatim) and bool(_FOOTER_LABEL.fullmatch(cell))


def is_footer(label: str, cells: Sequence[str]) -> bool:
    """Whether a row that opens with `label` is a total or a count. One that could be a code needs numbers to be one."""
    if not is_footer_label(label):
        return False
    # A sum that was never calculated says nothing either way.
    others = [cell for cell in cells if cell and cell is not label and not isinstance(cell, Unreadable)]
    if label in _TOTALS or not others:
        return label in _TOTALS or (" " in label and not label.replace(" ", "").isalpha()) or "end of" in label.lower()
    return all(map(_AMOUNT.fullmatch, others))


def needs_marking(text: str) -> bool:
    """Whether a spreadsheet would change this text, or reading would take it for an error or a footer."""
    return bool(_CHANGED_BY_SPREADSHEETS.fullmatch(text)) or is_error(text) or is_footer_label(text)
