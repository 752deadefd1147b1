"""Check the values of the ISA and the GS."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from graybox.errors import listing
from graybox.findings import AckCode, Excerpt, Finding, Kind, counted, quoted
from graybox.x12.delimiters import ISA_ELEMENTS, has_repetition
from graybox.x12.envelopes import Group, Interchange, value_at
from graybox.x12.standard import TransactionSet
from graybox.x12.values import BAD_CHARACTER, PARTY_QUALIFIERS, as_date, is_digits, is_time


class IsaField(NamedTuple):
    name: str
    width: int
    note_code: str


ISA_FIELDS = (
    IsaField("authorization qualifier", 2, "010"),
    IsaField("authorization", 10, "011"),
    IsaField("security qualifier", 2, "012"),
    IsaField("security information", 10, "013"),
    IsaField("sender qualifier", 2, "005"),
    IsaField("sender", 15, "006"),
    IsaField("receiver qualifier", 2, "007"),
    IsaField("receiver", 15, "008"),
    IsaField("date", 6, "014"),
    IsaField("time", 4, "015"),
    IsaField("standard", 1, "016"),
    IsaField("version", 5, "017"),
    IsaField("control number", 9, "018"),
    IsaField("acknowledgment requested", 1, "019"),
    IsaField("production or test", 1, "020"),
    IsaField("component separator", 1, "027"),
)
_GS_NAMES = ("functional group", "sender", "receiver", "date", "time", "control number", "agency", "version")
_GS_CODES = {1: AckCode("AK905", "1"), 6: AckCode("AK905", "6"), 8: AckCode("AK905", "2")}
_AUTHORIZATION_QUALIFIERS = frozenset(f"{number:02}" for number in range(7))
BAD_CONTENT = AckCode("TA105", "024")
REPEATED_NUMBER = AckCode("TA105", "025")

_Expectation = tuple[int, Callable[[str], object], str]


def header_fault(envelope: Interchange | Group, position: int, kind: Kind, found: str, expected: str) -> Finding:
    """A finding on one element of an ISA or GS."""
    segment = envelope.header[0]
    if segment == "ISA":
        name, ack = ISA_FIELDS[position - 1].name, AckCode("TA105", ISA_FIELDS[position - 1].note_code)
    else:
        name, ack = value_at(["", *_GS_NAMES], position), _GS_CODES.get(position, BAD_CONTENT)
    return Finding(
        kind=kind,
        rule=kind.value,
        segment=segment,
        element=f"{segment}{position:02}",
        name=name or None,
        line=envelope.line,
        value=value_at(envelope.header, position) or None,
        found=found,
        expected=expected,
        _ack=ack,
        _excerpt=Excerpt(tuple(envelope.header), envelope.delimiters.element),
    )


def isa_layout_faults(interchange: Interchange) -> Iterator[Finding]:
    """What holds for any ISA, whatever it carries."""
    header = interchange.header
    if len(header) - 1 != ISA_ELEMENTS:
        yield Finding(
            kind=Kind.ISA_LAYOUT,
            rule=Kind.ISA_LAYOUT.value,
            segment="ISA",
            line=interchange.line,
            found=f"It has {counted(len(header) - 1, 'element')}.",
            expected=f"An ISA has {ISA_ELEMENTS}, and is 106 characters long.",
            _ack=AckCode("TA105", "022"),
        )
    elif wrong := [n for n, field in enumerate(ISA_FIELDS, start=1) if len(header[n]) != field.width]:
        yield _wrong_widths(interchange, wrong)
    elif interchange.delimiters.component is None:
        expected = "It must differ from the other delimiters, and be no letter, digit or blank."
        yield header_fault(interchange, 16, Kind.DELIMITERS, f"It is {quoted(header[16])}.", expected)
    yield from _unmet(interchange, (13, is_digits, "Send nine digits."))


def _wrong_widths(interchange: Interchange, positions: list[int]) -> Finding:
    first, *others = positions
    value, width = interchange.header[first], ISA_FIELDS[first - 1].width
    found = f"{quoted(value)} has {counted(len(value), 'character')}."
    if others:
        names = listing([f"ISA{position:02}" for position in others], "and")
        found += f" {names} also {'have' if others[1:] else 'has'} the wrong width."
    expected = f"Every ISA element has a fixed width, and ISA{first:02}'s is {width}."
    if len(value) < width and first in (2, 4, 6, 8):
        expected += " Pad it with blanks, which mail and web pages often drop."
    return header_fault(interchange, first, Kind.ISA_LAYOUT, found, expected)


def isa_value_faults(
    interchange: Interchange, first: TransactionSet, covered: Iterable[TransactionSet]
) -> Iterator[Finding]:
    """What holds for an ISA around a covered set. It may hold groups of several versions, so it may be of any."""
    version = value_at(interchange.header, 12)
    standard = next((each for each in (first, *covered) if each.takes_interchange_version(version)), first)
    qualifier = "Send one of X12's qualifiers, such as 01 for a DUNS number, 14 for DUNS+4 or ZZ for an agreed id."
    return _unmet(
        interchange,
        (1, _AUTHORIZATION_QUALIFIERS.__contains__, "Send 00 to 06; 00 means none."),
        (2, _has_sound_characters, "Send only X12's characters."),
        (3, ("00", "01").__contains__, "Send 01 with a password, or else 00."),
        (4, _has_sound_characters, "Send only X12's characters."),
        (5, PARTY_QUALIFIERS.__contains__, qualifier),
        (6, _is_text, "Send an id in X12's characters."),
        (7, PARTY_QUALIFIERS.__contains__, qualifier),
        (8, _is_text, "Send an id in X12's characters."),
        (9, as_date, "Send a real date as YYMMDD."),
        (10, is_time, "Send a real time as HHMM."),
        _isa11(interchange, standard),
        (12, standard.takes_interchange_version, f"Send {standard.interchange_version}."),
        (14, ("0", "1").__contains__, "Send 1 to ask for a TA1, or else 0."),
        (15, ("P", "T").__contains__, "Send P for production or T for test."),
    )


def _isa11(interchange: Interchange, standard: TransactionSet) -> _Expectation:
    version, is_separator = value_at(interchange.header, 12), interchange.delimiters.repetition is not None
    if not has_repetition(standard.interchange_version):
        usual = standard.interchange_standard
        return 11, lambda value: is_separator or value == usual, f"Send {usual}."
    if not has_repetition(version):
        return 11, lambda value: value == "U" or not standard.takes_interchange_version(version), "Send U."
    expected = "Send the repetition separator, such as ^. It must differ from the other delimiters, and be no letter."
    return 11, lambda _: is_separator, expected


def gs_layout_faults(group: Group) -> Iterator[Finding]:
    """What holds for any GS. A 997 has to repeat these values, so only a TA1 can report a fault in them."""
    component = group.delimiters.component

    def is_id(shortest: int, longest: int) -> Callable[[str], bool]:
        return lambda value: shortest <= len(value) <= longest and _is_text(value) and component not in set(value)

    party = "Send 2 to 15 of X12's characters, and no delimiter."
    faults = _unmet(
        group,
        (1, is_id(2, 2), "Send the two-letter code of the functional group."),
        (2, is_id(2, 15), party),
        (3, is_id(2, 15), party),
        (6, lambda value: is_digits(value) and len(value) <= 9, "Send one to nine digits."),
    )
    return (replace(fault, _ack=BAD_CONTENT) for fault in faults)


def gs_value_faults(group: Group, standard: TransactionSet) -> Iterator[Finding]:
    """What holds for a GS around a transaction set that the guide covers."""
    date_format = "CCYYMMDD"[-standard.group_date_length :]
    return _unmet(
        group,
        (1, standard.may_be_in_group, f"Send {standard.functional_group} for an {standard.id}."),
        (4, lambda value: len(value) == len(date_format) and as_date(value), f"Send a real date as {date_format}."),
        (5, is_time, "Send a real time as HHMM or HHMMSS."),
        (7, "X".__eq__, "Send X."),
        (8, lambda value: value.startswith(standard.version) and len(value) <= 12, f"Send {standard.version}."),
        (9, lambda value: not value, "A GS has only eight elements."),
    )


def is_sound(envelope: Interchange | Group, position: int) -> bool:
    """Whether nothing has been reported that would make this element untrustworthy."""
    segment = envelope.header[0]
    if segment == "ISA" and (len(envelope.header) - 1 != ISA_ELEMENTS):
        return False
    if segment == "ISA" and len(envelope.header[position]) != ISA_FIELDS[position - 1].width:
        return False
    return all(fault.element != f"{segment}{position:02}" for fault in envelope.faults)


def _is_text(value: str) -> bool:
    return bool(value.strip()) and _has_sound_characters(value)


def _has_sound_characters(value: str) -> bool:
    return not BAD_CHARACTER.search(value)


def _unmet(envelope: Interchange | Group, *expectations: _Expectation) -> Iterator[Finding]:
    for position, is_met, expected in expectations:
        value = value_at(envelope.header, position)
        if not is_met(value) and is_sound(envelope, position):
            found = f"It is {quoted(value)}." if value.strip() else "It is missing."
            yield header_fault(envelope, position, Kind.ENVELOPE_VALUE, found, expected)
