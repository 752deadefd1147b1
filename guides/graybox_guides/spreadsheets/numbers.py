"""The text of a cell that a spreadsheet stores as a number."""

import re
from datetime import datetime, time
from decimal import Decimal
from functools import lru_cache

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import from_excel

from graybox.sheets.cells import Doubtful, Unreadable
from graybox.sheets.damage import RETYPE

_KEPT_DIGITS = 15
_FORMAT_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|.')
_DECIMALS = re.compile(r"0\.(0+)")

_is_date = lru_cache(maxsize=256)(is_date_format)


def number_text(stored: str, number_format: str, epoch: datetime) -> str:
    """Zeros and marks that a format such as 000 or 00000-0000 adds are kept. No format rounds a value away."""
    number = Decimal(f"{float(stored):.{_KEPT_DIGITS}g}")
    if _is_date(number_format):
        try:
            return date_text(from_excel(float(stored), epoch))
        except (OverflowError, ValueError):
            return Unreadable(stored, f"is formatted as a date, but is not one. {RETYPE}")
    if abs(number) >= 10**_KEPT_DIGITS:
        return Unreadable(stored, f"is stored as a number, so digits after the {_KEPT_DIGITS}th are lost. {RETYPE}")
    text = f"{number:f}"
    if number_format == "General":
        return text
    if "E+" in number_format.upper():
        return Doubtful(text, f"is shown in scientific notation, and may have been a value such as 1E5. {RETYPE}")
    if number_format.endswith("%"):
        return f"{(number * 100).normalize():f}%"
    if decimals := _DECIMALS.search(number_format):
        padded = f"{number:.{len(decimals[1])}f}"
        return padded if Decimal(padded) == number else text
    return _masked(text, number_format) if text.isdigit() else text


def date_text(moment: object) -> str:
    if isinstance(moment, datetime) and moment.time() == time():
        moment = moment.date()
    return Doubtful(str(moment), "is stored as a date or time. If that is not what was typed, format it as Text.")


def _masked(digits: str, number_format: str) -> str:
    mask = _mask(number_format)
    if mask is None:
        return digits
    remaining, first, pieces = list(digits), mask.index(None), []
    for place in reversed(range(len(mask))):
        literal = mask[place]
        if literal is not None:
            pieces.append(literal)
        elif place == first:
            pieces.append("".join(remaining) or "0")
        else:
            pieces.append(remaining.pop() if remaining else "0")
    return "".join(reversed(pieces)).strip()


@lru_cache(maxsize=256)
def _mask(number_format: str) -> tuple[str | None, ...] | None:
    """A format's literal text, with None for each digit. A format for amounts has no mask."""
    mask: list[str | None] = []
    for token in _FORMAT_TOKEN.findall(number_format):
        if token == ";":
            break
        if token in ",.?/@$" or token.startswith(("[<", "[>", "[=")):
            return None
        if token == "0":
            mask.append(None)
        elif token[0] not in "[_*#":
            mask.append(token[1:] if token[0] == "\\" else token.strip('"'))
    return tuple(mask) if None in mask else None
