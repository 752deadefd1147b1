import re
from itertools import product

import pytest

from graybox.x12.values import FORMATS, as_date


@pytest.mark.parametrize(
    ("name", "years"),
    [
        ("CCYYMMDD", ["0000", "0004", "0400", "1900", "1996", "2000", "2023", "2024", "2100", "9999"]),
        ("YYMMDD", [f"{year:02}" for year in range(100)]),
    ],
)
def test_a_date_format_takes_just_the_days_that_the_calendar_has(name, years):
    values = [f"{year}{month:02}{day:02}" for year, month, day in product(years, range(14), range(33))]
    assert [value for value in values if re.fullmatch(FORMATS[name], value)] == list(filter(as_date, values))
