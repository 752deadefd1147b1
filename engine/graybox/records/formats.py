"""How a value of each X12 type is written in a field, and back again.

Reading never fails: a value that is not of its type stays as it was sent. Writing raises `BadValueError`.
"""

import re
from collections.abc import Collection
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, ClassVar

from graybox.findings import Kind, quoted
from graybox.x12 import FORMATS, ElementTable, SegmentTable, as_number, is_digits, value_at

_CENTURY, _PERIOD_FORMAT, _PERIOD = "624", "1250", "1251"
"""X12's numbers for these elements."""

_DATE = re.compile(FORMATS["CCYYMMDD"])
_TIME = re.compile(f"({FORMATS['HHMM']})([0-5][0-9])?((?<=[0-9]{{6}})[0-9]{{1,2}})?")
_ISO_TIME = r"(?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9](?:\.[0-9]{1,2})?)?"
_LONGEST_NUMBER = 100


class BadValueError(Exception):
    def __init__(self, kind: Kind, found: str, expected: str) -> None:
        self.kind, self.found, self.expected = kind, found, expected


class Text:
    """Codes and identifiers too. `values` is the whole segment, for types that another element qualifies."""

    noun: ClassVar[str] = "text"
    is_qualified: ClassVar[bool] = False
    """It reads another element, which must therefore be written first."""

    def __init__(self, table: ElementTable) -> None:
        self._table = table

    def read(self, sent: str, values: list[str]) -> str:
        return sent

    def write(self, given: object, values: list[str]) -> str:
        if not isinstance(given, str):
            hint = ", since a number loses its leading zeros" * (type(given) in (int, float, Decimal))
            raise BadValueError(Kind.BAD_CHARACTER, f"{quoted(str(given))} is not text.", f"Give it in quotes{hint}.")
        return given

    def schema(self) -> dict[str, Any]:
        lengths = {"minLength": self._table.min_length, "maxLength": self._table.max_length}
        return {"type": "string", **(lengths if self._table.max_length else {})}


class Number(Text):
    """Type R, which keeps the very digits that were sent, and N0."""

    noun = "a number"

    def write(self, given: object, values: list[str]) -> str:
        return self._padded(_number_text(given))

    def _padded(self, text: str) -> str:
        sign, digits = "-" * text.startswith("-"), text.lstrip("-")
        return sign + digits.zfill(self._table.min_length + ("." in digits))

    def schema(self) -> dict[str, Any]:
        most = self._table.max_length
        if self._table.type != "R":
            return {"type": "string", "pattern": f"^-?[0-9]{{1,{most}}}$"}
        return {"type": "string", "pattern": r"^-?([0-9]+\.?[0-9]*|\.[0-9]+)$", "maxLength": most + len("-.")}


class ImpliedDecimal(Number):
    """Type Nn, which has n places after a point that is not sent."""

    def __init__(self, table: ElementTable) -> None:
        super().__init__(table)
        self._places = int(table.type[1:])

    def read(self, sent: str, values: list[str]) -> str:
        if not is_digits(digits := sent.removeprefix("-")):
            return sent
        digits = digits.lstrip("0").zfill(self._places + 1)
        return f"{'-' * sent.startswith('-')}{digits[: -self._places]}.{digits[-self._places :]}"

    def write(self, given: object, values: list[str]) -> str:
        text = _number_text(given)
        whole, _, fraction = text.lstrip("-").partition(".")
        if len(fraction := fraction.rstrip("0")) > self._places:
            found = f"{quoted(text)} has more than {self._places} decimal place{'s' * (self._places > 1)}."
            raise BadValueError(Kind.TOO_LONG, found, "Round it first.")
        digits = (whole + fraction.ljust(self._places, "0")).lstrip("0") or "0"
        return self._padded("-" * text.startswith("-") + digits)

    def schema(self) -> dict[str, Any]:
        whole = max(self._table.max_length - self._places, 1)
        return {"type": "string", "pattern": rf"^-?[0-9]{{1,{whole}}}(\.[0-9]{{1,{self._places}}})?$"}


class Date(Text):
    """A date of six digits is in the century that its segment names, or else in the years from 2000."""

    noun, is_qualified = "a date", True

    def __init__(self, table: ElementTable, century: int | None, *, wants_century: bool) -> None:
        super().__init__(table)
        self._century, self._wants_century = century, wants_century

    def read(self, sent: str, values: list[str]) -> str:
        whole = ((self._century and value_at(values, self._century)) or "20") + sent if len(sent) == 6 else sent
        return _read_date(whole) or sent

    def write(self, given: object, values: list[str]) -> str:
        whole = _written_date(given)
        if self._table.max_length >= len(whole):
            return whole
        if self._century and not values[self._century] and (self._wants_century or whole[:2] != "20"):
            values[self._century] = whole[:2]
        if (century := (self._century and values[self._century]) or "20") != whole[:2]:
            found = f"{quoted(str(given))} would be read as a date in the {century[:2]}00s."
            raise BadValueError(Kind.BAD_DATE, found, "X12 has only two digits for the year here.")
        return whole[2:]

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "format": "date"}


class Time(Text):
    noun = "a time"

    def read(self, sent: str, values: list[str]) -> str:
        return _read_time(sent) or sent

    def write(self, given: object, values: list[str]) -> str:
        text = _written_time(given)
        if len(text) > self._table.max_length and not text[self._table.max_length :].strip("0"):
            return text[: self._table.max_length]
        return text.ljust(self._table.min_length, "0")

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "pattern": f"^{_ISO_TIME}$"}  # JSON Schema's own "time" demands a zone


class Period(Text):
    """A date, a moment or a range of them, as the element before it says. A range is written FROM/TO."""

    noun, is_qualified = "a date or period", True
    _WIDTHS: ClassVar = {"D8": (8,), "RD8": (8, 8), "DT": (12,), "RDT": (12, 12), "DTS": (14, 14), "RTS": (14,)}

    def __init__(self, table: ElementTable, qualifier: int) -> None:
        super().__init__(table)
        self._qualifier = qualifier

    def read(self, sent: str, values: list[str]) -> str:
        ends = sent.split("-")
        if tuple(map(len, ends)) != self._WIDTHS.get(value_at(values, self._qualifier)):
            return sent
        moments = [[_read_date(end[:8]), *([_read_time(end[8:])] if end[8:] else [])] for end in ends]
        return "/".join(map("T".join, moments)) if all(map(all, moments)) else sent

    def write(self, given: object, values: list[str]) -> str:
        text = given.isoformat() if isinstance(given, date) else super().write(given, values)
        widths, ends = self._WIDTHS.get(values[self._qualifier], ()), text.split("/")
        if len(ends) != len(widths) or not all(re.match("[0-9]{4}-", end) for end in ends):
            return text
        return "-".join(map(self._moment, ends, widths))

    @staticmethod
    def _moment(text: str, width: int) -> str:
        day, _, clock = text.partition("T")
        digits = _written_date(day) + (_written_time(clock) if clock else "")
        return digits.ljust(width, "0")[:width] if not digits[width:].strip("0") else digits

    def schema(self) -> dict[str, Any]:
        return {"type": "string"}


def format_of(table: ElementTable, segment: SegmentTable, listed: Collection[str], required: Collection[str]) -> Text:
    """`listed` and `required` are the references of those elements of the segment."""
    if table.type == "DT":
        centuries = (
            (position, element.reference in required)
            for position, element in enumerate(segment.elements, start=1)
            if element.number == _CENTURY and element.reference in listed
        )
        position, is_required = next(centuries, (None, False))
        return Date(table, position, wants_century=is_required)
    if table.type == "TM":
        return Time(table)
    if table.type in ("R", "N", "N0"):
        return Number(table)
    if table.type.startswith("N"):
        return ImpliedDecimal(table)
    if table.number == _PERIOD and table in segment.elements:
        before = segment.elements.index(table)
        if before and segment.elements[before - 1].number == _PERIOD_FORMAT:
            return Period(table, before)
    return Text(table)


def _number_text(given: object) -> str:
    if isinstance(given, str) and as_number(given) is not None:
        return given
    if type(given) in (int, float, Decimal):
        assert isinstance(given, int | float | Decimal)
        number = Decimal(repr(given) if isinstance(given, float) else given)
        if number.is_finite() and abs(number.adjusted()) < _LONGEST_NUMBER:
            return f"{number:f}"
        given = number
    expected = "Give digits, with a minus or a decimal point if needed."
    raise BadValueError(Kind.BAD_CHARACTER, f"{quoted(str(given))} is not a number.", expected)


def _read_date(sent: str) -> str:
    return f"{sent[:4]}-{sent[4:6]}-{sent[6:]}" if _DATE.fullmatch(sent) else ""


def _read_time(sent: str) -> str:
    if not (parts := _TIME.fullmatch(sent)):
        return ""
    return f"{sent[:2]}:{sent[2:4]}" + f":{parts[2]}" * bool(parts[2]) + f".{parts[3]}" * bool(parts[3])


def _written_date(given: object) -> str:
    try:
        day = given.date() if isinstance(given, datetime) else date.fromisoformat(str(given))
    except ValueError:
        raise BadValueError(Kind.BAD_DATE, f"{quoted(str(given))} is not a date.", "Give it as YYYY-MM-DD.") from None
    return day.isoformat().replace("-", "")


def _written_time(given: object) -> str:
    text = given.isoformat("seconds" if given.second else "minutes") if isinstance(given, time) else str(given)
    if not re.fullmatch(_ISO_TIME, text):
        expected = "Give it as HH:MM or HH:MM:SS, on the 24-hour clock and without a zone."
        raise BadValueError(Kind.BAD_TIME, f"{quoted(text)} is not a time.", expected)
    return re.sub("[:.]", "", text)
