"""X12's time codes (element 623), which say in what zone a time is given."""

from datetime import timedelta
from functools import cache

_NORTH_AMERICA = {
    "N": (-3.5, "America/St_Johns"),
    "T": (-4, "America/Halifax"),
    "E": (-5, "America/New_York"),
    "C": (-6, "America/Chicago"),
    "M": (-7, "America/Denver"),
    "P": (-8, "America/Los_Angeles"),
    "A": (-9, "America/Anchorage"),
    "H": (-10, "Pacific/Honolulu"),
}

TIME_CODES: dict[str, timedelta | str] = {
    **{f"{letter}S": timedelta(hours=hours) for letter, (hours, _) in _NORTH_AMERICA.items()},
    **{f"{letter}D": timedelta(hours=hours + 1) for letter, (hours, _) in _NORTH_AMERICA.items()},
    **{f"{letter}T": zone for letter, (_, zone) in _NORTH_AMERICA.items()},
    **{f"{code:02}": timedelta(hours=code if code <= 12 else code - 25) for code in range(1, 25)},
    **dict.fromkeys(("GM", "UT", "LT"), timedelta()),
}
"""An offset from UTC or, for a code that follows daylight time, a zone's name. LT, local time, is taken as it reads."""


def is_time_zone(name: str) -> bool:
    """A time code, or a name such as America/New_York."""
    return name in TIME_CODES or name in _zone_names()


@cache
def _zone_names() -> set[str]:
    from zoneinfo import available_timezones  # it reads hundreds of files

    return available_timezones()
