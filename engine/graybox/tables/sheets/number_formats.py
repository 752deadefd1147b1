"""The text of a workbook's cell that is stored as a number, as its number format shows it.

A format such as 00000-0000 or (###) ###-#### is a mask: it supplies part of an id, so it is applied. One for amounts,
such as $#,##0, is not, and no format rounds a value away.
"""

import operator
import re
from datetime import datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import from_excel

from graybox.tables.sheets.cells import DateCell, Doubtful, Punctuated, Unreadable
from graybox.tables.sheets.lost_digits import KEPT_DIGITS, RETYPE

_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|General|E[+-]|.', re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGIT_PLACES = ("0", "#", "?", "General", "@")
_OF_AMOUNTS = frozenset({",", "/", "$", "\\$", '"$"'})

_is_date = lru_cache(maxsize=256)(is_date_format)


class _Section(NamedTuple):
    """One of a format's parts between semicolons, without its colours and padding."""

    condition: tuple[str, Decimal] | None
    tokens: tuple[str, ...]


def number_text(stored: str, number_format: str, epoch: datetime) -> str:
    number = Decimal(f"{float(stored):.{KEPT_DIGITS}g}")
    if _is_date(number_format):
        try:
            return date_text(from_excel(float(stored), epoch))
        except (OverflowError, ValueError):
            return Unreadable(stored, f"is formatted as a date, but is not one. {RETYPE}")
    if abs(number) >= 10**KEPT_DIGITS:
        return Unreadable(stored, f"is stored as a number, so digits after the {KEPT_DIGITS}th are lost. {RETYPE}")
    text = f"{number:f}"
    if number_format == "General":
        return text
    tokens = _section_for(number, number_format).tokens
    if any(token.upper() in ("E+", "E-") for token in tokens):
        return Doubtful(text, f"is shown in scientific notation, and may have been a value such as 1E5. {RETYPE}")
    if "%" in tokens:
        return f"{(number * 100).normalize():f}%"
    point = tokens.index(".") if "." in tokens else len(tokens)
    padded = f"{number:.{tokens[point:].count('0')}f}"
    if Decimal(padded) != number:
        return text
    if number < 0 or not _OF_AMOUNTS.isdisjoint(tokens) or not any(place in tokens[:point] for place in _DIGIT_PLACES):
        return padded
    whole, dot, decimals = padded.partition(".")
    ending = "".join(_literal(token) for token in tokens[point + 1 :] if token not in _DIGIT_PLACES)
    shown = f"{_masked(whole, tokens[:point])}{dot}{decimals}{ending}".strip()
    if shown.startswith(("-", "()")):
        return Doubtful(shown, f"is the number {text}, which is too short for its format. {RETYPE}")
    return shown if dot or shown.isalnum() else Punctuated(shown)


def date_text(moment: object) -> DateCell:
    return DateCell(moment.date() if isinstance(moment, datetime) and moment.time() == time() else moment)


def _section_for(number: Decimal, number_format: str) -> _Section:
    """The first whose condition holds, as in Excel's own ZIP+4 format, [<=99999]00000;00000-0000."""
    sections = _sections(number_format)
    for section in sections:
        if not section.condition or _COMPARISONS[section.condition[0]](number, section.condition[1]):
            return section
    return _Section(None, ())


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    sections = [_Section(None, ())]
    for token in _TOKEN.findall(number_format):
        condition, tokens = sections[-1]
        if token == ";":
            sections.append(_Section(None, ()))
        elif found := _CONDITION.fullmatch(token):
            sections[-1] = _Section((found[1], Decimal(found[2])), tokens)
        elif token[0] not in "[_*":
            sections[-1] = _Section(condition, (*tokens, "General" if token.lower() == "general" else token))
    return sections


def _masked(digits: str, mask: tuple[str, ...]) -> str:
    """Digits fill the places from the right, and the leftmost place takes all that remain."""
    remaining, pieces = list(digits), []
    leftmost = next(at for at, token in enumerate(mask) if token in _DIGIT_PLACES)
    for at, token in reversed(list(enumerate(mask))):
        if token not in _DIGIT_PLACES:
            pieces.append(_literal(token))
        elif not remaining:
            pieces.append("0" if token == "0" else "")
        else:
            pieces.append("".join(remaining) if at == leftmost else remaining.pop())
    return "".join(reversed(pieces))


def _literal(token: str) -> str:
    return token[1:] if token[0] == "\\" else token.strip('"')
