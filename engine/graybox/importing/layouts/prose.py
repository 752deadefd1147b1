"""Read what stands before and after the segment pages: sections of notes, and the summary of changes."""

import re

from graybox.importing.layouts.paragraphs import EXAMPLE, LIST_MARK, paragraphs, unwrapped, with_cells
from graybox.importing.layouts.vocabulary import is_title
from graybox.importing.printed import Change, Section
from graybox.importing.readers import Row

_CHANGES = re.compile(
    r"(?:Document )?(?:(?:Summary|History|Record|List) of (?:Changes|Revisions)"
    r"|(?:Change|Revision|Version|Document) (?:History|Log|Summary))",
    re.IGNORECASE,
)
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.?"
_DATE = re.compile(rf"{_MONTH}(?: ?\d{{1,2}}(?:st|nd|rd|th)?)?,? ?\d{{4}}\b|\d{{1,4}}[/-]\d{{1,2}}[/-]\d{{2,4}}\b")
_VERSION = re.compile(
    r"(?i:(?:draft |final )?(?:version|ver\.?|draft|rev\.?) ?(\d[\w.-]{0,12})(?: final| draft)?)"
    r"|v?(\d{1,2}\.[\w.]{1,8})$"
)
_CONTENTS = re.compile(r"(?:Table of )?Contents:?", re.IGNORECASE)
_LEADER = re.compile(r"(?:\. ?){5} ?\d{1,4}$")
_COLUMN_HEADS = re.compile(
    r"(?:(?:Date|Version|Revision|Author|Description|Changes?|of|By|Comments?)(?: |$))+", re.IGNORECASE
)


def read_prose(rows: list[Row], changes: list[Change]) -> list[Section]:
    """The sections, without any table of contents. The summary of changes is added to `changes`."""
    parts: list[tuple[Row | None, list[Row]]] = [(None, [])]
    for row in rows:
        heading, body = parts[-1]
        title = heading.text if heading else ""
        if _LEADER.search(row.text[-40:]) or (_CONTENTS.fullmatch(title) and re.search(r"\s\d{1,4}$", row.text[-6:])):
            continue
        if heading and not body and row.continues and row.cells[0].bold and len(row.cells) == 1:
            parts[-1] = (unwrapped([heading, row])[0], body)
        elif _is_heading(row, is_first=not body or body[-1].page != row.page) and not (
            _CHANGES.match(title) and _is_within_changes(row, body)
        ):
            parts.append((row, []))
        else:
            body.append(row)
    sections: list[Section] = []
    above: list[Row] = []
    for heading, body in parts:
        if heading and _CHANGES.match(heading.text):
            changes += _changes(body)
        elif body:
            # Of headings with nothing between them, the last is the section's, and the others are kept as text.
            if above and sections:
                sections[-1].paragraphs += paragraphs(above)
            elif above:
                sections.append(Section("", above[0].at, paragraphs(above)))
            sections.append(
                Section(heading.text.rstrip(": ") if heading else "", (heading or body[0]).at, paragraphs(body))
            )
            above = []
        elif heading and not _CONTENTS.fullmatch(heading.text):
            above.append(heading)
    return [*sections, Section("", above[0].at, paragraphs(above))] if len(above) > 1 else sections


def _is_heading(row: Row, *, is_first: bool) -> bool:
    text = row.text
    if len(row.cells) > 1 or len(text) > 90 or text.endswith((".", ",")) or not re.search("[A-Za-z]{3}", text):
        return False
    if (row.continues and not is_first) or EXAMPLE.match(text) or (LIST_MARK.match(text) and not text[0].isdigit()):
        return False
    if row.cells[0].bold or _CHANGES.fullmatch(text.rstrip(":")):
        return True
    # Text has no bold type.
    is_plain = row.depth is None and (row.page or not row.measured)
    return bool(is_plain) and row.left == 0 and text[0].isalnum() and is_title(text) and len(text.split()) < 10


def _is_within_changes(row: Row, body: list[Row]) -> bool:
    if row.text.endswith(":") or _DATE.match(row.text) or _VERSION.match(row.text) or _CHANGES.match(row.text):
        return True
    # It stands in the column of the changes, beside that of the dates.
    beside = (abs(cell.left - row.left) < 20 for before in body[-30:] for cell in before.cells[1:])
    return row.left > 0 and any(beside) and row.page == body[-1].page


def _changes(rows: list[Row]) -> list[Change]:
    """An entry starts at a date or a version in the first column. The two may be on one line, or on two."""
    entries: list[tuple[Change, list[Row]]] = []
    first_column = min((row.left for row in rows), default=0)
    for row in rows:
        if _COLUMN_HEADS.fullmatch(row.text[:100]):
            continue
        cells = list(row.cells)
        date = version = ""
        in_first_column = row.left < first_column + 80 and not (
            row.continues and len(cells) == 1 and row.left > first_column + 20
        )
        while cells and in_first_column and (parsed := _date_and_version(cells[0].text)):
            date, version = date or parsed[0], version or parsed[1]
            cells.pop(0)
        last = entries[-1][0] if entries else None
        completes = last and len(entries[-1][1]) < 12 and not (date and last.date) and not (version and last.version)
        if not last or ((date or version) and not completes):
            entries.append((last := Change(row.at), []))
        last.date, last.version = last.date or date, last.version or version
        if cells:
            entries[-1][1].append(with_cells(row, cells))
    for change, own in entries:
        change.paragraphs = paragraphs(own)
    return [change for change, _ in entries]


def _date_and_version(text: str) -> tuple[str, str] | None:
    """If the text holds one or both, and nothing else."""
    date = _DATE.search(text[:60])
    rest = (text.replace(date[0], "") if date else text).strip(" ,-:")
    version = _VERSION.fullmatch(rest)
    if rest and not version:
        return None
    return date[0] if date else "", re.sub(r"(?i)final$", "", version[1] or version[2]) if version else ""
