"""Turn one record's fields into segments, filling in all that the guide already says."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

from graybox.errors import GrayboxError, suggestion
from graybox.findings import Kind, quoted
from graybox.records.formats import BadValueError
from graybox.records.layout import UNPLACED, ElementField, SegmentField
from graybox.records.order import ORDER
from graybox.records.problems import FieldFinding, Source
from graybox.x12 import BARE_COMPONENT_SEPARATORS, Delimiters, SyntaxNote

_MOST_LEVELS = 40


class WrongShapeError(GrayboxError):
    """A record has a field that its guide lacks, or an object, a list or a value where another belongs."""


class Draft:
    """One record's segments, from ST to SE, with their control numbers left empty.

    A value that cannot be written is left out, with a finding in `refusals`.
    """

    def __init__(self, layout: SegmentField, fields: Mapping[str, Any], delimiters: Delimiters) -> None:
        self.root = Source("", layout, None)
        self.segments: list[list[str]] = []
        self.sources: list[Source] = []
        self.refusals: list[FieldFinding] = []
        self._component = delimiters.component or BARE_COMPONENT_SEPARATORS[1]
        marks = delimiters.element + delimiters.terminator + (delimiters.component or "")
        self._delimiter = re.compile(f"[{re.escape(marks)}]")
        self._component_delimiter = re.compile(
            f"[{re.escape(marks + BARE_COMPONENT_SEPARATORS * (delimiters.component is None))}]"
        )
        if fields.get(UNPLACED):
            found, expected = "It holds X12 that has no field in this guide.", "Move that into fields, or remove it."
            self._refuse(UNPLACED, BadValueError(Kind.NOT_USED, found, expected))
        self._add(self.root, {name: value for name, value in fields.items() if name != UNPLACED})

    def _add(self, source: Source, given: object) -> None:
        segment = source.field
        fields = self._fields(source, given)
        if segment.node.id:
            self.segments.append(self._values(source, fields))
            self.sources.append(source)
        for inner, value in self._members(source, fields):
            self._add(inner, value)

    def _fields(self, source: Source, given: object) -> Mapping[str, Any]:
        segment = source.field
        if segment.plain:
            return {} if given == {} else {segment.plain.name or "": given}
        if not isinstance(given, Mapping):
            example = next(iter(segment.children), None)
            _wrong(source.path, "must be an object" + f', such as {{"{example}": …}}' * bool(example), given)
        for name in given:
            if name not in segment.children and not (name == ORDER and segment.ordered):
                raise WrongShapeError(
                    f"There is no field {quoted(source.child(str(name)))}.{self._advice(source, name)}"
                )
        return given

    def _advice(self, source: Source, name: object) -> str:
        homes = [path for path, segment in _paths(self.root.field, "") if name in segment.children]
        if len(homes) == 1:
            return f' Did you mean "{homes[0]}{name}"?'
        names = source.field.children
        return suggestion(str(name), names) or suggestion(str(name), (n for n in names if str(name) in n))

    def _members(self, source: Source, fields: Mapping[str, Any]) -> list[tuple[Source, object]]:
        members: list[tuple[Source, object]] = []
        for member in source.field.members:
            path, given = source.child(member.name), fields.get(member.name)
            if not member.is_list or _is_blank(given):
                items = [(path, given)]
            elif isinstance(given, list | tuple):
                items = [(f"{path}[{index}]", item) for index, item in enumerate(given)]
            else:
                _wrong(path, "may repeat, so it must be a list", given)
            sent = [(Source(at, member, source), item) for at, item in items if not _is_blank(item)]
            if not sent and (member.is_implied or member.node.id in ("ST", "SE")):
                sent = [(Source(path + "[0]" * member.is_list, member, source), {})]
            members += sent
        return _reordered(members, source, fields[ORDER]) if fields.get(ORDER) else members

    def _values(self, source: Source, fields: Mapping[str, Any]) -> list[str]:
        segment = source.field
        values = [segment.node.id, *[""] * len(segment.node.table.elements)]
        composites: dict[int, list[str]] = {}

        def cells(element: ElementField) -> tuple[list[str], int]:
            if not element.component:
                return values, element.position
            if element.position not in composites:
                table = segment.node.table.elements[element.position - 1].components
                composites[element.position] = [""] * (1 + len(table.elements if table else ()))
            return composites[element.position], element.component

        given = [
            (one, fields[one.name]) for one in segment.elements if one.name and not _is_blank(fields.get(one.name))
        ]
        for element in (one for one in segment.elements if one.single_code and segment.demands(one)):
            row, at = cells(element)
            row[at] = element.single_code or ""
        for element, _ in given:
            row, at = cells(element)
            row[at] = row[at] or "?"  # so that its qualifier is filled in, on which its own form may depend
        _fill_qualifiers(values, [one for one in segment.elements if not one.component], segment.notes)
        for position, parts in composites.items():
            table = segment.node.table.elements[position - 1].components
            siblings = [one for one in segment.elements if one.position == position]
            _fill_qualifiers(parts, siblings, table.syntax_notes if table else ())
        for element, value in sorted(given, key=lambda pair: pair[0].format.is_qualified):
            row, at = cells(element)
            row[at] = self._text(element, value, values, source.path if segment.plain else source.child(element.name))
        for position, parts in composites.items():
            values[position] = self._component.join(parts[1:]).rstrip(self._component)
        return values

    def _text(self, element: ElementField, given: object, values: list[str], path: str) -> str:
        if isinstance(given, Mapping) and "code" in given and given.keys() <= {"code", "description"}:
            given = given["code"]
        if isinstance(given, Mapping | list | tuple):
            _wrong(path, f"must be {element.format.noun}", given)
        try:
            text = element.format.write(given, values)
            if mark := (self._component_delimiter if element.component else self._delimiter).search(text):
                found = f"{quoted(text)} contains {quoted(mark[0])}, which is a delimiter."
                raise BadValueError(Kind.SEPARATOR_IN_VALUE, found, "Leave it out, or choose other delimiters.")
            if not text.isprintable():
                found = f"{quoted(text)} contains {next(char for char in text if not char.isprintable())!a}."
                raise BadValueError(Kind.BAD_CHARACTER, found, "X12 has no line breaks or hidden characters.")
        except BadValueError as error:
            self._refuse(path, error, element, given)
            return ""
        return text

    def _refuse(self, path: str, error: BadValueError, element: ElementField | None = None, given: object = "") -> None:
        reference = element.table.reference if element else None
        self.refusals.append(
            FieldFinding(
                path=path,
                kind=error.kind,
                rule=error.kind.value,
                found=error.found,
                expected=error.expected,
                segment=reference and reference.partition("-")[0][:-2],
                element=reference,
                name=element.title if element else None,
                position=len(self.segments) + 1 if element else None,
                value=given if isinstance(given, str) and given else None,
            )
        )


def _fill_qualifiers(row: list[str], elements: list[ElementField], notes: tuple[SyntaxNote, ...]) -> None:
    """Give its code to each element that has just one, if what is sent demands that element."""
    for element in elements:
        at = element.component or element.position
        if element.single_code and not row[at]:
            demanding = (
                position
                for note in notes
                if at in note.positions and note.relation in "PC"
                for position in (note.positions if note.relation == "P" else note.positions[:1])
            )
            if element.is_required or any(position < len(row) and row[position] for position in demanding):
                row[at] = element.single_code


def _reordered(members: list[tuple[Source, object]], source: Source, order: object) -> list[tuple[Source, object]]:
    """The members that `order` names swap places among themselves, as far as X12's own order lets them."""
    ordered = source.field.ordered
    movable = [member for member in members if member[0].field.name in ordered]
    names = [inner.field.name for inner, _ in movable]
    if not isinstance(order, list | tuple) or sorted(map(str, order)) != sorted(names):
        raise WrongShapeError(
            f"{source.child(ORDER)} must name each of {', '.join(sorted(ordered))} as often as it is given. "
            "Remove it to write them in the guide's order."
        )
    queues = {name: iter([member for member in movable if member[0].field.name == name]) for name in ordered}
    moved = (next(queues[name]) for name in order)
    slots = source.field.node.slot.members
    result = [next(moved) if member[0].field.name in ordered else member for member in members]
    return sorted(result, key=lambda member: slots.index(member[0].field.node.slot))


def _is_blank(given: object, depth: int = 0) -> bool:
    """As from a row with empty cells. A literal {} is not: it sends a segment that has only its fixed values."""
    if given is None or isinstance(given, str):
        return not (given and given.strip())
    if depth > _MOST_LEVELS:
        return False
    if isinstance(given, list | tuple):
        return all(_is_blank(item, depth + 1) for item in given)
    return isinstance(given, Mapping) and bool(given) and all(_is_blank(one, depth + 1) for one in given.values())


def _paths(segment: SegmentField, prefix: str) -> Iterator[tuple[str, SegmentField]]:
    yield prefix, segment
    for member in segment.members:
        if not member.plain:
            yield from _paths(member, f"{prefix}{member.name}{'[]' * member.is_list}.")


def _wrong(path: str, demand: str, given: object) -> NoReturn:
    kind = "an object" if isinstance(given, Mapping) else "a list" if isinstance(given, list | tuple) else None
    raise WrongShapeError(f"{path} {demand}, but it is {kind or quoted(str(given))}.")
