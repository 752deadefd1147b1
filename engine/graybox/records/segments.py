"""Turn one record's fields into segments, filling in all that the guide already says."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NoReturn

from graybox.errors import GrayboxError, listing, suggestion
from graybox.findings import Kind, quoted
from graybox.records.counting import fill_counts, fill_hierarchy
from graybox.records.formats import BadValueError
from graybox.records.layout import UNPLACED, ElementField, SegmentField
from graybox.records.order import ORDER, usual_order
from graybox.records.problems import FieldFinding, Source
from graybox.x12 import BARE_COMPONENT_SEPARATORS, HIERARCHY, Delimiters, SyntaxNote

_MOST_LEVELS = 40
_BARE_COMPONENT_SEPARATOR = ">"

_Given = tuple[ElementField, object, str]
"""An element, a value for it, and that value's path."""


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
        self._component, self._repetition = delimiters.component or _BARE_COMPONENT_SEPARATOR, delimiters.repetition
        marks = delimiters.element + delimiters.terminator + delimiters.inner_marks
        self._marks = frozenset(marks)
        self._marks_in_components = frozenset(marks + BARE_COMPONENT_SEPARATORS * (delimiters.component is None))
        if fields.get(UNPLACED):
            found, expected = "It holds X12 that has no field in this guide.", "Move that into fields, or remove it."
            self._refuse(UNPLACED, BadValueError(Kind.NOT_USED, found, expected))
        self._add(self.root, {name: value for name, value in fields.items() if name != UNPLACED})
        fill_counts(self.segments, self.sources)
        fill_hierarchy(self.segments, self.sources)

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
        return _reordered(members, source, fields.get(ORDER)) if source.field.ordered else members

    def _values(self, source: Source, fields: Mapping[str, Any]) -> list[str]:
        segment = source.field
        values = [segment.node.id, *[""] * len(segment.node.table.elements)]
        given: dict[int, dict[ElementField, object]] = {}
        for element in segment.elements:
            if element.name and not _is_blank(value := fields.get(element.name)):
                given.setdefault(element.position, {})[element] = value
            elif element.single_code and segment.demands(element):
                given.setdefault(element.position, {})
        whole = [one for one in segment.elements if not (one.component or given.get(one.position))]
        for position, code in _single_codes(whole, given, segment.notes).items():
            values[position] = code
        for position in sorted(given, key=lambda at: any(one.format.is_qualified for one in given[at])):
            repeats = self._repeats(source, given[position])
            texts = [self._element(source, position, repeat, values) for repeat in repeats]
            values[position] = (self._repetition or "").join(texts) or values[position]
        return values

    def _repeats(self, source: Source, given: Mapping[ElementField, object]) -> list[list[_Given]]:
        """One element's values, repeat by repeat. A composite has several in each."""
        repeats: list[list[_Given]] = [[]]
        for element, value in given.items():
            path = source.path if source.field.plain else source.child(element.name)
            if not element.is_list:
                repeats[0].append((element, value, path))
                continue
            if not isinstance(value, list | tuple):
                _wrong(path, "may repeat, so it must be a list", value)
            if len(value) > 1 and not self._repetition:
                found, expected = "It has several values.", "Only an envelope declares a repetition separator."
                self._refuse(path, BadValueError(Kind.REPEATED, found, f"{expected} Give the parties."), element)
                continue
            repeats += [[] for _ in value[len(repeats) :]]
            for index, item in enumerate(value):
                repeats[index] += [] if _is_blank(item) else [(element, item, f"{path}[{index}]")]
        return repeats

    def _element(self, source: Source, position: int, given: list[_Given], values: list[str]) -> str:
        texts = {element.component: self._text(element, value, values, path) for element, value, path in given}
        if not (table := source.field.node.table.elements[position - 1].components):
            return texts.get(0, "")
        absent = [one for one in source.field.elements if one.position == position and one.component not in texts]
        texts |= _single_codes([one for one in absent if texts or not one.is_list], texts, table.syntax_notes)
        return self._component.join(texts.get(at, "") for at in range(1, max(texts, default=0) + 1))

    def _text(self, element: ElementField, given: object, values: list[str], path: str) -> str:
        if isinstance(given, Mapping) and "code" in given and given.keys() <= {"code", "description"}:
            given = given["code"]
        if isinstance(given, Mapping | list | tuple):
            _wrong(path, f"must be {element.format.noun}", given)
        try:
            text = element.format.write(given, values)
            if marks := (self._marks_in_components if element.component else self._marks).intersection(text):
                found = f"{quoted(text)} contains {quoted(min(marks, key=text.index))}, which is a delimiter."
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


def _single_codes(absent: list[ElementField], sent: Collection[int], notes: tuple[SyntaxNote, ...]) -> dict[int, str]:
    """By position, for the absent elements that have one code, and are required or are demanded by those `sent`."""
    demanded = {
        position
        for note in notes
        if any(at in sent for at in {"P": note.positions, "C": note.positions[:1]}.get(note.relation, ()))
        for position in (note.positions if note.relation == "P" else note.positions[1:])
    }
    return {
        at: element.single_code
        for element in absent
        if element.single_code and ((at := element.component or element.position) in demanded or element.is_required)
    }


def _reordered(members: list[tuple[Source, object]], source: Source, order: object) -> list[tuple[Source, object]]:
    """The variants whose order matters swap places among themselves, as far as X12's own order lets them."""
    ordered = source.field.ordered
    movable = [member for member in members if member[0].field.name in ordered]
    if not order:
        moved = iter([movable[index] for index in usual_order([_level_number(*member) for member in movable])])
    elif isinstance(order, list | tuple) and sorted(map(str, order)) == sorted(one.field.name for one, _ in movable):
        queues = {name: iter([member for member in movable if member[0].field.name == name]) for name in ordered}
        moved = iter([next(queues[name]) for name in order])
    else:
        raise WrongShapeError(
            f"{source.child(ORDER)} must name each of {listing(sorted(ordered), 'and')} as often as it is given. "
            "Remove it to write them in the guide's order."
        )
    slots = source.field.node.slot.members
    result = [next(moved) if member[0].field.name in ordered else member for member in members]
    return sorted(result, key=lambda member: slots.index(member[0].field.node.slot))


def _level_number(source: Source, given: object) -> object:
    names = (one.name for one in source.field.elements if one.position == HIERARCHY.number)
    return source.field.node.id == HIERARCHY.id and isinstance(given, Mapping) and given.get(next(names, None))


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
