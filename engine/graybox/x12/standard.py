"""X12's own tables: elements, segments and the structure of each transaction set, read from TOML data."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from graybox.errors import GrayboxError, listing, suggestion

_BUNDLED = Path(__file__).with_name("standards")
_SECTIONS = ("envelope", "elements", "composites", "segments", "sets")
_SYNTAX_NOTE = re.compile(r"([PRCEL])((?:[0-9]{2}){2,})")


@dataclass(frozen=True)
class SyntaxNote:
    """A relation among a segment's elements, in X12's notation: P0304 pairs the third and the fourth."""

    relation: str
    positions: tuple[int, ...]

    @classmethod
    def parse(cls, code: str) -> "SyntaxNote | None":
        if not (match := _SYNTAX_NOTE.fullmatch(code)):
            return None
        return cls(match[1], tuple(int(match[2][start : start + 2]) for start in range(0, len(match[2]), 2)))

    def offender(self, values: list[str]) -> int | None:
        """The position to blame if the values break this note."""
        sent = [position for position in self.positions if position < len(values) and values[position]]
        if not sent:
            return self.positions[0] if self.relation == "R" else None
        absent = [position for position in self.positions if position not in sent]
        first_is_sent = sent[0] == self.positions[0]
        match self.relation:
            case "P" if absent:
                return absent[0]
            case "C" if absent and first_is_sent:
                return absent[0]
            case "L" if len(sent) == 1 and first_is_sent:
                return absent[0]
            case "E" if len(sent) > 1:
                return sent[1]
        return None

    def sentence(self, prefix: str) -> str:
        first, *others = names = [f"{prefix}{position:02}" for position in self.positions]
        return {
            "P": f"{listing(names, 'and')} are sent together or not at all.",
            "R": f"At least one of {listing(names, 'and')} is required.",
            "C": f"When {first} is sent, {listing(others, 'and')} must be sent too.",
            "L": f"When {first} is sent, {listing(others)} must be sent too.",
            "E": f"At most one of {listing(names, 'and')} may be sent.",
        }[self.relation]


@dataclass(frozen=True)
class ElementTable:
    """An element at its place in a segment. One whose definition the tables lack has no number and no type."""

    reference: str
    mandatory: bool
    number: str = ""
    name: str = ""
    type: str = ""
    min_length: int = 0
    max_length: int = 0
    components: "SegmentTable | None" = None


@dataclass(frozen=True, eq=False)
class SegmentTable:
    """A segment, or a composite element. `elements` is empty if the tables lack its definition."""

    prefix: str
    name: str
    elements: tuple[ElementTable, ...]
    syntax_notes: tuple[SyntaxNote, ...]
    qualifier: int | None
    """The position of the element that tells this segment's variants apart."""

    @cached_property
    def by_reference(self) -> dict[str, ElementTable]:
        """Elements and their components."""
        found = {}
        for element in self.elements:
            found[element.reference] = element
            found |= element.components.by_reference if element.components else {}
        return found


@dataclass(frozen=True, eq=False)
class Slot:
    """A segment's place in a transaction set. With `members`, the segment opens a loop."""

    segment: str
    position: str
    mandatory: bool
    max_use: int | None
    members: "tuple[Slot, ...]"

    @cached_property
    def index_of(self) -> dict[str, tuple[int, ...]]:
        """Where each segment id may stand among the members."""
        found: dict[str, tuple[int, ...]] = {}
        for index, member in enumerate(self.members):
            found[member.segment] = (*found.get(member.segment, ()), index)
        return found

    @cached_property
    def mandatory_indexes(self) -> tuple[int, ...]:
        return tuple(index for index, member in enumerate(self.members) if member.mandatory)

    def loops(self) -> "list[Slot]":
        """This loop and every loop within it."""
        return [self, *(loop for member in self.members for loop in member.loops())] if self.members else []

    def holds(self, segment: str) -> bool:
        return segment in self._segments_within

    @cached_property
    def _segments_within(self) -> frozenset[str]:
        return frozenset(segment for loop in self.loops() for segment in loop.index_of)


@dataclass(frozen=True)
class TransactionSet:
    """One transaction set in one X12 version, with what its envelopes must say."""

    id: str
    name: str
    version: str
    functional_group: str
    structure: Slot
    segments: Mapping[str, SegmentTable]
    interchange_standard: str
    interchange_version: str
    other_interchange_versions: tuple[str, ...]
    group_date_length: int


class Standards:
    """The bundled tables together with those that plugins add."""

    def __init__(self) -> None:
        self._files: dict[str, list[dict[str, Any]]] = {}
        self._sets: dict[tuple[str, str], TransactionSet] = {}
        self.add_files(sorted(_BUNDLED.glob("*.toml")))

    def add_files(self, paths: Iterable[Path]) -> None:
        for path in paths:
            try:
                data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
                self._files.setdefault(data["version"], []).append(data)
            except (OSError, ValueError, KeyError) as error:
                raise GrayboxError(f"the X12 tables in {path.name} cannot be read ({error!r}).") from error

    def transaction_set(self, set_id: str, version: str) -> TransactionSet:
        if (set_id, version) not in self._sets:
            try:
                self._sets[set_id, version] = _transaction_set(set_id, version, self._tables(version))
            except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
                raise GrayboxError(f"The X12 {version} tables for the {set_id} are incomplete: {error!r}.") from error
        return self._sets[set_id, version]

    def transaction_sets(self) -> list[TransactionSet]:
        """Of every version, the latest first."""
        versions = sorted(self._files, reverse=True)
        return [self.transaction_set(name, version) for version in versions for name in self._tables(version)["sets"]]

    def _tables(self, version: str) -> dict[str, dict[str, Any]]:
        if version not in self._files:
            raise GrayboxError(f'There are no tables for X12 version "{version}".{suggestion(version, self._files)}')
        files = self._files[version]
        base = files[0].get("based_on")
        layers = [self._tables(base), *files] if base else files
        return {name: {k: v for layer in layers for k, v in layer.get(name, {}).items()} for name in _SECTIONS}


def _transaction_set(set_id: str, version: str, tables: dict[str, dict[str, Any]]) -> TransactionSet:
    if set_id not in tables["sets"]:
        raise GrayboxError(f'X12 {version} has no transaction set "{set_id}".{suggestion(set_id, tables["sets"])}')
    entry, envelope = tables["sets"][set_id], tables["envelope"]
    segments = {name: _segment(name, segment, tables) for name, segment in tables["segments"].items()}
    return TransactionSet(
        id=set_id,
        name=entry["name"],
        version=version,
        functional_group=entry["functional_group"],
        structure=Slot("", "", True, 1, tuple(_slot(member, segments) for member in entry["structure"])),
        segments=segments,
        interchange_standard=envelope["interchange_standard"],
        interchange_version=envelope["interchange_version"],
        other_interchange_versions=tuple(envelope["other_interchange_versions"]),
        group_date_length=envelope["group_date_length"],
    )


def _slot(entry: dict[str, Any], segments: Mapping[str, SegmentTable]) -> Slot:
    members = tuple(_slot(member, segments) for member in entry.get("loop", ()))
    max_use = entry.get("max", "many" if members else 1)
    return Slot(
        segment=segments[entry["segment"]].prefix,
        position=entry.get("position", ""),
        mandatory=entry.get("mandatory", False),
        max_use=None if max_use == "many" else int(max_use),
        members=members,
    )


def _segment(prefix: str, entry: dict[str, Any], tables: dict[str, dict[str, Any]]) -> SegmentTable:
    elements = tuple(
        _element(f"{prefix}{position:02}", number, position in entry.get("mandatory", ()), tables)
        for position, number in enumerate(entry.get("elements", "").split(), start=1)
    )
    notes = tuple(note for code in entry.get("syntax", "").split() if (note := SyntaxNote.parse(code)))
    return SegmentTable(prefix, entry.get("name", ""), elements, notes, entry.get("qualifier"))


def _element(reference: str, number: str, mandatory: bool, tables: dict[str, dict[str, Any]]) -> ElementTable:
    if number == "-":
        return ElementTable(reference, mandatory)
    if composite := tables["composites"].get(number):
        components = _segment(f"{reference}-", composite, tables)
        return ElementTable(reference, mandatory, number, components.name, components=components)
    return ElementTable(reference, mandatory, number, *tables["elements"][number])
