"""What X12's data types allow: characters, numbers, dates and times."""

import re
from datetime import date
from decimal import Decimal

# The basic and extended sets. The latter's "select language characters" are taken to be any accented Latin letter.
CHARACTERS = "A-Za-z0-9 !\"&'()*+,\\-./:;?=%~@\\[\\]_{}\\\\|<>#$¡¿À-ÖØ-öø-ž"
BAD_CHARACTER = re.compile(f"[^{CHARACTERS}]")
PARTY_QUALIFIERS = frozenset([*(f"{n:02}" for n in (*range(1, 5), *range(7, 39))), "AM", "NR", "SA", "SN", "ZZ"])
"""The codes of ISA05 and ISA07."""
SEGMENT_ID = re.compile(r"[A-Z][A-Z0-9]{1,2}")
INTEGER = re.compile(r"-?[0-9]+")
DECIMAL = re.compile(r"-?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)")
_HHMM = "(?:[01][0-9]|2[0-3])[0-5][0-9]"
_TIME = re.compile(_HHMM + "(?:[0-5][0-9][0-9]{0,2})?")

_DAY = "(?:(?:0[1-9]|1[0-2])(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31)"
_FOURTH = "(?:0[48]|[2468][048]|[13579][26])"
_DATE = f"(?:(?!0000)[0-9]{{4}}{_DAY}|(?:[0-9]{{2}}{_FOURTH}|{_FOURTH}00)0229)"
FORMATS = {
    "CCYYMMDD": _DATE,
    "YYMMDD": f"(?:[0-9]{{2}}{_DAY}|(?:00|{_FOURTH})0229)",
    "HHMM": _HHMM,
    "CCYYMMDDHHMM": _DATE + _HHMM,
    "whole-number": r"-?[0-9]++(?:\.0*+)?",
}
"""As patterns, which take only the days and times that exist."""


def is_digits(value: str) -> bool:
    return value.isascii() and value.isdigit()


def is_time(value: str) -> bool:
    """HHMM, with optional seconds and up to two decimal places."""
    return _TIME.fullmatch(value) is not None


def as_number(value: str) -> Decimal | None:
    return Decimal(value) if DECIMAL.fullmatch(value) else None


def as_date(value: str) -> date | None:
    """The day that CCYYMMDD or YYMMDD names, if there is one. YY is read as 20YY."""
    if len(value) not in (6, 8) or not is_digits(value):
        return None
    try:
        return date.fromisoformat(value if len(value) == 8 else f"20{value}")
    except ValueError:
        return None


def same_number(sent: str, actual: int | str) -> bool:
    """Compare as numbers, so that leading zeros make no difference."""
    return is_digits(sent) and sent.lstrip("0") == str(actual).lstrip("0")
