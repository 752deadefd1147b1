"""Lay what a guide says of segments' elements over the tables that Graybox has.

A guide may print one element differently at two places. X12's own table is then taken to be the loosest of them, and
each place keeps what it prints, so that a narrower length is the guide's demand and stays out of the 997.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from graybox.language import ELEMENT_REFERENCE, Mistake, split_label
from graybox.language import statements as s
from graybox.x12 import ElementTable, SegmentTable, SyntaxNote

T = TypeVar("T")

_Listed = dict[str, s.Element]
"""One place's elements and components, by reference."""


def shared_table(known: SegmentTable, places: Sequence[s.Segment], mistakes: list[Mistake]) -> SegmentTable:
    """X12's table for a segment, given every place where the guide lists it."""
    listings = [_listed(place) for place in places]
    attributes = [place.x12 for place in places if place.x12]
    if not attributes and not any(element.x12 for listed in listings for element in listed.values()):
        return known
    name = known.name or _agreed(place.title for place in places if not split_label(place.label.text).qualifier)
    table = replace(known, name=name, is_partial=known.is_partial or not known.elements)
    qualifiers = [int(each.qualifier[-2:]) for each in attributes if each.qualifier]
    has_variants = any(split_label(place.label.text).qualifier for place in places)
    length = max([*qualifiers, (table.qualifier or 1) * has_variants])
    return _widened(table, listings, [each.syntax for each in attributes], length, mistakes)


def place_table(shared: SegmentTable, place: s.Segment, qualifier: int | None) -> SegmentTable:
    """The table as one place prints it. It is `shared` itself if they agree."""
    table = _narrowed(shared, _listed(place), place.x12.syntax if place.x12 else ())
    return table if qualifier == table.qualifier else replace(table, qualifier=qualifier)


def _listed(place: s.Segment) -> _Listed:
    return {child.reference.text: child for child in place.children if isinstance(child, s.Element)}


def _widened(
    table: SegmentTable, listings: list[_Listed], notes: list[tuple[str, ...]], length: int, mistakes: list[Mistake]
) -> SegmentTable:
    """A segment's table, or a composite's."""
    stated = [_notes(codes) for codes in notes if codes]
    common = [note for note in (stated[0] if stated else ()) if all(note in others for others in stated)]
    length = max([length, len(table.elements), *_positions(table.prefix, listings)])
    length = max([length, *(max(note.positions) for each in stated for note in each)])
    gaps = (ElementTable(f"{table.prefix}{at:02}", False) for at in range(len(table.elements) + 1, length + 1))
    elements = tuple(_widened_element(element, listings, mistakes) for element in (*table.elements, *gaps))
    return replace(table, elements=elements, syntax_notes=tuple(dict.fromkeys([*table.syntax_notes, *common])))


def _positions(prefix: str, listings: list[_Listed]) -> Iterable[int]:
    """Of the elements under this prefix that have attributes."""
    for reference in (reference for listed in listings for reference, each in listed.items() if each.x12):
        parts = ELEMENT_REFERENCE.fullmatch(reference)
        if parts and prefix in (parts[1], f"{parts[1]}{parts[2]}-"):
            yield int((parts[3] or 0) if prefix.endswith("-") else parts[2])


def _widened_element(known: ElementTable, listings: list[_Listed], mistakes: list[Mistake]) -> ElementTable:
    reference = known.reference
    stated = [x12 for listed in listings if reference in listed and (x12 := listed[reference].x12)]
    requirements = {each.requirement for each in stated if each.requirement}
    is_everywhere = all(reference in listed for listed in listings if listed)
    element = replace(
        known,
        mandatory=requirements <= {"M"} and (known.mandatory or (bool(requirements) and is_everywhere)),
        number=known.number or _first(each.number for each in stated) or "",
        name=known.name or _agreed(listed[reference].title for listed in listings if reference in listed),
        type=known.type or _first(each.type for each in stated) or "",
        min_length=min(filter(None, [known.min_length, *(each.min_length for each in stated)]), default=0),
        max_length=max(filter(None, [known.max_length, *(each.max_length for each in stated)]), default=0),
        max_use=loosest([known.max_use, *(limit(each.max_use) for each in stated if each.max_use)]),
    )
    prefix = f"{reference}-"
    within = [{name: each for name, each in listed.items() if name.startswith(prefix)} for listed in listings]
    if known.components or any(_positions(prefix, within)) or element.number.startswith("C"):
        components = known.components or SegmentTable(prefix, element.name, (), (), None, is_partial=True)
        components = _widened(components, within, [each.syntax for each in stated], 0, mistakes)
        for each in (each for each in stated if each.type or each.max_length):
            mistakes.append(Mistake(each.span, f"{reference} is a composite, so only its components have a type."))
        return replace(element, type="", min_length=0, max_length=0, components=components)
    for each in stated:
        if each.syntax:
            mistakes.append(Mistake(each.span, "syntax notes go in the brackets of a segment or a composite."))
        if bool(element.type) != bool(element.max_length) and (each.type or each.max_length):
            mistakes.append(Mistake(each.span, f'give both the type and the lengths of {reference}, as in "AN 1/30".'))
    return element


def _narrowed(shared: SegmentTable, listed: _Listed, notes: tuple[str, ...]) -> SegmentTable:
    elements = tuple(_narrowed_element(element, listed) for element in shared.elements)
    syntax_notes = tuple(dict.fromkeys([*shared.syntax_notes, *_notes(notes)]))
    is_same = (elements, syntax_notes) == (shared.elements, shared.syntax_notes)
    return shared if is_same else replace(shared, elements=elements, syntax_notes=syntax_notes)


def _narrowed_element(shared: ElementTable, listed: _Listed) -> ElementTable:
    stated = (listed[shared.reference].x12 if shared.reference in listed else None) or s.ElementAttributes()
    return replace(
        shared,
        mandatory=stated.requirement == "M" if stated.requirement else shared.mandatory,
        number=stated.number or shared.number,
        name=shared.name or (shared.reference in listed and listed[shared.reference].title) or "",
        type=stated.type or shared.type,
        min_length=stated.min_length or shared.min_length,
        max_length=stated.max_length or shared.max_length,
        max_use=limit(stated.max_use) if stated.max_use else shared.max_use,
        components=shared.components and _narrowed(shared.components, listed, stated.syntax),
    )


def limit(max_use: s.MaxUse) -> int | None:
    return None if max_use == ">1" else max_use


def loosest(limits: Sequence[int | None]) -> int | None:
    return None if None in limits else max(filter(None, limits), default=None)


def _notes(codes: Iterable[str]) -> list[SyntaxNote]:
    return [note for code in codes if (note := SyntaxNote.parse(code))]


def _agreed(titles: Iterable[str | None]) -> str:
    """A title stands for X12's name only if no place gives another."""
    given = set(filter(None, titles))
    return given.pop() if len(given) == 1 else ""


def _first(values: Iterable[T | None]) -> T | None:
    return next(filter(None, values), None)
