"""Give each fault what a reader needs to find it: its line, its loop, the guide's names and the reject code."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from heapq import merge

from graybox.evaluator.keys import numbered_keys
from graybox.evaluator.run import Run
from graybox.evaluator.unchecked import UncheckedBits
from graybox.findings import Excerpt, Finding, Kind, Unchecked, capped
from graybox.model import Guide, Node, Route, Scope
from graybox.tree import Fault, Instance, value_reader
from graybox.x12 import value_at

_LONGEST_ID = 12


Verdict = tuple[dict[str, str], tuple[Finding, ...], tuple[Unchecked, ...]]
"""A transaction's keys, findings and unchecked rules."""


class Describer:
    def __init__(self, guide: Guide) -> None:
        self._standard = guide.standard
        self.unchecked_bits = UncheckedBits(Scope.of(guide))
        self._scopes = {scope.node: scope for scope in Scope.of(guide).walk()}
        self._setting = lru_cache(maxsize=1024)(self._find_setting)
        self._keys = {node: [(key.label, _key_reader(key.route)) for key in node.keys] for node in self._scopes}

    def verdict(self, run: Run, keys: dict[str, str] | None = None) -> Verdict:
        """Give the `keys` if they are known already."""
        bits = run.skipped_unchecked | (self.unchecked_bits.of_all(run.unchecked) if run.unchecked else 0)
        bits = 0 if run.is_full else bits  # judging stopped part of the way through
        return self.keys(run.root) if keys is None else keys, self._findings(run), self.unchecked_bits.entries(bits)

    def last_verdict(self, run: Run, keys: dict[str, str] | None = None) -> Verdict:
        """After it the run is of no more use."""
        verdict = self.verdict(run, keys)
        run.release()
        return verdict

    def _findings(self, run: Run) -> tuple[Finding, ...]:
        transaction, faults = run.transaction, run.faults
        if not faults:
            return capped(_in_order(transaction.faults, [])) if transaction.faults else ()
        if len(faults) > 1:
            faults = sorted(faults, key=lambda fault: (fault.at.position, fault.element or ""))
        lines = transaction.lines()
        faults = [fault for fault in faults if not fault.is_withdrawn]
        findings = [self.finding(fault, lines) for fault in faults]
        for index, count in run.left_out(faults).items():
            findings[index] = replace(findings[index], _left_out=count)
        return capped(_in_order(transaction.faults, findings), lacks_errors=run.is_full)

    def keys(self, loop: Instance) -> dict[str, str]:
        """The values that identify a loop, or the whole transaction, to a person. Faulty ones serve too."""
        labels: list[tuple[str, int]] = []
        values: list[str] = []
        for label, read in self._keys[loop.node] if loop.node else ():
            for value in filter(None, read(loop)):
                labels.append((label, len(values)))
                values.append(value)
        return numbered_keys(labels, values)

    def finding(self, fault: Fault, lines: Sequence[int]) -> Finding:
        at, missing, element, is_error = fault.at, fault.missing, fault.element, fault.severity == "error"
        node = missing or at.node
        is_missing = fault.kind is Kind.MISSING or (fault.kind is Kind.SYNTAX_NOTE and not fault.value)
        place, name, usual_code = self._setting(node or self._node_around(at), node and element, is_missing)
        segment, qualifier = (missing.id, missing.qualifier) if missing else self._label(at)
        if node is None:
            table = self._standard.segments[at.values[0]].by_reference.get(element) if element else None
            name = table.name if table else ""
        is_sent = not missing and bool(at.values) and not (at.is_void and node is None)
        loops, loop_keys = self._loops(at, is_inside=missing is not None)
        return Finding(
            kind=fault.kind,
            rule=fault.rule,
            found=fault.found,
            expected=fault.expected,
            severity=fault.severity,
            layer=fault.layer,
            segment=segment,
            qualifier=qualifier,
            element=element,
            name=name or None,
            position=None if missing else at.position or None,
            line=lines[min(at.position or 1, len(lines)) - 1],
            loop=loops,
            value=fault.value,
            reject_code=(fault.reject_code or usual_code) if is_error else None,
            waived=fault.is_waived,
            _place=place,
            _position=at.position,
            _loop_keys=loop_keys,
            _warning_code=None if is_error else fault.reject_code,
            _ack=fault.ack,
            _excerpt=Excerpt(tuple(at.values), at.delimiters.element) if is_sent else None,
        )

    def _find_setting(self, node: Node, element: str | None, is_missing: bool) -> tuple[str, str, str | None]:
        """A fault's place, the name of that, and the reject code that covers it."""
        scope = replace(self._scopes[node], element=node.elements.get(element or ""))
        if element:
            table = node.table.by_reference.get(element)
            name = scope.element.title if scope.element else table.name if table else ""
        else:
            name = node.title if node.id else ""
        return scope.place, name, scope.reject_code(is_missing=is_missing)

    @staticmethod
    def _node_around(instance: Instance) -> Node:
        while instance.node is None and instance.parent:
            instance = instance.parent
        assert instance.node is not None
        return instance.node

    def _label(self, instance: Instance) -> tuple[str, str | None]:
        segment_id = value_at(instance.values, 0) or "ST" * (instance.parent is None)
        node = instance.node
        table = node.table if node and node.id else self._standard.segments.get(segment_id)
        qualifier = value_at(instance.values, table.qualifier) if table and table.qualifier else None
        return segment_id[:_LONGEST_ID], (qualifier or "")[:_LONGEST_ID] or None

    def _loops(self, instance: Instance, is_inside: bool) -> tuple[str | None, dict[str, str] | None]:
        """Their names, outermost first, and their keys.

        A loop that cannot repeat needs no number, and is not named as lying in itself.
        """
        names, all_keys = None, None
        loop = instance
        while loop.parent:
            if (node := loop.node) and node.is_loop and (node.max_use != 1 or is_inside or loop is not instance):
                name = f"the {node.label} loop" if node.max_use == 1 else f"{node.label} loop {loop.ordinal}"
                if node.keys and (keys := self.keys(loop)):
                    name += f" ({', '.join(f'{label} {value[:80]}' for label, value in keys.items())})"
                    all_keys = keys | (all_keys or {})
                names = f"{name}, {names}" if names else name
            loop = loop.parent
        return names, all_keys


def _in_order(from_reader: Sequence[Finding], findings: list[Finding]) -> list[Finding]:
    """Both together. A warning on how a segment is written is left out if that segment has an error."""
    if from_reader:
        errors = [finding for finding in from_reader if finding.severity == "error"]
        warnings = [finding for finding in from_reader if finding.severity != "error"]
        findings = [
            *(finding for finding in errors if finding.segment == "ST"),
            *merge(findings, warnings, key=lambda finding: finding._position or finding.position or 0),
            *(finding for finding in errors if finding.segment != "ST"),
        ]
    if len(findings) < 2:
        return findings
    faulty = {finding.position for finding in findings if finding.severity == "error"}
    return [f for f in findings if f.severity == "error" or f.layer != "x12" or f.position not in faulty]


def _key_reader(route: Route) -> Callable[[Instance], list[str]]:
    read = value_reader(route.element or "")

    def values(loop: Instance) -> list[str]:
        reached = [loop.above(route.up)]
        for node, qualifier in route.down:
            reached = [
                member
                for around in reached
                for member in around.members.get(node, ())
                if not qualifier or value_at(member.values, node.table.qualifier or 1) == qualifier
            ]
        return [read(instance) for instance in reached]

    return values
