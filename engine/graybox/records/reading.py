"""Turn a transaction into fields. Whatever was sent and has no field is kept under `UNPLACED`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from graybox.model import Guide, Node
from graybox.records.formats import Text
from graybox.records.layout import CONTROL_ELEMENTS, UNPLACED, ElementField, SegmentField, layout_of
from graybox.records.order import ORDER, usual_order
from graybox.records.places import Place, Placer
from graybox.x12 import HIERARCHY, Delimiters, Transaction, value_at

Fields = dict[str, Any]


@dataclass(slots=True)
class _Cursor:
    """The segment that is being read."""

    values: list[str]
    position: int
    delimiters: Delimiters


_Reader = Callable[[str, _Cursor, Fields, list[Fields]], None]
"""Puts a value that was sent into the fields, or else among what is unplaced."""


class _Plan(NamedTuple):
    segment: SegmentField
    by_position: list[str | _Reader | None]
    """For each element: the name of a field that takes it as it is, a reader, or None if it says nothing."""


class FieldReader:
    """With `describe`, each code comes as an object, with its description."""

    def __init__(self, guide: Guide, *, describe: bool = False) -> None:
        self._describe, self._placer, self._root = describe, Placer(guide), layout_of(guide)
        self._plans: dict[Node | None, _Plan] = {
            segment.node: _Plan(segment, self._by_position(segment)) for segment in self._root.walk()
        }
        self._keeps_order = any(segment.ordered for segment in self._root.walk())

    def fields(self, transaction: Transaction) -> Fields:
        segments, plans = transaction.segments(), self._plans
        places = self._placer.places(transaction, segments)
        at = _Cursor([], 0, transaction.delimiters)
        unplaced: list[Fields] = []
        loops: dict[int, Fields] = {0: {}}
        for values, (position, node, parent) in zip(segments, places, strict=True):
            plan, around = plans.get(node), loops.get(parent)
            if plan is None or around is None:
                unplaced.append(unplaced_segment(values, position))
                continue
            segment, by_position = plan
            at.values, at.position = values, position
            own: Fields = {}
            for how, value in zip(by_position, values):  # noqa: B905 - either may be longer, and `strict=` is slow
                if how and value:
                    if isinstance(how, str):
                        own[how] = value
                    else:
                        how(value, at, own, unplaced)
            if len(values) > len(by_position):
                unplaced += _beyond(at, len(by_position))
            field: object = own
            if segment.members:
                loops[position] = own
            elif own:
                field = own.popitem()[1] if segment.plain else own
            elif segment.is_hidden:
                continue
            elif segment.plain and not segment.may_be_empty:
                unplaced.append(unplaced_segment(values, position))
                continue
            if segment.is_list:
                around.setdefault(segment.name, []).append(field)
            else:
                around[segment.name] = field
        if self._keeps_order:
            self._note_order(loops, segments, places)
        return loops[0] | {UNPLACED: unplaced} if unplaced else loops[0]

    def _note_order(self, loops: dict[int, Fields], segments: list[list[str]], places: list[Place]) -> None:
        by_loop: dict[int, list[tuple[int, int, str]]] = {}
        for position, node, parent in places:
            if parent in loops and node in self._plans:
                loop = self._plans[places[parent - 1].node].segment if parent else self._root
                if (member := self._plans[node].segment).name in loop.ordered:
                    by_loop.setdefault(parent, []).append((loop.members.index(member), position, member.name))
        for parent, as_sent in by_loop.items():
            by_guide = sorted(as_sent)
            numbers = [_level_number(segments[position - 1]) for _, position, _ in by_guide]
            if [by_guide[index] for index in usual_order(numbers)] != as_sent:
                loops[parent][ORDER] = [name for _, _, name in as_sent]

    def _by_position(self, segment: SegmentField) -> list[str | _Reader | None]:
        node = segment.node
        readers: list[str | _Reader | None] = [None]
        for position, table in enumerate(node.table.elements, start=1):
            fields = {field.component: field for field in segment.elements if field.position == position}
            if table.reference in CONTROL_ELEMENTS or (node.qualifier and table.reference == node.qualifier_reference):
                readers.append(None)
            elif not fields:
                readers.append(_without_field(table.reference))
            elif table.components or table.max_use != 1:
                parts = {at: self._reader(one) for at, one in fields.items()}
                one = _composite(table.reference, parts) if table.components else parts[0]
                readers.append(one if table.max_use == 1 else _repeating(one))
            else:
                is_as_sent = type(fields[0].format) is Text and not (self._describe and fields[0].codes)
                readers.append((is_as_sent and fields[0].name) or self._reader(fields[0]))
        return readers

    def _reader(self, field: ElementField) -> _Reader:
        name, codes, read, single_code = field.name or "", field.codes, field.format.read, field.single_code

        def qualifier(value: str, at: _Cursor, _: Fields, unplaced: list[Fields]) -> None:
            if value != single_code:
                unplaced.append(_unplaced_element(at, field.table.reference, value))

        def converted(value: str, at: _Cursor, fields: Fields, _: list[Fields]) -> None:
            fields[name] = read(value, at.values)

        def described(value: str, at: _Cursor, fields: Fields, _: list[Fields]) -> None:
            fields[name] = {"code": read(value, at.values), "description": codes.get(value)}

        return qualifier if not name else described if self._describe and codes else converted


def _level_number(values: list[str]) -> str | None:
    return value_at(values, HIERARCHY.number) if values[0] == HIERARCHY.id else None


def _composite(reference: str, readers: dict[int, _Reader]) -> _Reader:
    def read(value: str, at: _Cursor, fields: Fields, unplaced: list[Fields]) -> None:
        for position, part in enumerate(at.delimiters.components(value), start=1):
            if part:
                (readers.get(position) or _without_field(f"{reference}-{position:02}"))(part, at, fields, unplaced)

    return read


def _repeating(read_one: _Reader) -> _Reader:
    """Each field of the element is a list, with one item for each repeat."""

    def read(value: str, at: _Cursor, fields: Fields, unplaced: list[Fields]) -> None:
        repeats: list[Fields] = []
        for repeat in at.delimiters.repetitions(value):
            repeats.append({})
            if repeat:
                read_one(repeat, at, repeats[-1], unplaced)
        for name in {name: None for repeat in repeats for name in repeat}:
            fields[name] = [repeat.get(name) for repeat in repeats]

    return read


def _without_field(reference: str) -> _Reader:
    return lambda value, at, _, unplaced: unplaced.append(_unplaced_element(at, reference, value))


def _beyond(at: _Cursor, first: int) -> Iterable[Fields]:
    extra = enumerate(at.values[first:], start=first)
    return (_unplaced_element(at, f"{at.values[0]}{position:02}", value) for position, value in extra if value)


def _unplaced_element(at: _Cursor, reference: str, value: str) -> Fields:
    return {"position": at.position, "segment": at.values[0], "element": reference, "value": value}


def unplaced_segment(values: list[str], position: int) -> Fields:
    return {"position": position, "segment": values[0], "values": values[1:]}


def unplaced_segments(segments: list[list[str]]) -> list[Fields]:
    return [unplaced_segment(values, position) for position, values in enumerate(segments, start=1)]
