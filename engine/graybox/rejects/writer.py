"""Write each reject as it is drafted, in an envelope if its request came in one."""

import hashlib
from collections.abc import Sequence

from graybox.findings import Finding
from graybox.rejects.drafter import Drafter
from graybox.x12 import Group, Interchange, ReplyFile, ReplyFormat, ReplyNumbers, Transaction, TransactionSet, value_at


class RejectWriter:
    """Raises GrayboxError at once if no guide of the call defines a reject."""

    def __init__(self, out: ReplyFile, drafter: Drafter, numbers: ReplyNumbers) -> None:
        drafter.check_guides()
        self._out = out
        self._drafter = drafter
        self._numbers = numbers
        self._envelope: _Envelope | None = None
        self._count = 0

    def add(self, request: Transaction, findings: Sequence[Finding]) -> None:
        """Takes any transaction, in the file's order, and passes over those that get no reject."""
        received = request.interchange
        line_ending = received.line_ending if received else "\n" * ("\n" in request.text)
        zone = self._numbers.time_zone
        form = ReplyFormat(request.delimiters, line_ending, is_enveloped=received is not None, time_zone=zone)
        if (reject := self._drafter.draft(request, findings, form, _reference(request, form))) is None:
            return
        standard, segments = reject
        if self._envelope and self._envelope.received is not received:
            self.finish()
        if received:
            self._envelope = self._envelope or _Envelope(self._out, received, form, standard, self._numbers)
            self._envelope.enter(request.group, standard)
        self._count += 1
        number = f"{self._count:04}"
        whole = [["ST", standard.id, number], *segments, ["SE", str(len(segments) + 2), number]]
        self._out.write("".join(form.segment(*values) for values in whole))

    def finish(self) -> None:
        if self._envelope:
            self._envelope.close()
            self._envelope = None


class _Envelope:
    """The open reply to one interchange, with a group for each received group that has a reject."""

    def __init__(
        self, out: ReplyFile, received: Interchange, form: ReplyFormat, standard: TransactionSet, numbers: ReplyNumbers
    ) -> None:
        self.received = received
        self._out = out
        self._form = form
        self._numbers = numbers
        self._number = numbers.for_interchange(received)
        self._group: Group | None = None
        self._kind = "", ""
        self._group_count = 0
        self._group_number = ""
        self._transaction_count = 0
        out.write(form.isa(received, standard, self._number))

    def enter(self, group: Group | None, standard: TransactionSet) -> None:
        """Count one more reject, after starting a new group if its request came in another or it is of another kind."""
        kind = standard.functional_group, standard.version
        if group is not self._group or kind != self._kind:
            self._close_group()
            self._kind = kind
            self._group, self._group_count = group, self._group_count + 1
            header, positions = (group.header, (3, 2)) if group else (self.received.header, (8, 6))
            sender, receiver = (value_at(header, position) for position in positions)
            self._group_number = self._numbers.for_group(self._number, self._group_count)
            self._out.write(self._form.gs(standard.functional_group, sender, receiver, standard, self._group_number))
        self._transaction_count += 1

    def close(self) -> None:
        self._close_group()
        self._out.write(self._form.segment("IEA", str(self._group_count), f"{self._number:09}"))

    def _close_group(self) -> None:
        if self._transaction_count:
            self._out.write(self._form.segment("GE", str(self._transaction_count), self._group_number))
            self._transaction_count = 0


def _reference(request: Transaction, form: ReplyFormat) -> str:
    """A reject's own BGN02. It is the same all day for one request, so that one sent twice shows as a repeat."""
    envelope = request.interchange.header if request.interchange else ()
    digest = hashlib.sha256(ascii((envelope, request.offset, request.text)).encode()).hexdigest()
    return f"{form.now:%Y%m%d}{digest[:16].upper()}"
