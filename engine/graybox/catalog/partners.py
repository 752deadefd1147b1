"""Trading partners: which guide, context and tables judge a transaction, by who sent it or what it is about."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from graybox.catalog.choosing import Chooser, checked_context
from graybox.catalog.lookup import GuideLookup
from graybox.catalog.naming import chooser_for
from graybox.errors import GrayboxError, listing, suggestion
from graybox.evaluator import NOTHING_SUPPLIED, Validator
from graybox.findings import Finding, Kind, printable, quoted
from graybox.model import checked_waivers
from graybox.tables import RETYPE, SheetColumn, altered_forms, date_in, open_sheet
from graybox.x12 import Transaction, TransactionSet, value_at

logger = logging.getLogger("graybox")

_PARTIES = {
    "sender": ("ISA06", "GS02"),
    "receiver": ("ISA08", "GS03"),
    "envelope": ("ISA06", "GS02", "ISA08", "GS03"),
}
_HEADER_LENGTHS = {"ISA": 16, "GS": 8}
_ELEMENT = re.compile(r"(?:([A-Z][A-Z0-9]{1,2})\*([A-Z0-9]+)\.)?([A-Z][A-Z0-9]{1,2})([0-9]{2})")
_COLUMNS = (
    SheetColumn("where", ("match", "match on", "by")),
    SheetColumn("value", ("id",), holds="keys"),
    SheetColumn("guide"),
    SheetColumn("context", required=False, holds="prose"),
    SheetColumn("tables", ("table",), required=False, holds="prose"),
    SheetColumn("waive", ("waiver", "waived rules"), required=False, holds="prose"),
    SheetColumn("reason", required=False, holds="prose"),
    SheetColumn("until", ("end date", "ends"), required=False, holds="dates"),
    SheetColumn("name", ("partner",), required=False, holds="prose"),
)


@dataclass(frozen=True)
class Partner:
    """`where` is sender, receiver, envelope or an element such as ISA06 or N1*8S.N104.

    A `value` that ends in * is a prefix.
    """

    where: str
    value: str
    guide: str | Path
    context: Mapping[str, str] = field(default_factory=dict)
    name: str = ""
    tables: Mapping[str, Path] = field(default_factory=dict)
    """Its own reference tables, which judge no other partner's transactions."""
    waive: Sequence[str] = ()
    waive_until: date | None = None
    """The last day on which the rules in `waive` are waived."""


@dataclass(frozen=True, eq=False)
class Route:
    """What judges a partner's transactions. For those that fit no row, `partner` is None."""

    chooser: Chooser
    context: Mapping[str, str | bool] = field(default_factory=dict)
    partner: Partner | None = None

    def waived_on(self, day: date) -> frozenset[str]:
        partner = self.partner
        return frozenset(partner.waive if partner and day <= (partner.waive_until or day) else ())


def normal_where(text: str) -> str:
    """Whatever its case, and with the ~ that some guides print in place of *."""
    return text.lower() if text.lower() in _PARTIES else text.upper().replace("~", "*")


def check_where(where: str, chooser: Chooser) -> None:
    """Raises GrayboxError unless a transaction that these guides cover could have a value there."""
    if where in _PARTIES:
        return
    element = _ELEMENT.fullmatch(where)
    if not element or element[1] not in (None, element[3]):
        raise GrayboxError(
            f"Write sender, receiver, envelope or an element such as ISA06 or N1*8S.N104, not {quoted(where)}."
        )
    qualifier, segment, position = element[2], element[3], int(element[4])
    known = [table for validator in chooser.candidates() for table in validator.guide.standard.segments.values()]
    tables = {table.prefix: table for table in sorted(known, key=lambda table: len(table.elements))}
    # Where X12's tables here lack a segment's elements, it may have any.
    lengths = {name: len(table.elements) or 99 for name, table in tables.items()} | _HEADER_LENGTHS
    first = next(iter(tables[segment].elements), None) if segment in tables else None
    if segment in ("GE", "IEA"):
        reason = f"A transaction is judged before its {segment} is read. Use an element of the GS or the ISA."
    elif segment not in lengths:
        reason = (
            f"The {listing(chooser.covered)} has no segment {segment}.{suggestion(segment, lengths, most_listed=0)}"
        )
    elif not 1 <= position <= lengths[segment]:
        reason = f"The elements run from {segment}01 to {segment}{lengths[segment]:02}."
    elif qualifier and first and first.max_length and not first.min_length <= len(qualifier) <= first.max_length:
        reason = f"{first.reference} cannot be {quoted(qualifier)}."
    else:
        return
    raise GrayboxError(f"{quoted(where)} can never match. {reason}")


def check_value(value: str) -> None:
    if not value:
        raise GrayboxError("The value to look for is missing.")
    if "*" in value[:-1]:
        raise GrayboxError("A * can only come last, where it makes the value a prefix.")


def parse_context(text: str) -> dict[str, str]:
    """As in "utility=aep pjm=yes"."""
    pairs = [pair.partition("=") for pair in re.split(r"[\s,;]+", re.sub(r"\s*=\s*", "=", text)) if pair]
    if not all(equals for _, equals, _ in pairs):
        raise GrayboxError(f"Write the context as KEY=VALUE, with blanks between keys, not as {quoted(text)}.")
    return {key: value for key, _, value in pairs}


def parse_rule_ids(text: str) -> list[str]:
    """With blanks, commas or semicolons between them."""
    return re.findall(r"[^\s,;]+", text)


def _guide_or_file(text: str, folder: Path) -> str | Path:
    """A slash tells a folder from a market. The table may have been made on Windows, so a backslash does too."""
    name = text.replace("\\", "/")
    return folder / name if name.endswith(".guide") or ("/" in name and (folder / name).is_dir()) else text


def _parse_tables(text: str, folder: Path) -> dict[str, Path]:
    """As in "accounts=dominion accounts.csv; rates=rates.csv"."""
    pairs = [pair.partition("=") for pair in re.split(r"[;\n]", text) if pair.strip()]
    if not all(name.strip() and file.strip() and "=" not in file for name, _, file in pairs):
        raise GrayboxError(f"Write the tables as NAME=FILE, with a semicolon between two, not as {quoted(text)}.")
    tables = {name.strip(): folder / file.strip() for name, _, file in pairs}
    if len(tables) < len(pairs):
        raise GrayboxError(f"{quoted(text)} names a table twice. Give one file for each.")
    return tables


def read_partners(path: Path) -> list[Partner]:
    """From CSV or XLSX. Warnings about it are logged. The files that it names are found from its own folder."""
    try:
        with open_sheet(path, _COLUMNS) as sheet:
            rows = list(sheet)
    except GrayboxError as error:
        raise GrayboxError(f"The partner table cannot be used. {error}") from None
    for warning in [*sheet.heading_warnings, *sheet.warnings]:
        logger.warning("%s: %s", path.name, warning)
    partners = []
    for row in rows:
        cells, name = row.cells, row.cells.get("name") or f"row {row.number}"
        with _refusing_at(name):
            context = parse_context(cells.get("context", ""))
            tables = _parse_tables(cells.get("tables", ""), path.parent)
            waiver = parse_rule_ids(cells.get("waive", "")), date_in(until) if (until := cells.get("until")) else None
        guide = _guide_or_file(cells["guide"], path.parent)
        partners.append(Partner(normal_where(cells["where"]), cells["value"], guide, context, name, tables, *waiver))
    return partners


@contextmanager
def _refusing_at(row_name: str) -> Iterator[None]:
    try:
        yield
    except GrayboxError as error:
        raise GrayboxError(f"The partner table cannot be used, at {row_name}. {error}") from None


class Partners:
    """The first row that fits a transaction and covers its set counts. Else it goes to `default`, if there is one.

    A row that can never match is refused, unless the rows are `stored`: an earlier release may have accepted it, and
    it must not stop the calls that the other rows serve.
    """

    def __init__(
        self, partners: Sequence[Partner], default: Chooser | None, guides: GuideLookup, *, stored: bool = False
    ) -> None:
        self.name = default.name if default else "The partner table"
        self._default, self._nowhere = Route(default or self), Route(self)
        self._names = [partner.name or f"row {number}" for number, partner in enumerate(partners, 1)]
        self.routes: list[Route] = []
        self._first_with: dict[str, dict[str, dict[str, int]]] = {}
        """For each transaction set and `where`, the first row that has each value."""
        self._warned_rows: set[int] = set()
        for number, partner in enumerate(partners):
            with _refusing_at(self._names[number]):
                chooser = chooser_for(partner.guide, guides)
                self.routes.append(Route(chooser, checked_context(partner.context, chooser), partner))
                if not stored:
                    check_where(partner.where, chooser)
                    check_value(partner.value)
                if partner.waive and not stored:
                    checked_waivers(partner.waive, (each.guide for each in chooser.candidates()))
            rows = [self._first_with.setdefault(name, {}).setdefault(partner.where, {}) for name in chooser.covered]
            first = max(each.setdefault(partner.value.upper(), number) for each in rows)
            if replace(partners[first], value=partner.value, name=partner.name) != partner:
                self._warn_of(number, f"is never used, since {self._names[first]} has the same value and comes first.")
        self._prefix_lengths = {len(partner.value) - 1 for partner in partners if partner.value.endswith("*")}
        self._choosers = [*(route.chooser for route in self.routes), *filter(None, [default])]
        if not self._choosers:
            raise GrayboxError("The partner table is empty, so name a guide.")
        self.covered: Mapping[str, TransactionSet] = {
            name: standard for chooser in self._choosers for name, standard in chooser.covered.items()
        }
        standards = {(each.id, each.version): each for chooser in self._choosers for each in chooser.covered.values()}
        self.other_versions = [each for each in standards.values() if each.version != self.covered[each.id].version]
        """Partners may send one set in different versions of X12."""

    def candidates(self) -> list[Validator]:
        return list(dict.fromkeys(validator for chooser in self._choosers for validator in chooser.candidates()))

    def relatives(self, validator: Validator) -> list[Validator]:
        return self._choosers[0].relatives(validator)

    def route(self, transaction: Transaction) -> Route:
        first_with = self._first_with.get(transaction.set_id, {})
        sent = [(rows, value) for where, rows in first_with.items() for value in _values(where, transaction)]
        numbers = [
            rows[form]
            for rows, value in sent
            for form in (value, *(f"{value[:length]}*" for length in self._prefix_lengths))
            if form in rows
        ]
        for rows, value in () if numbers else sent:
            for form, alteration in altered_forms(value).items():
                if form in rows:
                    problem = f"has a transaction's value only {alteration}, so it does not fit."
                    self._warn_of(rows[form], f"{problem} A spreadsheet seems to have changed it. {RETYPE}")
        route = self.routes[min(numbers)] if numbers else self._default
        return route if transaction.set_id in route.chooser.covered else self._nowhere

    def refusing_at(self, route: Route) -> AbstractContextManager[None]:
        """Names the route's row in a GrayboxError."""
        return _refusing_at(self._names[self.routes.index(route)])

    def _warn_of(self, number: int, problem: str) -> None:
        if number not in self._warned_rows:
            self._warned_rows.add(number)
            logger.warning("In the partner table, %s %s", printable(self._names[number]), problem)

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
    """What the transaction and its envelopes have there, without an ISA's padding."""
    envelopes = {"ISA": transaction.interchange, "GS": transaction.group}
    for element in filter(None, map(_ELEMENT.fullmatch, _PARTIES.get(where, (where,)))):
        qualifier, segment, position = element[2], element[3], int(element[4])
        if segment in envelopes:
            found = [envelope.header] if (envelope := envelopes[segment]) else []
        else:
            found = [values for values in transaction.segments() if values[0] == segment]
        for values in found:
            if qualifier in (None, value_at(values, 1)):
                yield value_at(values, position).strip().upper()
