"""Read X12 as a stream of transactions, and check the envelopes around them.

Never raises on bad input: a fault becomes a finding, and reading goes on from the segment that revealed it.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from graybox.findings import MAX_FINDINGS, AckCode, Excerpt, Finding, Kind, Severity, counted, quoted, too_many_findings
from graybox.x12 import foreign, headers, layout
from graybox.x12.decoding import DecodedText, X12Input
from graybox.x12.delimiters import FILLER, INTERCHANGE_SEGMENTS
from graybox.x12.envelopes import Group, Interchange, Transaction, value_at
from graybox.x12.scanner import CUT, EMPTY, PROSE, LimitError, Piece, Scanner, TooMuchProseError
from graybox.x12.standard import TransactionSet
from graybox.x12.values import SEGMENT_ID, is_digits, same_number

Event = Finding | Transaction | Group | Interchange
"""A Group or an Interchange is yielded when it ends, with all its faults."""

_BAD_STRUCTURE = AckCode("TA105", "022")
_NO_SE, _NO_GE, _NO_IEA = AckCode("AK502", "2"), AckCode("AK905", "3"), AckCode("TA105", "023")
_FAULTS_KEPT = 20
"""For each envelope: more than an acknowledgment has room for."""


def read(
    source: X12Input | DecodedText, covered: Mapping[str, TransactionSet], other_versions: Sequence[TransactionSet] = ()
) -> Iterator[Event]:
    """Checks that depend on the X12 version apply only around the `covered` sets, keyed by ST01.

    A group may also be of one of the `other_versions` of its set.
    """
    return _Reader(source if isinstance(source, DecodedText) else DecodedText(source), covered, other_versions).events()


def _fault(
    kind: Kind,
    piece: Piece,
    found: str,
    expected: str,
    ack: AckCode | None,
    element: int = 0,
    severity: Severity = "error",
) -> Finding:
    """A finding on the piece's first segment."""
    is_segment = SEGMENT_ID.fullmatch(piece.values[0]) is not None and kind is not Kind.TEXT_IGNORED
    return Finding(
        kind=kind,
        rule=kind.value,
        severity=severity,
        segment=piece.values[0] if is_segment else None,
        element=f"{piece.values[0]}{element:02}" if element else None,
        value=value_at(piece.values, element) or None if element else None,
        line=piece.line,
        found=found,
        expected=expected,
        _ack=ack,
        _excerpt=Excerpt(tuple(piece.values), piece.delimiters.element) if is_segment else None,
    )


def _wrong_count(trailer: Piece, actual: int, noun: str, ack: AckCode) -> Finding:
    sent = value_at(trailer.values, 1)
    found = f"It says {quoted(sent)}." if sent else "It is missing."
    return _fault(Kind.COUNT_WRONG, trailer, found, f"Send {actual}, the number of {noun}.", ack, 1)


def _wrong_control_number(trailer: Piece, header_element: str, wanted: str, ack: AckCode) -> Finding:
    sent = value_at(trailer.values, 2)
    found = f"It is {quoted(sent)}." if sent else "It is missing."
    expected = f"It must repeat {header_element}, which is {quoted(wanted)}."
    return _fault(Kind.CONTROL_NUMBERS_DIFFER, trailer, found, expected, ack, 2)


def _missing_trailer(trailer: str, opened: str, line: int, is_cut: bool, ack: AckCode) -> Finding:
    found = f"The {opened} that starts on line {line} has no {trailer}."
    expected = "The file ends there, so it may have been cut off." if is_cut else f"End it with {trailer}."
    kind = Kind.TRAILER_MISSING
    return Finding(kind=kind, rule=kind.value, segment=trailer, line=line, found=found, expected=expected, _ack=ack)


def _empty_envelope(header: str, line: int, found: str) -> Finding:
    kind, expected = Kind.EMPTY_ENVELOPE, "Leave it out; other translators may refuse it."
    return Finding(
        kind=kind, rule=kind.value, severity="warning", segment=header, line=line, found=found, expected=expected
    )


class _Reader:
    def __init__(
        self, text: DecodedText, covered: Mapping[str, TransactionSet], other_versions: Sequence[TransactionSet]
    ) -> None:
        self._text = text
        self._scanner = Scanner(text)
        self._covered = covered
        self._standards = [*covered.values(), *other_versions]
        self._interchange: Interchange | None = None
        self._group: Group | None = None
        self._latest: Transaction | None = None
        self._version_checked: set[Interchange | Group] = set()
        self._interchange_numbers: set[tuple[str, str, str]] = set()
        self._group_numbers: set[tuple[str, ...]] = set()
        self._transaction_numbers: set[str] = set()
        self._finding_counts: Counter[Severity] = Counter()
        self._interchange_is_empty = False
        self._has_seen_x12 = False
        self._end_is_explained = False
        self._is_adrift = False
        """Transactions are arriving without a GS, and that has been reported."""

    def events(self) -> Iterator[Event]:
        head = self._scanner.peek()
        if not foreign.container_of(head):
            try:
                for piece in self._scanner:
                    yield from self._limited(self._on(piece))
                    # So the envelopes of any that follow have been checked, and suit their set.
                    if piece.trailer and self._latest and not self._is_in_wrong_group(self._latest.set_id):
                        while more := self._scanner.more_like(self._latest, self._transaction_numbers):
                            yield from more
            except LimitError as error:
                if self._has_seen_x12 or not isinstance(error, TooMuchProseError):
                    self._has_seen_x12 = self._end_is_explained = True
                    kind = Kind.LIMIT_EXCEEDED
                    yield Finding(kind=kind, rule=kind.value, line=error.line, found=str(error))
        yield from self._abandon_interchange(is_cut=True)
        if not self._has_seen_x12:
            is_empty = not head.strip(FILLER)
            found = "The file is empty." if is_empty else f"The file seems to be {foreign.describe(head)}."
            expected = "Send X12, which starts with an ISA or an ST segment."
            yield Finding(kind=Kind.NOT_X12, rule=Kind.NOT_X12.value, found=found, expected=expected)

    def _limited(self, events: Iterator[Event]) -> Iterator[Event]:
        """Errors and warnings are counted apart, so that no number of warnings hides an error or makes one."""
        for event in events:
            if not isinstance(event, Finding):
                yield event
                continue
            self._finding_counts[event.severity] += 1
            if (count := self._finding_counts[event.severity]) <= MAX_FINDINGS + 1:
                yield event if count <= MAX_FINDINGS else too_many_findings(event.severity)

    def _on(self, piece: Piece) -> Iterator[Event]:
        if piece.kind == PROSE and not self._has_seen_x12:
            return iter(())  # a mail header, say
        self._has_seen_x12 = True
        if piece.kind == EMPTY:
            return iter([layout.empty_segment(piece.line, piece.delimiters)])
        self._interchange_is_empty &= piece.kind == "IEA"
        match piece.kind:
            case "ST":
                return self._on_transaction(piece)
            case "ISA":
                return self._on_isa(piece)
            case "GS":
                return self._on_gs(piece)
            case "GE" if self._group:
                return self._on_ge(piece, self._group)
            case "IEA" if self._interchange:
                return self._on_iea(piece, self._interchange)
            case kind if kind in INTERCHANGE_SEGMENTS and self._interchange and not self._group:
                return self._layout_faults(piece)
        return self._on_stray(piece)

    def _layout_faults(self, piece: Piece) -> Iterator[Finding]:
        """Of an envelope segment."""
        if piece.unterminated:
            fault = layout.missing_terminator(piece.values, piece.line, piece.delimiters)
            if piece.kind != "IEA" or self._scanner.peek().lstrip(FILLER).startswith("ISA"):
                yield self._record(fault)
            elif piece.delimiters.terminator != "\n":  # a file's last terminator is often lost, and nothing runs on
                yield replace(fault, severity="warning", _ack=None)
        is_wrapped = self._scanner.is_wrapped
        if " " in piece.gap or (piece.gap and not is_wrapped):
            found = f"{quoted(piece.gap)} lies between ISA16 and the terminator."
            expected = "Remove it; other translators take the ISA's 106th character as the terminator."
            yield _fault(Kind.ISA_LAYOUT, piece, found, expected, None, severity="warning")
        yield from layout.warnings(piece.text, piece.line, piece.delimiters, is_wrapped)

    def _on_isa(self, piece: Piece) -> Iterator[Event]:
        yield from self._abandon_interchange(is_cut=False)
        interchange = self._interchange = Interchange(
            piece.values, piece.line, piece.delimiters, self._text.line_ending
        )
        self._group_numbers.clear()
        self._is_adrift, self._interchange_is_empty = False, True
        yield from self._layout_faults(piece)
        for fault in headers.isa_layout_faults(interchange):
            yield self._record(fault)
        identity = interchange.identity
        if identity in self._interchange_numbers and headers.is_sound(interchange, 13):
            found = f"{quoted(interchange.control_number)} was already used between this sender and receiver."
            expected = "Give each interchange its own control number."
            yield self._record(
                _fault(Kind.CONTROL_NUMBER_REPEATED, piece, found, expected, headers.REPEATED_NUMBER, 13)
            )
        self._interchange_numbers.add(identity)

    def _on_gs(self, piece: Piece) -> Iterator[Event]:
        yield from self._abandon_group(is_cut=False)
        group = self._group = Group(piece.values, piece.line, piece.delimiters, self._interchange)
        self._transaction_numbers.clear()
        if self._interchange:
            self._interchange.group_count += 1
        elif not self._is_adrift:
            yield _fault(
                Kind.OUTSIDE_ENVELOPE, piece, "No ISA comes before it.", "A group lies in an interchange.", None
            )
        self._is_adrift = self._interchange is None
        yield from self._layout_faults(piece)
        for fault in headers.gs_layout_faults(group):
            yield self._record(fault)
        if group.identity in self._group_numbers and headers.is_sound(group, 6):
            found = f"{quoted(group.control_number)} was already used here with the same GS01, GS02 and GS03."
            expected = "Give each group its own control number."
            yield self._record(headers.header_fault(group, 6, Kind.CONTROL_NUMBER_REPEATED, found, expected))
        self._group_numbers.add(group.identity)

    def _on_transaction(self, piece: Piece) -> Iterator[Event]:
        group, interchange = self._group, self._interchange
        set_id, control_number = value_at(piece.values, 1), value_at(piece.values, 2)
        if group:
            group.transaction_count += 1
        elif interchange and not self._is_adrift:
            self._is_adrift = True
            found, expected = "No GS comes before it.", "In an interchange, a transaction lies in a group."
            yield self._record(_fault(Kind.OUTSIDE_ENVELOPE, piece, found, expected, headers.BAD_CONTENT))
        if (standard := self._covered.get(set_id)) and (group or interchange) not in self._version_checked:
            yield from self._version_faults(standard)
        is_cut = piece.trailer is None and not self._scanner.peek(1)
        self._end_is_explained = is_cut
        faults = [replace(fault, position=1) for fault in self._st_faults(piece, set_id, control_number)]
        if piece.trailer is None:
            faults.append(_missing_trailer("SE", "transaction", piece.line, is_cut, _NO_SE))
        else:
            faults += self._se_faults(piece, piece.trailer, control_number, faults)
        if standard:
            warnings = layout.warnings(
                piece.text, piece.line, piece.delimiters, self._scanner.is_wrapped, standard.segments
            )
            faults += islice(warnings, MAX_FINDINGS + 1)
        self._latest = Transaction(
            piece.text, piece.offset, piece.line, piece.delimiters, group, interchange, set_id, control_number,
            faults, is_cut,
        )  # fmt: skip
        yield self._latest

    def _version_faults(self, standard: TransactionSet) -> Iterator[Finding]:
        if self._group:
            versions = (each for each in self._standards if each.id == standard.id)
            standard = next((each for each in versions if self._group.is_in_version(each.version)), standard)
        if self._interchange and self._interchange not in self._version_checked:
            self._version_checked.add(self._interchange)
            yield from map(self._record, headers.isa_value_faults(self._interchange, standard, self._standards))
        if self._group:
            self._version_checked.add(self._group)
            yield from map(self._record, headers.gs_value_faults(self._group, standard))

    def _is_in_wrong_group(self, set_id: str) -> bool:
        """Though GS01 suited the group's first transaction."""
        group, standard = self._group, self._covered.get(set_id)
        if group is None or standard is None or standard.may_be_in_group(value_at(group.header, 1)):
            return False
        return headers.is_sound(group, 1)

    def _st_faults(self, piece: Piece, set_id: str, control_number: str) -> Iterator[Finding]:
        if "ST" in piece.unterminated:
            yield layout.missing_terminator(piece.values, piece.line, piece.delimiters)
        if len(set_id) != 3 or not is_digits(set_id):
            expected = "Send the transaction set's three-digit number."
            yield _fault(Kind.ENVELOPE_VALUE, piece, f"It is {quoted(set_id)}.", expected, AckCode("AK502", "6"), 1)
        elif self._group and self._is_in_wrong_group(set_id):
            found = f"It is {quoted(set_id)}, in a group whose GS01 is {value_at(self._group.header, 1)}."
            expected = f"Send it in a group of its own, with {self._covered[set_id].functional_group} as GS01."
            yield _fault(Kind.ENVELOPE_VALUE, piece, found, expected, AckCode("AK502", "6"), 1)
        if not 4 <= len(control_number) <= 9:
            found, expected = f"It is {quoted(control_number)}.", "A control number has 4 to 9 characters."
            yield _fault(Kind.ENVELOPE_VALUE, piece, found, expected, AckCode("AK502", "7"), 2)
        elif self._group:
            if control_number in self._transaction_numbers:
                found = f"{quoted(control_number)} was already used in this group."
                expected = "Give each transaction its own control number."
                yield _fault(Kind.CONTROL_NUMBER_REPEATED, piece, found, expected, AckCode("AK502", "23"), 2)
            self._transaction_numbers.add(control_number)

    @staticmethod
    def _se_faults(piece: Piece, values: list[str], control_number: str, st_faults: list[Finding]) -> list[Finding]:
        count = piece.delimiters.count_segments(piece.text)
        count_is_right = same_number(value_at(values, 1), count)
        numbers_agree = value_at(values, 2) == control_number or any(
            fault.element == "ST02" and fault.kind is Kind.ENVELOPE_VALUE for fault in st_faults
        )
        if count_is_right and numbers_agree and "SE" not in piece.unterminated:
            return []
        *_, line = piece.delimiters.lines(piece.text, piece.line)
        trailer = piece._replace(values=values, line=line)
        faults = [layout.missing_terminator(values, line, piece.delimiters)] if "SE" in piece.unterminated else []
        if not count_is_right:
            faults.append(_wrong_count(trailer, count, "segments from ST to SE", AckCode("AK502", "4")))
        if not numbers_agree:
            faults.append(_wrong_control_number(trailer, "ST02", control_number, AckCode("AK502", "3")))
        return [replace(fault, position=count) for fault in faults]

    def _on_ge(self, piece: Piece, group: Group) -> Iterator[Event]:
        yield from self._layout_faults(piece)
        group.declared_count = value_at(piece.values, 1)
        if not same_number(group.declared_count, group.transaction_count):
            noun = "transactions in the group"
            yield self._record(_wrong_count(piece, group.transaction_count, noun, AckCode("AK905", "5")))
        if headers.is_sound(group, 6) and not same_number(value_at(piece.values, 2), group.control_number):
            yield self._record(_wrong_control_number(piece, "GS06", group.control_number, AckCode("AK905", "4")))
        if not (group.transaction_count or group.faults):
            yield _empty_envelope("GS", group.line, "The group holds no transaction.")
        self._group = None
        self._version_checked.discard(group)
        yield group

    def _on_iea(self, piece: Piece, interchange: Interchange) -> Iterator[Event]:
        yield from self._abandon_group(is_cut=False)
        yield from self._layout_faults(piece)
        if not same_number(value_at(piece.values, 1), interchange.group_count) and not self._is_adrift:
            noun = "groups in the interchange"
            yield self._record(_wrong_count(piece, interchange.group_count, noun, AckCode("TA105", "021")))
        if headers.is_sound(interchange, 13) and value_at(piece.values, 2) != interchange.control_number:
            ack = AckCode("TA105", "001")
            yield self._record(_wrong_control_number(piece, "ISA13", interchange.control_number, ack))
        if self._interchange_is_empty and not interchange.faults:
            yield _empty_envelope("ISA", interchange.line, "The interchange holds no group.")
        self._interchange, self._is_adrift = None, False
        self._version_checked.clear()
        yield interchange

    def _on_stray(self, piece: Piece) -> Iterator[Event]:
        segment = piece.values[0]
        if piece.kind == CUT and segment == "ISA":
            yield from self._abandon_interchange(is_cut=False)
            yield _fault(Kind.ISA_LAYOUT, piece, "The file ends inside it.", "It may have been cut off.", None)
        elif piece.kind == CUT and (self._group or self._interchange):
            return  # the missing trailer tells of it
        elif piece.kind == PROSE and not (SEGMENT_ID.fullmatch(segment) and len(piece.values) > 1):
            found = f"Text that is not X12 was ignored: {quoted(piece.text)}."
            yield _fault(Kind.TEXT_IGNORED, piece, found, "", None, severity="warning")
        elif piece.kind in ("SE", "GE", "IEA"):
            header = {"SE": "ST", "GE": "GS", "IEA": "ISA"}[piece.kind]
            if not self._is_adrift:
                found, expected = f"No {header} is open for it to close.", f"Remove it, or send the {header}."
                yield self._record(_fault(Kind.OUTSIDE_ENVELOPE, piece, found, expected, _BAD_STRUCTURE))
        else:
            count = piece.delimiters.count_segments(piece.text)
            found = f"{quoted(segment)} and {counted(count - 1, 'more segment')} lie" if count > 1 else "It lies"
            expected = "Segments belong between an ST and its SE."
            found += " outside any transaction."
            yield self._record(_fault(Kind.OUTSIDE_ENVELOPE, piece, found, expected, headers.BAD_CONTENT))

    def _abandon_group(self, is_cut: bool) -> Iterator[Event]:
        if group := self._group:
            yield from self._report_missing(_missing_trailer("GE", "group", group.line, is_cut, _NO_GE), is_cut)
            self._group = None
            yield group

    def _abandon_interchange(self, is_cut: bool) -> Iterator[Event]:
        yield from self._abandon_group(is_cut)
        if interchange := self._interchange:
            fault = _missing_trailer("IEA", "interchange", interchange.line, is_cut, _NO_IEA)
            yield from self._report_missing(fault, is_cut)
            self._interchange = None
            self._version_checked.clear()
            yield interchange

    def _report_missing(self, fault: Finding, is_cut: bool) -> Iterator[Finding]:
        """A cut-off file lacks up to three trailers. The acknowledgment needs each, but they are one finding."""
        self._record(fault)
        if not (is_cut and self._end_is_explained):
            yield fault
        self._end_is_explained = is_cut

    def _record(self, fault: Finding) -> Finding:
        """Note a fault on the envelopes that it concerns."""
        concerns_group = fault.segment == "GS" or (fault._ack and fault._ack.element == "AK905")
        concerns_interchange = fault._ack and fault._ack.element == "TA105"
        for envelope, is_concerned in ((self._group, concerns_group), (self._interchange, concerns_interchange)):
            if envelope and is_concerned and len(envelope.faults) < _FAULTS_KEPT:
                envelope.faults.append(fault)
        return fault
