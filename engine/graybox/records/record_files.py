"""Read records from a file: JSON, JSON Lines, or a CSV or XLSX table whose headings are the fields' paths."""

import io
import json
import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import IO, Any, NamedTuple

from graybox.decoding import decoded
from graybox.errors import GrayboxError, suggestion
from graybox.findings import quoted
from graybox.model import Guide
from graybox.records.formats import Date
from graybox.records.layout import FIELDS, UNPLACED
from graybox.records.rows import (
    DESCRIPTION,
    GUIDE,
    LEADING_COLUMNS,
    SEPARATORS,
    TRANSACTION,
    Chain,
    Column,
    columns_of,
    loop_chain,
    unknown_loop,
)
from graybox.tables import Row, SheetColumn, SheetError, date_in, read_sheet

logger = logging.getLogger("graybox")

_CHUNK_SIZE = 64 * 1024
_BLANKS = re.compile(r"[\s\ufeff\x1a]*")


class Entry(NamedTuple):
    """A record, and how a message points to it in the file, such as "row 7"."""

    where: str
    record: Any


def read_record_file(file: IO[bytes], guides: list[Guide], loop: str | None = None) -> list[Entry]:
    """`loop` is the one that each row of a table is an instance of, if rows share a transaction."""
    content = io.BytesIO(file.read())
    chunks = decoded(content, _CHUNK_SIZE)
    head = next(chunks, "").lstrip("\ufeff \t\r\n")
    if head.startswith(("[", "{")):
        records = json_records(head + "".join(chunks))
        return [Entry(f"record {number}", record) for number, record in enumerate(records, start=1)]
    if not head:
        raise GrayboxError("The file is empty. Give records as JSON, JSON Lines, CSV or XLSX.")
    if re.match(r"(?:ISA|ST)[*|~^]", head):
        raise GrayboxError("The file is X12 already. Give records as JSON, JSON Lines, CSV or XLSX.")
    return _table_records(content, guides, loop)


def json_records(text: str) -> Iterator[object]:
    """Of each JSON value in the text: a record, a list of them, or what `graybox read` writes."""
    at = 0
    while (at := _after_blanks(text, at)) < len(text):
        try:
            value, at = RECORD_JSON.raw_decode(text, at)
        except (ValueError, ArithmeticError) as error:
            raise GrayboxError(f"This is not sound JSON: {error}.") from None
        except RecursionError:
            raise GrayboxError("The JSON is nested too deeply.") from None
        yield from records_in(value)


def records_in(value: object) -> list[object]:
    if isinstance(value, dict) and {"valid", "findings", "transactions"} <= value.keys():
        value = value["transactions"]
    elif isinstance(value, dict) and value.get("type") == "finding" and "message" in value:
        return []
    return value if isinstance(value, list) else [value]


def _after_blanks(text: str, at: int) -> int:
    blanks = _BLANKS.match(text, at)
    return blanks.end() if blanks else at


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """json would keep only the last."""
    found: dict[str, object] = {}
    for name, value in pairs:
        if name in found:
            raise ValueError(f"one object has {quoted(name)} twice")
        found[name] = value
    return found


RECORD_JSON = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_without_repeats)
"""Keeps amounts exact."""


def _table_records(file: IO[bytes], guides: list[Guide], loop: str | None) -> list[Entry]:
    chains = {guide.id: loop_chain(guide, loop) for guide in guides}
    if loop and not any(chains.values()):
        raise unknown_loop(loop, guides)
    columns = {
        guide.id: {column.heading: column for column in columns_of(guide, chains[guide.id] or ())} for guide in guides
    }
    known = {heading: column for own in columns.values() for heading, column in own.items()}
    wanted = [
        *(SheetColumn(heading, required=False, holds="prose") for heading in (*LEADING_COLUMNS, UNPLACED)),
        *(
            SheetColumn(heading, required=False, holds="dates" if type(column.element.format) is Date else "values")
            for heading, column in known.items()
        ),
    ]
    try:
        sheet = read_sheet(file, wanted)
    except SheetError as error:
        raise _unknown_heading(error.headings[0], known) if _is_wrong(error, known) else error from None
    for heading in (heading for heading in sheet.ignored if heading.removesuffix(DESCRIPTION) not in known):
        raise _unknown_heading(heading, known)
    entries: dict[object, Entry] = {}
    for row in sheet:
        guide_id = row.cells.get(GUIDE, "") if len(guides) > 1 else guides[0].id
        if guide_id not in columns:
            raise GrayboxError(f"Row {row.number} does not say its guide. Name one guide, or fill the {GUIDE} column.")
        fields, key = _fields(row, columns[guide_id], chains[guide_id] or ()), row.cells.get(TRANSACTION) or row.number
        if key not in entries:
            entries[key] = Entry(f"row {row.number}", {"guide": guide_id, FIELDS: fields})
        elif not _merged(entries[key].record[FIELDS], fields, chains[guide_id] or ()):
            advice = "They may differ only within the loop." if loop else "Name the loop that each row is, with --loop."
            raise GrayboxError(f"Row {row.number} is of the same {TRANSACTION} as {entries[key].where}. {advice}")
    for warning in sheet.warnings:
        logger.warning("%s", warning)
    return list(entries.values())


def _is_wrong(error: SheetError, known: dict[str, Column]) -> bool:
    """Whether the table has headings, and none of them is a field."""
    return bool(error.headings) and known.keys().isdisjoint(error.headings)


def _unknown_heading(heading: str, known: dict[str, Column]) -> GrayboxError:
    ending = next((path for path in known if path.endswith(f".{heading}")), None)
    advice = f' Did you mean "{ending}"?' if ending else suggestion(heading, known, most_listed=0)
    example = f' A heading is a field\'s path, such as "{next(iter(known), "")}".'
    return GrayboxError(f"The heading {quoted(heading)} is not a field.{advice or example}")


def _fields(row: Row, columns: dict[str, Column], loop: Chain) -> dict[str, Any]:
    fields: dict[str, Any] = {UNPLACED: row.cells[UNPLACED]} if row.cells.get(UNPLACED) else {}

    def put(around: dict[str, Any], column: Column, depth: int, text: str, lists: int) -> None:
        step = column.chain[depth]
        is_joined = step.is_list and step not in loop
        parts = _split(text, lists) if is_joined else [text]
        items: list[Any] = around.setdefault(step.name, []) if step.is_list else [around.get(step.name)]
        items += [None] * (len(parts) - len(items))
        for index, part in ((index, part) for index, part in enumerate(parts) if part):
            if step.plain:
                items[index] = _value(part, column)
                continue
            items[index] = items[index] or {}
            if depth + 1 < len(column.chain):
                put(items[index], column, depth + 1, part, lists + is_joined)
            elif column.element.is_list:
                repeats = _split(part, lists + is_joined)
                items[index][column.element.name] = [_value(repeat, column) for repeat in repeats]
            else:
                items[index][column.element.name] = _value(part, column)
        around[step.name] = items if step.is_list else items[0]

    for heading, text in row.cells.items():
        if text and heading in columns:
            put(fields, columns[heading], 0, text, 0)
        elif text and not heading.startswith("_"):
            raise GrayboxError(f"Row {row.number} has {quoted(heading)}, which is not a field of its guide.")
    return fields


def _split(text: str, lists: int) -> list[str]:
    return [part.strip() for part in text.split(SEPARATORS[lists].strip(" "))]


def _value(text: str, column: Column) -> str:
    """A spreadsheet rewrites dates. One that cannot be read is left for writing to refuse."""
    if type(column.element.format) is Date:
        with suppress(SheetError):
            return date_in(text).isoformat()
    return text


def _merged(record: dict[str, Any], row: dict[str, Any], loop: Chain) -> bool:
    """Add the row's instance of the loop to the record. False if they differ in anything around that loop."""
    if not loop:
        return False
    step, inner = loop[0], loop[1:]
    if any(name != step.name and record.get(name) != value for name, value in row.items()):
        return False
    if step.name not in row or step.name not in record:
        record |= row
    elif not step.is_list:
        return _merged(record[step.name], row[step.name], inner)
    elif not _merged(record[step.name][-1], row[step.name][0], inner):
        record[step.name] += row[step.name]
    return True
