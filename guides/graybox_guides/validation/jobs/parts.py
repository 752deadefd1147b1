"""The stored form of a stretch of a file, before and after it is judged.

Each is JSON that needs no other part. A transaction is a bare list, since there are millions. All else is a rare,
tagged object, and what many transactions share is written once.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import Any

from graybox.findings import AckCode, Finding, Kind, Unchecked
from graybox.report import Outcome, TransactionResult
from graybox.x12.delimiters import Delimiters, shared_delimiters
from graybox.x12.envelopes import Group, Interchange, Transaction
from graybox.x12.reader import Event

Row = list[Any]
Tagged = dict[str, Any]

_FINDING_FIELDS = [field.name for field in fields(Finding) if field.name != "_excerpt"]  # no report holds an excerpt


def pack_events(events: Iterable[Event]) -> bytes:
    entries: list[object] = []
    last: Transaction | None = None
    for event in events:
        if not isinstance(event, Transaction):
            entries.append(_tagged(event))
            continue
        if not (
            last
            and last.group is event.group
            and last.interchange is event.interchange
            and last.delimiters is event.delimiters
        ):
            around = [_marks(event.delimiters), _group_row(event.group), _interchange_row(event.interchange)]
            entries.append({"within": around})
            last = event
        faults = event.faults and _finding_rows(event.faults)
        entries.append((event.text, event.offset, event.line, event.set_id, event.control_number, faults, event.is_cut))
    return _dumped(entries)


def pack_outcomes(outcomes: list[Outcome]) -> bytes:
    entries: list[object] = []
    shared: dict[tuple[Any, ...], int] = {}
    lacks: dict[tuple[Unchecked, ...], int] = {}
    lack_by_id: dict[int, int] = {}  # the engine reuses these tuples, which are slow to hash
    group: Group | None = None
    for one in outcomes:
        if not isinstance(one, TransactionResult):
            entries.append(_tagged(one))
            continue
        if one._group is not group:
            group = one._group
            entries.append({"in_group": _group_row(group)})
        if (lack := lack_by_id.get(id(one.unchecked))) is None:
            lack = lack_by_id[id(one.unchecked)] = lacks.setdefault(one.unchecked, len(lacks))
        common = (one.set_id, one.guide, one.version, one.interchange, one.group, one.sender, lack)
        findings = one.findings and _finding_rows(one.findings)
        entries.append((shared.setdefault(common, len(shared)), one.control_number, one.line, dict(one.keys), findings))
    return _dumped([[[(entry.rule, entry.needs) for entry in each] for each in lacks], list(shared), entries])


class Unpacker:
    """Given a job's parts in order, it keeps one Interchange from ISA to IEA, as an AcknowledgmentWriter expects."""

    def __init__(self) -> None:
        self._open: Interchange | None = None

    def events(self, part: bytes) -> Iterator[Event]:
        within: tuple[Delimiters, Group | None, Interchange | None]
        for entry in json.loads(part):
            if isinstance(entry, dict) and "within" in entry:
                marks, group, interchange = entry["within"]
                within = shared_delimiters(*marks), group and self._group(group), self._interchange(interchange)
            elif isinstance(entry, dict):
                yield self._untagged(entry)
            else:
                text, offset, line, set_id, number, faults, is_cut = entry
                yield Transaction(text, offset, line, *within, set_id, number, faults and _findings(faults), is_cut)

    def outcomes(self, part: bytes) -> Iterator[Outcome]:
        lacks, shared, entries = json.loads(part)
        unchecked = [tuple(Unchecked(*pair) for pair in pairs) for pairs in lacks]
        group: Group | None = None
        for entry in entries:
            if isinstance(entry, list):
                index, number, line, keys, findings = entry
                set_id, guide, version, interchange, group_number, sender, lack = shared[index]
                yield TransactionResult(
                    control_number=number,
                    set_id=set_id,
                    line=line,
                    guide=guide,
                    version=version,
                    interchange=interchange,
                    group=group_number,
                    sender=sender,
                    keys=keys,
                    findings=tuple(_findings(findings)),
                    unchecked=unchecked[lack],
                    _group=group,
                )
            elif "in_group" in entry:
                group = entry["in_group"] and self._group(entry["in_group"])
            else:
                yield self._untagged(entry)

    def _untagged(self, entry: Tagged) -> Finding | Group | Interchange:
        if "finding" in entry:
            return _findings(entry["finding"])[0]
        if "group" in entry:
            group = self._group(entry["group"])
            group.transaction_count, group.declared_count = entry["count"], entry["declared"]
            group.faults = _findings(entry["faults"])
            return group
        interchange, self._open = self._interchange(entry["interchange"]), None
        assert interchange
        interchange.group_count, interchange.faults = entry["count"], _findings(entry["faults"])
        return interchange

    def _group(self, row: Row) -> Group:
        header, line, marks, interchange = row
        return Group(header, line, shared_delimiters(*marks), self._interchange(interchange))

    def _interchange(self, row: Row | None) -> Interchange | None:
        if row is None:
            return None
        header, line, marks, line_ending = row
        self._open = self._open or Interchange(header, line, shared_delimiters(*marks), line_ending)
        return self._open


def _tagged(event: Finding | Group | Interchange) -> Tagged:
    if isinstance(event, Finding):
        return {"finding": _finding_rows([event])}
    faults = _finding_rows(event.faults)
    if isinstance(event, Group):
        counts = {"count": event.transaction_count, "declared": event.declared_count}
        return {"group": _group_row(event), "faults": faults, **counts}
    return {"interchange": _interchange_row(event), "faults": faults, "count": event.group_count}


def _marks(delimiters: Delimiters) -> Row:
    return [delimiters.element, delimiters.component, delimiters.terminator]


def _group_row(gs: Group | None) -> Row | None:
    return [gs.header, gs.line, _marks(gs.delimiters), _interchange_row(gs.interchange)] if gs else None


def _interchange_row(isa: Interchange | None) -> Row | None:
    return [isa.header, isa.line, _marks(isa.delimiters), isa.line_ending] if isa else None


def _finding_rows(findings: Iterable[Finding]) -> list[Tagged]:
    return [{name: value for name in _FINDING_FIELDS if (value := getattr(one, name)) is not None} for one in findings]


def _findings(rows: list[Tagged]) -> list[Finding]:
    for row in rows:
        row.update(kind=Kind(row["kind"]), _ack=AckCode(*row["_ack"]) if "_ack" in row else None)
    return [Finding(**row) for row in rows]


def _dumped(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), check_circular=False).encode()
