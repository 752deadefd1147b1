"""What X12's data types allow: characters, numbers, dates and times."""

import re
from datetime import date

# The basic and extended sets. The latter's "select language characters" are taken to be any accented Latin letter.
CHARACTERS = "A-Za-z0-9 !\"&'()*+,\\-./:;?=%~@\\[\\]_{}\\\\|<>#$¡¿À-ÖØ-öø-ž"
BAD_CHARACTER = re.compile(f"[^{CHARACTERS}]")
INTEGER = re.compile(r"-?[0-9]+")
DECIMAL = re.compile(r"-?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)")
_TIME = re.compile(r"(?:[01][0-9]|2[0-3])[0-5][0-9](?:[0-5][0-9][0-9]{0,2})?")


def is_digits(value: str) -> bool:
    return value.isascii() and value.isdigit()


def is_time(value: str) -> bool:
    """HHMM, with optional seconds and up to two decimal places."""
    return _TIME.fullmatch(value) is not None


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
