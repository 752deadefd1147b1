"""The segments that a reject draft sends, written as X12 with blanks to fill: `BGN*11*{new}*{today}***{BGN02}`."""

import re
from functools import lru_cache
from typing import NamedTuple

OWN_BLANKS = {"new": "a new reference", "today": "today's date"}
REASON_BLANKS = {"code": "the reject code", "text": "a short explanation"}

_SEPARATOR = re.compile(r"\*(?![^{}]*+\})")
_BLANK = re.compile(r"\{ *+([^{} ]++)(?: ++or ++([^{} ]++))? *+\}")


class Blank(NamedTuple):
    """`name` is a word such as `today`, or an element of the request. `default` is for one missing or malformed."""

    name: str
    default: str | None


@lru_cache(maxsize=256)
def parts_of(template: str) -> tuple[str | Blank, ...]:
    """The segment's id, then each element."""
    return tuple(
        Blank(blank[1], blank[2]) if (blank := _BLANK.fullmatch(part)) else part for part in _SEPARATOR.split(template)
    )
