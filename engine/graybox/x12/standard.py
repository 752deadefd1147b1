"""X12's own tables: elements, segments and the structure of each transaction set, read from TOML data."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from graybox.errors import GrayboxError, listing, suggestion

_BUNDLED = Path(__file__).with_name("standards")
_SECTIONS = ("envelope", "elements", "composites", "segments", "sets")
_SET_ID, _VERSION = re.compile("[0-9]{3}"), re.compile("00[0-9]{4}")
_REAL_VERSION = re.compile("00[2-8]0[0-9]{2}")
_SYNTAX_NOTE = re.compile(r"([PRCEL])((?:[0-9]{2}){2,})")

AREAS = ("heading", "detail", "summary")
ENVELOPE_SEGMENTS = ("ISA", "GS", "GE", "IEA")


class _Hierarchy(NamedTuple):
    """The segment that X12 builds a tree of loops with, and the positions of its elements."""

    id: str = "HL"
    number: int = 1
    parent: int = 2
    level: int = 3
    has_children: int = 4


HIERARCHY = _Hierarchy()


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
    max_use: int | None = 1
    """How many values it may hold, with the repetition separator between them."""


@dataclass(frozen=True, eq=False)
class SegmentTable:
    """A segment, or a composite element. `elements` is empty if the tables lack its definition."""

    prefix: str
    name: str
    elements: tuple[ElementTable, ...]
    syntax_notes: tuple[SyntaxNote, ...]
    qualifier: int | None
    """The position of the element that tells this segment's variants apart."""
    is_partial: bool = False
    """It holds just what a guide prints, so X12 may define more elements."""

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
    """A segment's place in a transaction set. If it opens a loop, `max_use` is how often the loop may come."""

    segment: str
    position: str
    mandatory: bool
    max_use: int | None
    members: "tuple[Slot, ...]"
    is_loop: bool = False
    area: str = ""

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

    def rivals(self, index: int) -> list[int]:
        """The later places of a member's segment that can be reached without passing a mandatory member."""
        end = next((at for at in self.mandatory_indexes if at > index), len(self.members))
        return [at for at in self.index_of[self.members[index].segment] if index < at <= end]

    def loops(self) -> "list[Slot]":
        """This loop and every loop within it."""
        return [self, *(loop for member in self.members for loop in member.loops())] if self.is_loop else []

    def holds(self, segment: str) -> bool:
        return segment in self._segments_within

    @cached_property
    def _segments_within(self) -> frozenset[str]:
        return frozenset(segment for loop in self.loops() for segment in loop.index_of)


@dataclass(frozen=True)
class TransactionSet:
    """One transaction set in one X12 version, with what its envelopes must say. `functional_group` may be unknown."""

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
    is_partial: bool = False
    """Graybox has no structure for it, so it holds just what a guide prints."""

    def takes_interchange_version(self, isa12: str) -> bool:
        versions = (self.interchange_version, *self.other_interchange_versions)
        return isa12.isascii() and isa12.isdecimal() and isa12.startswith(versions)

    def may_be_in_group(self, gs01: str) -> bool:
        return self.functional_group in (gs01, "")

    def as_sent(self, isa12: str, gs08: str) -> "TransactionSet":
        """With the envelope of a sender's version, as far as that is a version of X12."""
        version = gs08[:6] if _REAL_VERSION.match(gs08) else self.version
        isa12 = isa12 if _REAL_VERSION.fullmatch(f"{isa12}0") else self.interchange_version
        length = self.group_date_length if version == self.version else _group_date_length(version)
        return replace(
            self, version=version, interchange_version=isa12, interchange_standard="U", group_date_length=length
        )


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
        """One that the tables lack has just its ST and SE, for a guide to fill in."""
        if set_id not in self._tables_or_none(version).get("sets", ()):
            return self._blank_set(set_id, version)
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

    def _blank_set(self, set_id: str, version: str) -> TransactionSet:
        if not (version in self._files or _VERSION.fullmatch(version)):
            raise GrayboxError(f"An X12 version has six digits, as in 004010.{suggestion(version, self._files)}")
        if not _SET_ID.fullmatch(set_id):
            raise GrayboxError("A transaction set has three digits, as in 810.")
        tables = self._tables_or_none(version) or _control_tables(version)
        ends = [{"segment": name, "mandatory": True} for name in ("ST", "SE")]
        sets = {set_id: {"name": f"Transaction set {set_id}", "functional_group": "", "structure": ends}}
        return replace(_transaction_set(set_id, version, tables | {"sets": sets}), is_partial=True)

    def _tables_or_none(self, version: str) -> dict[str, dict[str, Any]]:
        return self._tables(version) if version in self._files else {}

    def _tables(self, version: str) -> dict[str, dict[str, Any]]:
        if version not in self._files:
            raise GrayboxError(f'There are no tables for X12 version "{version}".{suggestion(version, self._files)}')
        files = self._files[version]
        base = files[0].get("based_on")
        layers = [self._tables(base), *files] if base else files
        return {name: {k: v for layer in layers for k, v in layer.get(name, {}).items()} for name in _SECTIONS}


def _group_date_length(version: str) -> int:
    return 8 if version >= "003072" else 6


def _control_tables(version: str) -> dict[str, dict[str, Any]]:
    """The envelope, the ST and the SE, which is all that is known of a version that has no tables."""
    is_recent = version >= "004020"  # it brought ST03, and made ISA11 the repetition separator
    return {
        "envelope": {
            "interchange_standard": "^" if is_recent else "U",
            "interchange_version": version[:5],
            "other_interchange_versions": [version[:3]] if version >= "004" else ["002", "003", "00400", "00401"],
            "group_date_length": _group_date_length(version),
        },
        "segments": {
            "ST": {"name": "Transaction Set Header", "elements": "143 329" + " 1705" * is_recent, "mandatory": [1, 2]},
            "SE": {"name": "Transaction Set Trailer", "elements": "96 329", "mandatory": [1, 2]},
        },
        "composites": {},
        "elements": {
            "96": ["Number of Included Segments", "N0", 1, 10],
            "143": ["Transaction Set Identifier Code", "ID", 3, 3],
            "329": ["Transaction Set Control Number", "AN", 4, 9],
            "1705": ["Implementation Convention Reference", "AN", 1, 35],
        },
    }


def _transaction_set(set_id: str, version: str, tables: dict[str, dict[str, Any]]) -> TransactionSet:
    entry, envelope = tables["sets"][set_id], tables["envelope"]
    segments = {name: _segment(name, segment, tables) for name, segment in tables["segments"].items()}
    return TransactionSet(
        id=set_id,
        name=entry["name"],
        version=version,
        functional_group=entry["functional_group"],
        structure=Slot("", "", True, 1, _in_areas([_slot(member, segments) for member in entry["structure"]]), True),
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
        is_loop=bool(members),
    )


def _in_areas(slots: list[Slot]) -> tuple[Slot, ...]:
    """X12 numbers each area afresh, so a position that does not rise starts the next one."""
    area, last = 0, -1

    def placed(slot: Slot, may_start_area: bool) -> Slot:
        nonlocal area, last
        if slot.position.isdecimal():
            area, last = min(area + (may_start_area and int(slot.position) <= last), 2), int(slot.position)
        name = AREAS[area] if last >= 0 else ""
        return replace(slot, area=name, members=tuple(placed(member, False) for member in slot.members))

    return tuple(placed(slot, True) for slot in slots)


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
