"""Write the 997 and the TA1, one reply interchange for each interchange received.

Received values are echoed only after being made safe, so that the reply is sound X12 whatever it reports.
"""

import re
import shutil
import threading
import time
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import groupby
from tempfile import SpooledTemporaryFile
from typing import IO

from graybox.errors import GrayboxError
from graybox.findings import Finding
from graybox.x12.envelopes import Group, Interchange, value_at
from graybox.x12.standard import TransactionSet
from graybox.x12.values import BAD_CHARACTER, as_date, is_digits, is_time

MAX_CONTROL_NUMBER = 999_999_999
_MOST_CODES = 5
_LONGEST_COPY = 99
_HELD_IN_MEMORY = 1_000_000
_ELEMENT_POSITIONS = re.compile(r"([0-9]{2})(?:-([0-9]{2}))?$")


class _Clock:
    """Control numbers from the time in hundredths of a second. One process never gives out the same one twice."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._last = 0

    def next_number(self) -> int:
        with self._lock:
            self._last = max(self._last + 1, time.time_ns() // 10_000_000)
            return self._last % MAX_CONTROL_NUMBER + 1


_CLOCK = _Clock()


def check_control_number(number: int | None) -> None:
    if number is not None and (type(number) is not int or not 1 <= number <= MAX_CONTROL_NUMBER):
        raise GrayboxError(f"A control number is a whole number from 1 to {MAX_CONTROL_NUMBER}, not {number!r}.")


class AcknowledgmentWriter:
    """Is told of each transaction, group and interchange as it ends, and writes each reply when it is complete."""

    def __init__(self, out: IO[str], standard: TransactionSet, control_number: int | None = None) -> None:
        check_control_number(control_number)
        self._out = out
        self._standard = standard
        self._next_number = control_number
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
        if reply.write(self._out) and self._next_number:
            self._next_number = self._next_number % MAX_CONTROL_NUMBER + 1

    def finish(self) -> None:
        if not self._has_seen_envelope:
            raise GrayboxError("There is no 997 for this input, because it has no ISA envelope to answer.")

    def _reply_for(self, group: Group) -> "_Reply | None":
        if group.interchange is None or value_at(group.header, 1) == "FA":  # acknowledgments are not acknowledged
            return None
        self._reply = self._reply or self._start(group.interchange)
        return self._reply

    def _start(self, interchange: Interchange) -> "_Reply":
        return _Reply(interchange, self._standard, self._next_number or _CLOCK.next_number())


class _Reply:
    """The answer to one interchange. Its groups are held back, because the TA1 before them depends on the IEA."""

    def __init__(self, received: Interchange, standard: TransactionSet, number: int) -> None:
        self._received = received
        self._standard = standard
        self._number = number
        self._now = datetime.now()
        delimiters = received.delimiters
        self._element, terminator = delimiters.element, delimiters.terminator
        spare = next(mark for mark in ">:^" if mark not in (self._element, terminator))
        self._component = delimiters.component or spare
        self._end = received.line_ending if terminator == "\n" else terminator + received.line_ending
        self._unsafe = re.compile(
            f"{BAD_CHARACTER.pattern}|[{re.escape(self._element + self._component + terminator)}]"
        )
        self._groups = SpooledTemporaryFile(_HELD_IN_MEMORY, "w+", encoding="utf-8", newline="", errors="surrogatepass")  # noqa: SIM115
        self._group_count = 0
        self._segment_count = 0
        self._accepted = 0

    def add_transaction(self, group: Group, set_id: str, control_number: str, findings: Sequence[Finding]) -> None:
        self._start_group(group)
        self._add("AK2", self._fitted(set_id, 3, 3), self._fitted(control_number, 4, 9))
        in_segments = [f for f in findings if f._ack and f._ack.element in ("AK304", "AK403")]
        for (segment, position), faults in groupby(in_segments, key=lambda fault: (fault.segment, fault.position)):
            self._add_segment_faults(segment or "", position or 2, list(faults))
        codes = _codes(findings, "AK502") + (["5"] if in_segments else [])
        self._add("AK5", "R" if codes else "A", *list(dict.fromkeys(codes))[:_MOST_CODES])
        self._accepted += not codes

    def _add_segment_faults(self, segment: str, position: int, faults: list[Finding]) -> None:
        segment_id = self._fitted(segment, 2, 3)
        for code in _codes(faults, "AK304") or ["8"]:
            self._add("AK3", segment_id, str(position), "", code)
        table = self._standard.segments.get(segment)
        for fault in faults:
            if fault._ack and fault.element and (at := _ELEMENT_POSITIONS.search(fault.element)):
                element = table.by_reference.get(fault.element) if table else None
                number = element.number if element and is_digits(element.number) else ""
                copy = "" if not fault.value or self._unsafe.search(fault.value) else fault.value[:_LONGEST_COPY]
                where = self._component.join(str(int(part)) for part in at.groups() if part)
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
        self._groups.write(self._segment("GE", "1", self._group_number()))
        self._segment_count = self._accepted = 0

    def _start_group(self, group: Group) -> None:
        if self._segment_count:
            return
        self._group_count += 1
        sender, receiver = (self._fitted(value_at(group.header, position), 2, 15) for position in (3, 2))
        day = f"{self._now:%Y%m%d}"[-self._standard.group_date_length :]
        header = ("FA", sender, receiver, day, f"{self._now:%H%M}", self._group_number(), "X", self._standard.version)
        self._groups.write(self._segment("GS", *header))
        self._add("ST", "997", f"{self._group_count:04}")
        self._add("AK1", self._fitted(value_at(group.header, 1), 2, 2), self._digits(group.control_number) or "0")

    def _group_number(self) -> str:
        return str((self._number + self._group_count - 2) % MAX_CONTROL_NUMBER + 1)

    def write(self, out: IO[str]) -> bool:
        """False if the interchange calls for no answer."""
        with self._groups as groups:
            needs_ta1 = bool(self._received.faults) or value_at(self._received.header, 14) == "1"
            if not (needs_ta1 or self._group_count):
                return False
            out.write(self._isa() + (self._ta1() if needs_ta1 else ""))
            groups.seek(0)
            shutil.copyfileobj(groups, out)
            out.write(self._segment("IEA", str(self._group_count), f"{self._number:09}"))
        return True

    def _isa(self) -> str:
        header, standard = self._received.header, self._standard
        parties = [
            self._unsafe.sub("", value_at(header, position))[:width].ljust(width)
            for position, width in ((7, 2), (8, 15), (5, 2), (6, 15))
        ]
        return self._segment(
            "ISA", "00", " " * 10, "00", " " * 10, *parties, f"{self._now:%y%m%d}", f"{self._now:%H%M}",
            standard.interchange_standard, standard.interchange_version, f"{self._number:09}", "0",
            "T" if value_at(header, 15) == "T" else "P", self._component,
        )  # fmt: skip

    def _ta1(self) -> str:
        received = self._received
        day, clock = value_at(received.header, 9), value_at(received.header, 10)
        codes = _codes(received.faults, "TA105")
        return self._segment(
            "TA1",
            self._digits(received.control_number).zfill(9),
            day if len(day) == 6 and as_date(day) else f"{self._now:%y%m%d}",
            clock if len(clock) == 4 and is_time(clock) else f"{self._now:%H%M}",
            *(("R", codes[0]) if codes else ("A", "000")),
        )

    def _add(self, *values: str) -> None:
        self._groups.write(self._segment(*values))
        self._segment_count += 1

    def _segment(self, *values: str) -> str:
        return self._element.join(values).rstrip(self._element) + self._end

    def _fitted(self, value: str, shortest: int, longest: int) -> str:
        return self._unsafe.sub("", value).strip()[:longest].rjust(shortest, "0")

    @staticmethod
    def _digits(value: str) -> str:
        return re.sub("[^0-9]", "", value)[-9:]


def _codes(findings: Iterable[Finding], element: str) -> list[str]:
    return list(dict.fromkeys(f._ack.code for f in findings if f._ack and f._ack.element == element))
