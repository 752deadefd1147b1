"""Write operands as text, with just the brackets that keep their meaning."""

from collections.abc import Callable
from enum import IntEnum
from typing import assert_never

from graybox.language import conditions as c


class Binding(IntEnum):
    """The levels of conditions.lark. An operand needs brackets where the grammar wants a tighter one."""

    ROUNDED = 0
    ADDITION = 1
    PRODUCT = 2
    QUANTITY = 3
    FACTOR = 4
    PRIMARY = 5


def quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class OperandFormatter:
    """Writes the guide's own syntax. Sentences override the parts that English says differently."""

    def __init__(self, condition_text: Callable[[c.Condition], str]) -> None:
        self._condition_text = condition_text

    def text(self, operand: c.Operand, wanted: Binding = Binding.ROUNDED) -> str:
        text = self.unbracketed(operand)
        return f"({text})" if self.needs_brackets(operand, wanted) else text

    def needs_brackets(self, operand: c.Operand, wanted: Binding) -> bool:
        is_open_ended = isinstance(operand, c.Aggregate) and bool(operand.where or operand.same)
        return is_open_ended or binding(operand) < wanted

    def unbracketed(self, operand: c.Operand) -> str:
        match operand:
            case c.Path():
                return f"the request's {operand}" if operand.in_request else str(operand)
            case c.Name(text) | c.Number(text) | c.Date(text) | c.EnvelopeElement(text):
                return text
            case c.ProcessingDate():
                return "the processing date"
            case c.Joined(parts):
                return " followed by ".join(self.text(part, Binding.FACTOR) for part in parts)
            case c.Lookup(column, key, table):
                return f"the {column.text} of {self.text(key, Binding.PRIMARY)} in {table.text}"
            case c.Characters(end, length, whole):
                return f"the {end} {length} character{'s' * (length != 1)} of {self.text(whole, Binding.FACTOR)}"
            case c.Arithmetic(operands, operators):
                first, *others = (self.text(part, Binding(binding(operand) + 1)) for part in operands)
                return " ".join([first, *map(" ".join, zip(operators, others, strict=True))])
            case c.Rounded(number, places, direction):
                precision = f"{places} decimal place{'s' * (places != 1)}" if places else "a whole number"
                how = "" if direction == "nearest" else f" {direction}"
                return f"{self.text(number, Binding.QUANTITY)} rounded{how} to {precision}"
            case c.Duration(amount, unit):
                return f"{self.text(amount, Binding.FACTOR)} {unit}{'s' * (amount != c.Number('1'))}"
            case c.Moment(day, time, zone):
                place = quote(zone.text) if isinstance(zone, c.Word) else zone and self.text(zone)
                clock = f"{self.text(day, Binding.PRIMARY)} at {self.text(time, Binding.PRIMARY)}"
                return f"{clock} in time zone {place}" if place else clock
            case c.Aggregate(_, of, same, where):
                condition = f" where {self._condition_text(where)}" if where else ""
                return f"{opening(operand)} {self.text(of, Binding.PRIMARY)}{self.same(same)}{condition}"
            case c.Period(start, end, includes_end):
                return f"the period from {self.text(start)} {'through' if includes_end else 'to'} {self.text(end)}"
        assert_never(operand)

    def same(self, key: c.Operand | None) -> str:
        return f" with the same {self.text(key, Binding.PRIMARY)}" if key else ""


def opening(aggregate: c.Aggregate) -> str:
    return f"the {aggregate.function}{' of' * (aggregate.function in ('sum', 'number'))}"


def binding(operand: c.Operand) -> Binding:
    match operand:
        case c.Rounded() | c.Period():
            return Binding.ROUNDED
        case c.Arithmetic(_, operators):
            return Binding.ADDITION if operators[0] in ("plus", "minus") else Binding.PRODUCT
        case c.Duration() | c.Joined():
            return Binding.QUANTITY
        case c.Moment() | c.Aggregate() | c.Lookup() | c.Characters():
            return Binding.FACTOR
    return Binding.PRIMARY
