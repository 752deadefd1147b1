"""Made-up values that look real, chosen by an element's X12 number, its type and its title."""

from datetime import date, timedelta
from zlib import crc32

from graybox.model import Node
from graybox.x12 import ElementTable

DAY = date(2026, 3, 2)

_PEOPLE = ("MARISOL OKAFOR", "DEVIN LINDQVIST", "PRIYA CASTELLANO")
_COMPANIES = ("BLUE HERON ENERGY", "CEDAR VALLEY POWER", "TALLGRASS ELECTRIC", "NORTH FORK UTILITIES")
_COMPANY_WORDS = ("utility", "supplier", "company", "provider", "agent", "retailer")
_BY_NUMBER = {
    "19": ("FAIRVIEW", "MILLBROOK"),
    "26": ("US", "CA"),
    "66": ("1", "9"),
    "93": _PEOPLE,
    "116": ("43017", "430171204"),
    "156": ("OH", "PA"),
    "166": ("418 ALDER HOLLOW LN", "72 QUARRY RD"),
    "234": ("EL",),
    "235": ("SH",),
    "306": ("7",),
    "310": ("LINDEN",),
    "329": ("0001", "0002"),
    "350": ("1", "2", "3"),
    "352": ("SEE ACCOUNT NOTES",),
    "353": ("13",),
    "364": ("6145550142", "6145550177"),
    "365": ("TE", "FX"),
    "366": ("IC",),
    "623": ("ET", "CT"),
    "875": ("021",),
    "1035": ("OKAFOR", "LINDQVIST"),
    "1036": ("MARISOL", "DEVIN"),
    "1037": ("JUNE",),
    "1038": ("MS",),
    "1039": ("JR",),
    "1065": ("3",),
    "1073": ("Y", "N"),
    "1250": ("D8",),
    "1251": (f"{DAY:%Y%m%d}",),
}
_AMOUNTS = {
    "118": ".085",
    "380": "250",
    "610": "2125",
    "740": "7215",
    "741": "7465",
    "782": "21.25",
    "828": "21.25",
    "954": ".05",
}
"""Rates, money and meter readings, from which the rest of a bill can be worked out."""


def digits(seed: str, length: int) -> str:
    """The same for the same seed, and never with a leading zero."""
    return "".join(str(crc32(f"{turn}{seed}".encode())) for turn in range(length // 4 + 1))[:length]


def made_up(node: Node, table: ElementTable) -> list[str]:
    """Several, the most natural first."""
    seed = f"{node.place}/{table.reference}"
    if table.type == "DT":
        ahead = 14 if node.qualifier else 0  # a date with a segment of its own is mostly for something yet to happen
        return [f"{DAY + timedelta(ahead + days):%Y%m%d}"[-table.max_length :] for days in (0, 1, 7)]
    if table.type == "TM":
        return ["0915", "143000"]
    if table.type == "R" or table.type.startswith("N"):
        numbers = [*filter(None, [_AMOUNTS.get(table.number)]), "12", "1", "250"]
        return [number.rjust(table.min_length, "1") for number in numbers]
    if table.number == "93" and any(word in node.title.lower() for word in _COMPANY_WORDS):
        first = crc32(seed.encode()) % len(_COMPANIES)
        return [*_COMPANIES[first:], *_COMPANIES[:first]]
    if table.type == "ID":
        others = [letter * max(table.min_length, min(2, table.max_length)) for letter in "ZXQ"]
    else:
        length = max(table.min_length, min(9 if table.number == "67" else 10, table.max_length or 10))
        others = [digits(f"{seed}{turn}", length) for turn in range(3)]
    return [*_BY_NUMBER.get(table.number, ()), *others]
