"""Write the 997 and the TA1, one reply interchange for each interchange received.

A control number or segment id is echoed exactly as it was sent, or not at all. A segment that cannot be named is
reported by its transaction's AK5, a transaction by its group's AK9, and a group by the TA1.
"""

import re
import shutil
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby
from tempfile import SpooledTemporaryFile

from graybox.errors import GrayboxError
from graybox.findings import Finding
from graybox.x12.control_numbers import ReplyNumbers
from graybox.x12.delimiters import ISA_ELEMENTS
from graybox.x12.envelopes import Group, Interchange, value_at
from graybox.x12.replies import ReplyFile, ReplyFormat
from graybox.x12.standard import TransactionSet
from graybox.x12.values import is_digits

_MOST_CODES = 5
_LONGEST_COPY = 99
_LAST_POSITION = 999_999
_HELD_IN_MEMORY = 1_000_000
_SEGMENT_ID = re.compile("[A-Za-z0-9]{2,3}")
_ELEMENT_POSITIONS = re.compile(r"([0-9]{2})(?:-([0-9]{2}))?$")


class AcknowledgmentWriter:
    """Is told of each transaction, group and interchange as it ends, and writes each reply when it is complete.

    A reply is in the sender's version of X12. `standard` gives the version where the sender's is not a real one.
    """

    def __init__(self, out: ReplyFile, standard: TransactionSet, numbers: ReplyNumbers) -> None:
        self._out = out
        self._standard = standard
        self._numbers = numbers
        self._reply: _Reply | None = None
        self._has_seen_envelope = False

    def add_transaction(self, group: Group, set_id: str, control_number: str, findings: Sequence[Finding]) -> None:
        if reply := self._reply_for(group):
            reply.add_transaction(group, set_id, control_number, findings)

    def end_group(self, group: Group) -> None:
        is_ignored = group.ignored_count and group.ignored_count == group.transaction_count
        if not is_ignored and (reply := self._reply_for(group)):
            reply.end_group(group)

    def end_interchange(self, interchange: Interchange) -> None:
        self._has_seen_envelope = True
        reply, self._reply = self._reply or self._start(interchange), None
        reply.write(self._out)

    def finish(self) -> None:
        if not self._has_seen_envelope:
            raise GrayboxError("There is no 997 for this input, because it has no ISA envelope to answer.")

    def _reply_for(self, group: Group) -> "_Reply | None":
        if group.interchange is None or group.holds_acknowledgments:
            return None
        self._reply = self._reply or self._start(group.interchange)
        return self._reply

    def _start(self, interchange: Interchange) -> "_Reply":
        return _Reply(interchange, self._standard, self._numbers)


class _Reply:
    """The answer to one interchange. Its groups are held back, because the TA1 before them depends on the IEA."""

    def __init__(self, received: Interchange, standard: TransactionSet, numbers: ReplyNumbers) -> None:
        self._received = received
        self._standard = standard
        self._numbers = numbers
        self._form = ReplyFormat(received.delimiters, received.line_ending, time_zone=numbers.time_zone)
        self._groups = SpooledTemporaryFile(_HELD_IN_MEMORY, "w+", encoding="utf-8", newline="", errors="surrogatepass")  # noqa: SIM115
        self._group_count = 0
        self._group_number = ""
        self._segment_count = 0
        self._accepted = 0

    @cached_property
    def _number(self) -> int:
        """Taken only when needed, so that an interchange which gets no answer leaves no gap."""
        return self._numbers.for_interchange(self._received)

    def add_transaction(self, group: Group, set_id: str, control_number: str, findings: Sequence[Finding]) -> None:
        self._start_group(group)
        if not (self._can_echo(set_id, 3, 3) and self._can_echo(control_number, 4, 9)):
            return
        self._add("AK2", set_id, control_number)
        in_segments = [f for f in findings if f._ack and f._ack.element in ("AK304", "AK403")]
        for (segment, position), faults in groupby(in_segments, key=lambda fault: (fault.segment, fault.position)):
            self._add_segment_faults(segment or "", position or 2, list(faults))
        codes = _codes(findings, "AK502") + (["5"] if in_segments else [])
        self._add("AK5", "R" if codes else "A", *list(dict.fromkeys(codes))[:_MOST_CODES])
        self._accepted += not codes

    def _add_segment_faults(self, segment: str, position: int, faults: list[Finding]) -> None:
        if not _SEGMENT_ID.fullmatch(segment) or position > _LAST_POSITION:
            return
        for code in _codes(faults, "AK304") or ["8"]:
            self._add("AK3", segment, str(position), "", code)
        for fault in faults:
            if fault._ack and fault.element and (at := _ELEMENT_POSITIONS.search(fault.element)):
                number = self._number_of(segment, fault.element) if fault._ack.number is None else fault._ack.number
                copy = "" if not fault.value or self._form.unsafe.search(fault.value) else fault.value[:_LONGEST_COPY]
                where = self._form.component.join(str(int(part)) for part in at.groups() if part)
                self._add("AK4", where, number * is_digits(number), fault._ack.code, copy.rstrip())

    def _number_of(self, segment: str, reference: str) -> str:
        table = self._standard.segments.get(segment)
        return table.by_reference[reference].number if table and reference in table.by_reference else ""

    def end_group(self, group: Group) -> None:
        self._start_group(group)
        codes = _codes(group.faults, "AK905")[:_MOST_CODES]
        received, accepted = group.transaction_count - group.ignored_count, 0 if group.faults else self._accepted
        verdict = "A" if accepted == received and not group.faults else "P" if accepted else "R"
        sent = group.declared_count or ""
        declared = max(int(sent) - group.ignored_count, 0) if is_digits(sent) and len(sent) <= 6 else received
        self._add("AK9", verdict, str(declared), str(received), str(accepted), *codes)
        self._add("SE", str(self._segment_count + 1), f"{self._group_count:04}")
        self._groups.write(self._form.segment("GE", "1", self._group_number))
        self._segment_count = self._accepted = 0

    def _start_group(self, group: Group) -> None:
        if self._segment_count:
            return
        self._group_count += 1
        self._group_number = self._numbers.for_group(self._number, self._group_count)
        sender, receiver = value_at(group.header, 3), value_at(group.header, 2)
        standard = self._standard.as_sent("", value_at(group.header, 8))
        self._groups.write(self._form.gs("FA", sender, receiver, standard, self._group_number))
        self._add("ST", "997", f"{self._group_count:04}")
        self._add("AK1", value_at(group.header, 1), group.control_number)

    def write(self, out: ReplyFile) -> None:
        """A rejecting TA1 goes alone. So a group whose GS cannot be echoed, which always draws one, is never named."""
        with self._groups as groups:
            group_count = 0 if self._received.faults else self._group_count
            ta1 = self._ta1() if self._received.faults or value_at(self._received.header, 14) == "1" else ""
            if not (ta1 or group_count):
                return
            standard = self._standard.as_sent(value_at(self._received.header, 12), "")
            out.write(self._form.isa(self._received, standard, self._number) + ta1)
            if group_count:
                groups.seek(0)
                shutil.copyfileobj(groups, out)
            out.write(self._form.segment("IEA", str(group_count), f"{self._number:09}"))

    def _ta1(self) -> str:
        """Empty if the ISA has no control number by which to name it."""
        header, now = self._received.header, self._form.now
        if len(header) - 1 == ISA_ELEMENTS:
            number = self._received.control_number.strip()
        else:  # the elements have shifted
            number = next((value for value in header[:9:-1] if len(value) == 9 and is_digits(value)), "")
        if not self._can_echo(number, 1, _LONGEST_COPY):
            return ""
        day, clock = value_at(header, 9), value_at(header, 10)
        codes = _codes(self._received.faults, "TA105")
        return self._form.segment(
            "TA1",
            number,
            day if len(day) == 6 and is_digits(day) else f"{now:%y%m%d}",
            clock if len(clock) == 4 and is_digits(clock) else f"{now:%H%M}",
            *(("R", codes[0]) if codes else ("A", "000")),
        )

    def _add(self, *values: str) -> None:
        self._groups.write(self._form.segment(*values))
        self._segment_count += 1

    def _can_echo(self, value: str, shortest: int, longest: int) -> bool:
        return shortest <= len(value) <= longest and not value.isspace() and not self._form.unsafe.search(value)


def _codes(findings: Iterable[Finding], element: str) -> list[str]:
    return list(dict.fromkeys(f._ack.code for f in findings if f._ack and f._ack.element == element))
