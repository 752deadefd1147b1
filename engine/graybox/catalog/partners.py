"""Trading partners: which guide and context judge a transaction, by who sent it or what it is about."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from graybox.catalog.choosing import Chooser, checked_context, chooser_on
from graybox.catalog.shelf import Shelf
from graybox.checks.run import NOTHING_SUPPLIED
from graybox.checks.validator import Validator
from graybox.errors import GrayboxError
from graybox.findings import Finding, Kind, quoted
from graybox.sheets import SheetColumn, open_sheet
from graybox.x12.envelopes import Transaction, value_at
from graybox.x12.standard import TransactionSet

_ENVELOPE_IDS = {"sender": ((6, 2),), "receiver": ((8, 3),), "envelope": ((6, 2), (8, 3))}
"""The positions in the ISA and in the GS."""
_ELEMENT = re.compile(r"(?:([A-Z][A-Z0-9]{1,2})\*([A-Z0-9]+)\.)?([A-Z][A-Z0-9]{1,2})([0-9]{2})")
_COLUMNS = (
    SheetColumn("where", ("match", "match on", "by")),
    SheetColumn("value", ("id",)),
    SheetColumn("guide"),
    SheetColumn("context", required=False, holds="prose"),
    SheetColumn("name", ("partner",), required=False, holds="prose"),
)


@dataclass(frozen=True)
class Partner:
    """`where` is sender, receiver, envelope or an element such as N1*8S.N104. A `value` that ends in * is a prefix."""

    where: str
    value: str
    guide: str
    context: Mapping[str, str] = field(default_factory=dict)
    name: str = ""

    def check(self, shelf: Shelf) -> tuple[Chooser, dict[str, str | bool]]:
        """Raises GrayboxError if anything in it is unknown."""
        element = _ELEMENT.fullmatch(self.where)
        if self.where not in _ENVELOPE_IDS and not (element and element[1] in (None, element[3])):
            raise GrayboxError(
                f"Write sender, receiver, envelope or an element such as N1*8S.N104, not {quoted(self.where)}."
            )
        if not self.value:
            raise GrayboxError("The value to look for is missing.")
        chooser = chooser_on(shelf, self.guide)
        return chooser, checked_context(self.context, chooser)


def parse_context(text: str) -> dict[str, str]:
    """As in "utility=aep pjm=yes"."""
    pairs = [pair.partition("=") for pair in re.split(r"[\s,;]+", re.sub(r"\s*=\s*", "=", text)) if pair]
    if not all(equals for _, equals, _ in pairs):
        raise GrayboxError(f"Write the context as KEY=VALUE, with blanks between keys, not as {quoted(text)}.")
    return {key: value for key, _, value in pairs}


def read_partners(path: Path) -> list[Partner]:
    partners = []
    with open_sheet(path, _COLUMNS) as sheet:
        rows = list(sheet)
    for row in rows:
        cells, where = row.cells, row.cells["where"]
        where = where.lower() if where.lower() in _ENVELOPE_IDS else where.upper().replace("~", "*")
        name = cells.get("name") or f"row {row.number}"
        partners.append(Partner(where, cells["value"], cells["guide"], parse_context(cells.get("context", "")), name))
    return partners


class Partners:
    """The first partner that fits a transaction counts. One that fits none goes to `default`, if there is one."""

    def __init__(self, partners: Sequence[Partner], default: Chooser | None, shelf: Shelf) -> None:
        self.name = default.name if default else "The partner table"
        self._default = default
        self._routes: list[tuple[Chooser, Mapping[str, str | bool]]] = []
        self._first_with: dict[str, dict[str, int]] = {}
        for number, partner in enumerate(partners):
            try:
                self._routes.append(partner.check(shelf))
            except GrayboxError as error:
                raise GrayboxError(
                    f"The partner table cannot be used, at {partner.name or partner.value}. {error}"
                ) from None
            self._first_with.setdefault(partner.where, {}).setdefault(partner.value.upper(), number)
        self._prefix_lengths = {len(partner.value) - 1 for partner in partners if partner.value.endswith("*")}
        self._choosers = [*(chooser for chooser, _ in self._routes), *filter(None, [default])]
        if not self._choosers:
            raise GrayboxError("The partner table is empty, so name a guide.")
        self.covered: Mapping[str, TransactionSet] = {
            name: standard for chooser in self._choosers for name, standard in chooser.covered.items()
        }

    def candidates(self) -> list[Validator]:
        return list(dict.fromkeys(validator for chooser in self._choosers for validator in chooser.candidates()))

    def relatives(self, validator: Validator) -> list[Validator]:
        return self._choosers[0].relatives(validator)

    def route(self, transaction: Transaction) -> tuple[Chooser, Mapping[str, str | bool]]:
        numbers = [
            first_with[form]
            for where, first_with in self._first_with.items()
            for value in _values(where, transaction)
            for form in (value, *(f"{value[:length]}*" for length in self._prefix_lengths))
            if form in first_with
        ]
        chooser, context = self._routes[min(numbers)] if numbers else (self._default or self, {})
        return (chooser, context) if transaction.set_id in chooser.covered else (self, {})

    def choose(self, transaction: Transaction) -> tuple[Finding, ...]:
        """For a transaction that `route` finds no one else for. The 997 still needs X12's own findings."""
        validator = next(each for each in self.candidates() if each.guide.standard.id == transaction.set_id)
        no_guide = Finding(
            kind=Kind.NO_GUIDE,
            rule=Kind.NO_GUIDE.value,
            layer="guide",
            segment="ST",
            position=1,
            line=transaction.line,
            found="No row of the partner table fits this transaction.",
            expected="Add the partner, or name a guide for all others.",
        )
        _, findings, _ = validator.validate(transaction, NOTHING_SUPPLIED)
        return no_guide, *(f for f in findings if f.layer == "x12")


def _values(where: str, transaction: Transaction) -> Iterator[str]:
    envelopes = (transaction.interchange, transaction.group)
    for positions in _ENVELOPE_IDS.get(where, ()):
        for envelope, position in zip(envelopes, positions, strict=True):
            if envelope:
                yield value_at(envelope.header, position).strip().upper()
    if element := _ELEMENT.fullmatch(where):
        for values in transaction.segments():
            if values[0] == element[3] and element[2] in (None, value_at(values, 1)):
                yield value_at(values, int(element[4])).upper()
