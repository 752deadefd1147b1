"""Repairs within one segment: a value in the wrong element, a separator too few or too many, or one inside a value."""

from collections.abc import Collection, Iterator
from itertools import chain
from typing import NamedTuple

from graybox.evaluator.slips.lookup import Lookup
from graybox.evaluator.slips.repair import Repair, Segment, spliced
from graybox.findings import Kind, quoted
from graybox.x12 import Delimiters, element_faults

_SEPARATORS = {1: "one separator", 2: "two separators"}
"""A value that is further off than this is more likely two faults than one slip."""
_LONGEST_CODE = 3


class Edit(NamedTuple):
    """`values` are the segment's after it. `value` is what was sent for the `element`."""

    kind: Kind
    values: list[str]
    element: str
    value: str
    found: str
    expected: str

    def applied(self, segments: list[Segment], index: int) -> Repair:
        repaired = Segment(self.values, segments[index].position)
        return Repair(
            kind=self.kind,
            segments=spliced(segments, index, repaired),
            subject=repaired,
            element=self.element,
            value=self.value,
            found=self.found,
            expected=self.expected,
            rewritten=(repaired,),
        )


def edits(values: list[str], lacking: Collection[str | None], delimiters: Delimiters, lookup: Lookup) -> Iterator[Edit]:
    """Those that X12 and the guide's tables accept, the likeliest first. The elements in `lacking` are called for."""
    table = lookup.standard.segments.get(values[0])
    if not table or len(values) - 1 > len(table.elements) + max(_SEPARATORS):
        return
    refused = {fault.reference.partition("-")[0] for fault in element_faults(values, table, delimiters) if fault.value}
    editor = _Editor(values, lacking, refused, lookup)
    for edit in chain(editor.shifts(), editor.moves(), editor.joins(delimiters.element), editor.splits()):
        if lookup.may_accept(edit.values) and not element_faults(edit.values, table, delimiters):
            yield edit


class _Editor:
    """X12 refuses the values of the elements in `refused`."""

    def __init__(
        self, values: list[str], lacking: Collection[str | None], refused: Collection[str], lookup: Lookup
    ) -> None:
        self._values, self._lacking, self._refused, self._lookup = values, lacking, refused, lookup

    def shifts(self) -> Iterator[Edit]:
        """With a separator too few or too many, every value after it is off."""
        values = self._values
        for count, separators in _SEPARATORS.items():
            for at in (at for at, value in enumerate(values) if at and value):
                shifted = [(at + count, "Add", [*values[:at], *[""] * count, *values[at:]])]
                if at > count and not any(values[at - count : at]):
                    shifted.append((at - count, "Remove", [*values[: at - count], *values[at:]]))
                for to, verb, repaired in shifted:
                    if at < len(values) - 1:
                        yield self._misplaced(repaired, at, to, f"{verb} {separators} before {quoted(values[at])}.")
                    else:
                        yield from self._moved_alone(repaired, at, to)

    def moves(self) -> Iterator[Edit]:
        """One value is in the element next to its own, and those after it are right."""
        values = self._values
        for at in range(1, len(values) - 1):
            for to in (at + 1, at - 1):
                if values[at] and not values[to]:
                    moved = values.copy()
                    moved[at], moved[to] = "", values[at]
                    yield from self._moved_alone(moved, at, to)

    def joins(self, separator: str) -> Iterator[Edit]:
        values, mark = self._values, quoted(separator)
        expected = f"X12 cannot carry {mark} as data; leave it out, or send another character."
        for count in _SEPARATORS:
            for at in range(1, len(values) - count):
                pieces, rest = values[at : at + count + 1], values[at + count + 1 :]
                if not (pieces[0] and pieces[-1]) or self._is_code(pieces[0], at + 1):
                    continue
                # Free text takes in anything. If no later value falls into place, the last piece must look like text.
                if rest or all(map(self._is_text, range(at + 1, len(values)))):
                    value = separator.join(pieces)
                    found = f"{quoted(value)} seems to be one value that holds the separator {mark}."
                    for glue in (" ", ""):
                        joined = [*values[:at], glue.join(pieces), *rest]
                        yield Edit(Kind.SEPARATOR_IN_VALUE, joined, self._reference(at), value, found, expected)

    def splits(self) -> Iterator[Edit]:
        """A code has run into the value beside it."""
        values = self._values
        for at, value in enumerate(values[1:], start=1):
            lengths = range(1, min(_LONGEST_CODE + 1, len(value)))
            cuts = [length for length in lengths if self._is_code(value[:length], at)]
            cuts += [-length for length in lengths if self._is_code(value[-length:], at + 1)]
            for first, second in ((value[:cut], value[cut:]) for cut in cuts):
                found = f"{quoted(value)} seems to hold {self._reference(at + 1)} too."
                expected = f"Add one separator between {quoted(first)} and {quoted(second)}."
                split = [*values[:at], first, second, *values[at + 1 :]]
                yield Edit(Kind.ELEMENT_MISPLACED, split, self._reference(at), value, found, expected)

    def _moved_alone(self, repaired: list[str], at: int, to: int) -> Iterator[Edit]:
        """That a value would also fit an optional element is no sign that it was meant for that."""
        sent_in, belongs_in = self._reference(at), self._reference(to)
        if belongs_in in self._lacking or sent_in in self._refused:
            yield self._misplaced(repaired, at, to, f"Move the value from {sent_in} to {belongs_in}.")

    def _misplaced(self, repaired: list[str], at: int, to: int, expected: str) -> Edit:
        found = f"Its value, {quoted(self._values[at])}, seems to be in {self._reference(at)}."
        return Edit(Kind.ELEMENT_MISPLACED, repaired, self._reference(to), self._values[at], found, expected)

    def _is_text(self, position: int) -> bool:
        value = self._values[position]
        is_initial = len(value) == 1 and not self._is_code(value, position)
        return any(map(str.isalpha, value)) and (is_initial or self._reference(position) in self._refused)

    def _is_code(self, value: str, position: int) -> bool:
        return self._lookup.is_code(value, self._reference(position))

    def _reference(self, position: int) -> str:
        return f"{self._values[0]}{position:02}"
