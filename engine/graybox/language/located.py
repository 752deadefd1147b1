"""The base of all that the parser makes: immutable, and equal to its like wherever that was written."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import ClassVar, TypeVar, dataclass_transform

from graybox.language.mistakes import Span

T = TypeVar("T", bound="Record")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(kind: type[T]) -> type[T]:
    """A dataclass that shares the methods of `Record`, and is frozen only to mypy.

    Each method that is generated for each of some 150 classes would add ten milliseconds to every start.
    """
    kind.__doc__ = kind.__doc__ or kind.__name__
    dataclass(eq=False, repr=False)(kind)
    kind._compared = attrgetter("__class__", *(each.name for each in fields(kind) if each.compare))
    return kind


@record
class Record:
    """Compared, hashed and printed by its fields."""

    _compared: ClassVar[Callable[["Record"], object]]

    def __eq__(self, other: object) -> bool:
        kind = type(self)
        return type(other) is kind and kind._compared(self) == kind._compared(other)

    def __hash__(self) -> int:
        return hash(type(self)._compared(self))

    def compared_fields(self) -> list[object]:
        return [getattr(self, each.name) for each in fields(self) if each.compare]

    def __repr__(self) -> str:
        shown = ", ".join(f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
        return f"{type(self).__name__}({shown})"


@record
class Located(Record):
    span: Span = field(default=Span(), compare=False, repr=False, kw_only=True)
