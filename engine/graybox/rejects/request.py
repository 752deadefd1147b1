"""An invalid request, as a draft reads it: by what was sent, whether or not the guide has a place for it."""

from collections.abc import Iterable, Sequence

from graybox.evaluator import Validator
from graybox.findings import Finding, Kind, as_sent
from graybox.language import split_label
from graybox.language import statements as s
from graybox.tree import Instance
from graybox.x12 import ENVELOPE_SEGMENTS, Transaction, value_at


class Request:
    """Its methods take the loop to look in, where None is the whole transaction. `line_label` opens each line.

    A request that is rejected as a whole has no lines.
    """

    def __init__(
        self, transaction: Transaction, validator: Validator, findings: Sequence[Finding], line_label: str | None
    ) -> None:
        self._segments = segments = validator.arrange(transaction)
        self._standard = validator.guide.standard
        self._headers = {each.header[0]: each.header for each in (transaction.interchange, transaction.group) if each}
        # A value that only breaks a rule, such as a name that is not the account's, can still be echoed.
        self._unusable = {
            (finding.position, finding.element)
            for finding in as_sent(findings)
            if finding.severity == "error" and finding.kind is not Kind.RULE_BROKEN
        }
        self.lines = self._labelled(segments, line_label) if line_label else []
        self._inside: dict[Instance | None, list[Instance]] = {None: []}
        self._line_of: dict[Instance, Instance] = {}
        lines = set(self.lines)
        for segment in segments:
            loop: Instance | None = segment
            while loop and loop.parent:
                self._inside.setdefault(loop, []).append(segment)
                if loop in lines:
                    self._line_of[segment] = loop
                loop = loop.parent
            if segment not in self._line_of:
                self._inside[None].append(segment)

    def line_of(self, finding: Finding) -> Instance | None:
        """None for a finding outside the lines."""
        position = finding._position or 0
        return self._line_of.get(self._segments[position - 1]) if 0 < position <= len(self._segments) else None

    def find(self, label: str, loop: Instance | None) -> list[Instance]:
        """The lines are no part of the heading."""
        return self._labelled(self._inside.get(loop, ()), label)

    def value(self, path: str, loop: Instance | None, default: str | None = None) -> str:
        """From the first such segment in this loop, or else in those around it."""
        label, _, reference = path.rpartition(".")
        if reference[:-2] in ENVELOPE_SEGMENTS:
            return value_at(self._headers.get(reference[:-2], []), int(reference[-2:])).strip() or default or ""
        while not (found := self.find(label or reference[:-2], loop)) and loop:
            loop = loop.parent if loop.parent and loop.parent.parent else None
        value = value_at(found[0].values, int(reference[-2:])) if found else ""
        return default if default and (not value or (found[0].position, reference) in self._unusable) else value

    def meets(self, proviso: s.Proviso | None, loop: Instance | None) -> bool:
        if proviso is None:
            return True
        value = self.value(str(proviso.element), loop)
        return any(value == word.text for word in proviso.values) == (proviso.word == "when")

    def _labelled(self, segments: Iterable[Instance], label: str) -> list[Instance]:
        segment_id, qualifier, tag = split_label(label)

        def is_meant(segment: Instance) -> bool:
            node = segment.node
            position = (node.table if node else self._standard.segments[segment_id]).qualifier or 1
            return qualifier in (None, value_at(segment.values, position)) and tag in (None, node and node.tag)

        return [segment for segment in segments if segment.values[0] == segment_id and is_meant(segment)]
