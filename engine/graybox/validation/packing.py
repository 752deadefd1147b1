"""Turn a stretch of a file into JSON and back, before it is judged (events) and after (outcomes).

Jobs store these bytes, so whatever a release has written must stay readable. Each stretch can be read without the
others. A transaction is a bare list, since there are millions. All else is a rare, tagged object, and what many
transactions share is written once.
"""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from graybox.findings import AckCode, Finding, Kind, Unchecked
from graybox.validation.report import Outcome, TransactionResult
from graybox.x12 import Delimiters, Event, Group, Interchange, Transaction, shared_delimiters

Row = list[Any]
Tagged = dict[str, Any]

_FINDING_ATTRIBUTES = {
    **{name: name for name in ("kind", "rule", "found", "expected", "severity", "layer", "segment", "qualifier")},
    **{name: name for name in ("element", "name", "position", "line", "loop", "value", "reject_code")},
    "_place": "_place",
    "_position": "_position",
    "_loop_keys": "_loop_keys",
    "_warning_code": "_warning_code",
    "_ack": "_ack",
    "_symptoms": "_symptoms",
    "_left_out": "_left_out",
}
"""By stored key, which must not change when an attribute is renamed. The excerpt is not stored."""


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
    """Four lists: the sets of unchecked rules, the shared columns, the entries, and the findings behind a cap."""
    entries: list[object] = []
    shared: dict[tuple[Any, ...], int] = {}
    unchecked: dict[tuple[Unchecked, ...], int] = {}
    unchecked_by_id: dict[int, int] = {}  # the engine reuses these tuples, which are slow to hash
    uncapped = {id(f): f for one in outcomes if isinstance(one, TransactionResult) for f in one._uncapped}
    uncapped_index = {key: index for index, key in enumerate(uncapped)}
    group: Group | None = None
    for one in outcomes:
        if not isinstance(one, TransactionResult):
            entries.append(_tagged(one))
            continue
        if one._group is not group:
            group = one._group
            entries.append({"in_group": _group_row(group)})
        if (index := unchecked_by_id.get(id(one.unchecked))) is None:
            index = unchecked_by_id[id(one.unchecked)] = unchecked.setdefault(one.unchecked, len(unchecked))
        common = (one.set_id, one.guide, one.version, one.interchange, one.group, one.sender, index)
        findings = one.findings and _finding_rows(one.findings)
        row = (shared.setdefault(common, len(shared)), one.control_number, one.line, dict(one.keys), findings)
        entries.append((*row, *(uncapped_index[id(finding)] for finding in one._uncapped)) if one._uncapped else row)
    unchecked_rows = [[(entry.rule, entry.needs) for entry in each] for each in unchecked]
    return _dumped([unchecked_rows, list(shared), entries, _finding_rows(uncapped.values())])


class Unpacker:
    """Given the stretches in order, it keeps one Interchange from ISA to IEA, as an AcknowledgmentWriter expects."""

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
        unchecked_rows, shared, entries, *later = json.loads(part)
        unchecked = [tuple(Unchecked(*pair) for pair in pairs) for pairs in unchecked_rows]
        uncapped = _findings(later[0]) if later else []  # release 0.1 wrote no such list
        group: Group | None = None
        for entry in entries:
            if isinstance(entry, list):
                index, number, line, keys, findings, *uncapped_indexes = entry
                set_id, guide, version, interchange, group_number, sender, unchecked_index = shared[index]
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
                    unchecked=unchecked[unchecked_index],
                    _group=group,
                    _uncapped=tuple(map(uncapped.__getitem__, uncapped_indexes)),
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
            group.faults, group.ignored_count = _findings(entry["faults"]), entry.get("ignored", 0)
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
        counts = {"count": event.transaction_count, "declared": event.declared_count, "ignored": event.ignored_count}
        return {"group": _group_row(event), "faults": faults, **counts}
    return {"interchange": _interchange_row(event), "faults": faults, "count": event.group_count}


def _marks(delimiters: Delimiters) -> Row:
    return [delimiters.element, delimiters.component, delimiters.terminator, delimiters.repetition]


def _group_row(gs: Group | None) -> Row | None:
    return [gs.header, gs.line, _marks(gs.delimiters), _interchange_row(gs.interchange)] if gs else None


def _interchange_row(isa: Interchange | None) -> Row | None:
    return [isa.header, isa.line, _marks(isa.delimiters), isa.line_ending] if isa else None


def _finding_rows(findings: Iterable[Finding]) -> list[Tagged]:
    rows = []
    for finding in findings:
        row = {key: value for key, name in _FINDING_ATTRIBUTES.items() if (value := getattr(finding, name)) is not None}
        if finding.waived:
            row["waived"] = True
        if finding._symptoms:
            row["_symptoms"] = _finding_rows(finding._symptoms)
        rows.append(row)
    return rows


def _findings(rows: list[Tagged]) -> list[Finding]:
    for row in rows:
        row.update(kind=Kind(row["kind"]), _ack=AckCode(*row["_ack"]) if "_ack" in row else None)
        if "_symptoms" in row:
            row["_symptoms"] = tuple(_findings(row["_symptoms"]))
    return [Finding(**{_FINDING_ATTRIBUTES.get(key, key): value for key, value in row.items()}) for row in rows]


def _dumped(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), check_circular=False).encode()
