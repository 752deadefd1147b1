"""Read a date in the ways that a US spreadsheet or a database writes one."""

import re
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache

from graybox.tables.sheets.errors import SheetError

_ISO = re.compile(r"[0-9]{8}|[0-9]{4}-[0-9]{2}-[0-9]{2}")
_FORMATS = (
    *(f"{day}{year}" for year in ("%Y", "%y") for day in ("%m/%d/", "%m-%d-", "%d-%b-", "%d %b ")),
    *("%Y/%m/%d", "%Y-%m-%d", "%B %d, %Y", "%b %d, %Y", "%d %B %Y", "%A, %B %d, %Y"),
)
_TIME = re.compile(
    r"(?:T| +)([0-9]{1,2}(?::[0-9]{2}){1,2}(?:\.[0-9]+)?(?: ?[AP]M)?)(?:Z|[+-][0-9]{2}:?[0-9]{2})?$", re.IGNORECASE
)
_MIDNIGHT = re.compile(r"00?:00(?::00)?(?:\.0+)?(?: ?AM)?|12:00(?::00)?(?:\.0+)? ?AM", re.IGNORECASE)
_DAY_FIRST = re.compile(r"(?:1[3-9]|2[0-9]|3[01])[/-][0-9]{1,2}[/-][0-9]{2,4}")
_DAY_NUMBER = re.compile(r"[0-9]{5}")
_LONGEST = 60
_HOW = "Write a date as YYYY-MM-DD or M/D/YYYY."


@lru_cache(maxsize=16_384)  # a table has many rows and few dates
def date_in(text: str) -> date:
    """The month comes first, so 1/2/2026 is in January. Raises SheetError with advice, for the caller to place."""
    if len(text) > _LONGEST:
        raise SheetError(_HOW)
    day = text
    if time := _TIME.search(text):
        if not _MIDNIGHT.fullmatch(time[1]):
            raise SheetError("Rules compare whole days, so leave out the time.")
        day = text[: time.start()]
    if _ISO.fullmatch(day):
        with suppress(ValueError):
            return date.fromisoformat(day)
    for date_format in _FORMATS:
        with suppress(ValueError):
            found = datetime.strptime(day, date_format).date()
            # Python reads 69 to 99 as the last century, where 12/31/99 may as well mean "no end".
            if "%y" in date_format and found.year < 2000:
                raise SheetError("Its century is in doubt, so write the year with four digits.")
            return found
    if _DAY_FIRST.fullmatch(day):
        raise SheetError(f"The month comes first. {_HOW}")
    if _DAY_NUMBER.fullmatch(day):
        raise SheetError("That looks like a spreadsheet's number for a day. Format the column as Date, and save again.")
    raise SheetError(_HOW)
