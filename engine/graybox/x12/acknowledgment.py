"""Write the 997 and the TA1, one reply interchange for each interchange received.

Received values are echoed only after being made safe, so that the reply is sound X12 whatever it reports.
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
from graybox.x12.envelopes import Group, Interchange, value_at
from graybox.x12.replies import ReplyFile, ReplyFormat
from graybox.x12.standard import TransactionSet
from graybox.x12.values import as_date, is_digits, is_time

_MOST_CODES = 5
_LONGEST_COPY = 99
_HELD_IN_MEMORY = 1_000_000
_ELEMENT_POSITIONS = re.compile(r"([0-9]{2})(?:-([0-9]{2}))?$")


class AcknowledgmentWriter:
    """Is told of each transaction, group and interchange as it ends, and writes each reply when it is complete."""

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
        if reply := self._reply_for(group):
            reply.end_group(group)

    def end_interchange(self, interchange: Interchange) -> None:
        self._has_seen_envelope = True
        reply, self._reply = self._reply or self._start(interchange), None
        reply.write(self._out)

    def finish(self) -> None:
        if not self._has_seen_envelope:
            raise GrayboxError("There is no 997 for this input, because it has no ISA envelope to answer.")

    def _reply_for(self, group: Group) -> "_Reply | None":
        if group.interchange is None or value_at(group.header, 1) == "FA":  # acknowledgments are not acknowledged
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
        self._form = ReplyFormat(received.delimiters, received.line_ending)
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
        self._add("AK2", self._form.fitted(set_id, 3, 3), self._form.fitted(control_number, 4, 9))
        in_segments = [f for f in findings if f._ack and f._ack.element in ("AK304", "AK403")]
        for (segment, position), faults in groupby(in_segments, key=lambda fault: (fault.segment, fault.position)):
            self._add_segment_faults(segment or "", position or 2, list(faults))
        codes = _codes(findings, "AK502") + (["5"] if in_segments else [])
        self._add("AK5", "R" if codes else "A", *list(dict.fromkeys(codes))[:_MOST_CODES])
        self._accepted += not codes

    def _add_segment_faults(self, segment: str, position: int, faults: list[Finding]) -> None:
        segment_id = self._form.fitted(segment, 2, 3)
        for code in _codes(faults, "AK304") or ["8"]:
            self._add("AK3", segment_id, str(position), "", code)
        table = self._standard.segments.get(segment)
        for fault in faults:
            if fault._ack and fault.element and (at := _ELEMENT_POSITIONS.search(fault.element)):
                element = table.by_reference.get(fault.element) if table else None
                number = element.number if element and is_digits(element.number) else ""
                copy = "" if not fault.value or self._form.unsafe.search(fault.value) else fault.value[:_LONGEST_COPY]
                where = self._form.component.join(str(int(part)) for part in at.groups() if part)
                self._add("AK4", where, number, fault._ack.code, copy.rstrip())

    def end_group(self, group: Group) -> None:
        self._start_group(group)
        codes = _codes(group.faults, "AK905")[:_MOST_CODES]
        received, accepted = group.transaction_count, 0 if group.faults else self._accepted
        verdict = "A" if accepted == received and not group.faults else "P" if accepted else "R"
        declared = group.declared_count or ""
        declared = str(int(declared)) if is_digits(declared) and len(declared) <= 6 else str(received)
        self._add("AK9", verdict, declared, str(received), str(accepted), *codes)
        self._add("SE", str(self._segment_count + 1), f"{self._group_count:04}")
        self._groups.write(self._form.segment("GE", "1", self._group_number))
        self._segment_count = self._accepted = 0

    def _start_group(self, group: Group) -> None:
        if self._segment_count:
            return
        self._group_count += 1
        self._group_number = self._numbers.for_group(self._number, self._group_count)
        sender, receiver = value_at(group.header, 3), value_at(group.header, 2)
        self._groups.write(self._form.gs("FA", sender, receiver, self._standard, self._group_number))
        self._add("ST", "997", f"{self._group_count:04}")
        self._add("AK1", self._form.fitted(value_at(group.header, 1), 2, 2), self._digits(group.control_number) or "0")

    def write(self, out: ReplyFile) -> None:
        with self._groups as groups:
            needs_ta1 = bool(self._received.faults) or value_at(self._received.header, 14) == "1"
            if not (needs_ta1 or self._group_count):
                return
            out.write(self._form.isa(self._received, self._standard, self._number) + (self._ta1() if needs_ta1 else ""))
            groups.seek(0)
            shutil.copyfileobj(groups, out)
            out.write(self._form.segment("IEA", str(self._group_count), f"{self._number:09}"))

    def _ta1(self) -> str:
        received = self._received
        day, clock = value_at(received.header, 9), value_at(received.header, 10)
        codes = _codes(received.faults, "TA105")
        return self._form.segment(
            "TA1",
            self._digits(received.control_number).zfill(9),
            day if len(day) == 6 and as_date(day) else f"{self._form.now:%y%m%d}",
            clock if len(clock) == 4 and is_time(clock) else f"{self._form.now:%H%M}",
            *(("R", codes[0]) if codes else ("A", "000")),
        )

    def _add(self, *values: str) -> None:
        self._groups.write(self._form.segment(*values))
        self._segment_count += 1

    @staticmethod
    def _digits(value: str) -> str:
        return re.sub("[^0-9]", "", value)[-9:]


def _codes(findings: Iterable[Finding], element: str) -> list[str]:
    return list(dict.fromkeys(f._ack.code for f in findings if f._ack and f._ack.element == element))
