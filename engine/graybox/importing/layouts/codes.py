"""Read what stands under an element's row: its definition, its gray boxes, and its codes with theirs."""

import re
from dataclasses import dataclass, field, replace

from graybox.importing.layouts.element_rows import ElementRow
from graybox.importing.layouts.gray_boxes import after_label, labelled
from graybox.importing.layouts.paragraphs import LABEL, join, unwrapped, with_cells
from graybox.importing.layouts.vocabulary import DASH, is_title, is_usage, usage_of
from graybox.importing.printed import Code, Element, Paragraph
from graybox.importing.readers import Cell, Row

_VALUE = re.compile(r"(?!\d+-\d+$)[A-Z0-9](?:[A-Z0-9_./-]{0,18}[A-Z0-9])?")
_VALUE_AND_NAME = re.compile(rf"([A-Z0-9]{{1,10}}) (?:(?:{DASH}|=) )?([A-Z0-9(].*)")
_CODE_HEADS = re.compile(r"Code(?: _+)? (?:Name|Description|Definition)(?: _+| Usage)?", re.IGNORECASE)
_CODE_COUNT = re.compile(r"Code ?List Summary(?: ?\(Total Codes: ?\d+, ?Included: ?(\d{1,9})\))?", re.IGNORECASE)
_ANY_CODE = re.compile(r"All (?:valid )?(?:standard|X12) codes are used", re.IGNORECASE)
_DESCRIPTION = re.compile(r"Description: ?")
_NEAR = 3


@dataclass(frozen=True)
class Style:
    """What holds for all of a document's element tables."""

    # SpecBuilder heads a list with "Code  Name", and labels a definition. EDISIM tells them by their place.
    labels_parts: bool
    prints_definitions: bool = False
    shades_notes: bool = False


@dataclass
class _Listed:
    code: Code
    left: float
    # None if the code and its name share a cell.
    name_left: float | None
    rows: list[Row] = field(default_factory=list)


class ElementBody:
    """Takes the rows one by one, and fills the element in when told to finish."""

    def __init__(self, start: ElementRow, style: Style) -> None:
        self.start, self.element = start, start.element
        self._style = style
        self._rows: list[Row] = []
        self._listed: list[_Listed] = []
        # Where the next row of text goes.
        self._open = self._rows
        self._in_list = False
        self._promised: int | None = None
        self._damaged = False

    @property
    def is_empty(self) -> bool:
        return not (self._rows or self._listed or self._in_list)

    def lists_codes_at(self, left: float) -> bool:
        return any(listed.left <= left for listed in self._listed[-1:])

    def take_code(self, row: Row) -> bool:
        """Whether the row is a code, or the head of a list of them."""
        if count := _CODE_COUNT.match(row.text):
            self._promised = int(count[1]) if count[1] else None
        if count or _CODE_HEADS.fullmatch(row.text):
            self._in_list = True
            return True
        if listed := self._code_in(row):
            self._listed.append(listed)
            self._open = listed.rows
        elif row.columns == "scanned" and len(row.cells) > 1:
            self._damaged |= all(len(word) <= 4 for word in row.cells[0].text.split()) and not row.continues
        return listed is not None

    def take_text(self, row: Row) -> None:
        last = self._listed[-1] if self._listed else None
        # A code's own text starts under its name. What starts under the code is about the element again.
        if last and last.name_left and row.measured and not row.continues and row.at == last.code.at:
            self._open = last.rows if row.left > (last.left + last.name_left) / 2 else self._rows
        elif last and last.name_left and row.measured and row.left < last.left + _NEAR and not row.continues:
            self._open = self._rows
        self._open.append(row)

    def _code_in(self, row: Row) -> _Listed | None:
        if self.element.type not in ("ID", "AN", None) and not self._in_list:
            return None
        cells, mark = row.cells, None
        if len(cells) > 2 and _VALUE.fullmatch(cells[1].text) and self._is_mark(cells[0], row):
            mark, *cells = cells
        listed = self._in_columns(cells, row) if len(cells) > 1 else None
        if not (listed := listed or self._in_one_cell(with_cells(row, cells))):
            return None
        if mark and (is_usage(mark.text) or mark.text == "X"):
            listed.code.usage = usage_of(mark.text) or "not used"
        elif mark:
            listed.code.notes.append(Paragraph(mark.text, row.at))
        return listed

    def _is_mark(self, cell: Cell, row: Row) -> bool:
        """Whether it stands in the usage column, to the left of the code."""
        if row.measured:
            return cell.right < self.start.name_left and cell.left < self.start.reference_left
        return not _VALUE.fullmatch(cell.text)

    def _in_columns(self, cells: list[Cell], row: Row) -> _Listed | None:
        value, *others = cells
        if not _VALUE.fullmatch(value.text) or (len(others) > 1 and all(_VALUE.fullmatch(c.text) for c in others)):
            return None
        is_certain = self._in_list or (self.element.type == "ID" and self._fits(value.text))
        # A table in a gray box may look like a list of codes.
        if not is_certain and (value.shaded or self._style.labels_parts or self._is_under_a_name(value, row)):
            return None
        if value.shaded and not self._in_list and value.left < self.start.name_left + _NEAR:
            return None
        usage = usage_of(others.pop().text) if len(others) > 1 and is_usage(others[-1].text) else None
        name = re.sub(rf"^(?:{DASH}|=) ", "", " ".join(cell.text for cell in others))
        return _Listed(Code(value.text, name, row.at, usage=usage), value.left, others[0].left)

    def _in_one_cell(self, row: Row) -> _Listed | None:
        """A code with no name, or one that is as wide as its column, or a scan that lost the gap."""
        if row.shaded or row.columns == "tabbed" or self._is_under_a_name(row.cells[0], row):
            return None
        under_a_code = any(abs(listed.left - row.left) < _NEAR for listed in self._listed[-1:])
        if row.measured:
            indented = self.start.name_left + _NEAR < row.left < self.start.name_left + 30
            if not (self._in_list or (not self._style.labels_parts and (under_a_code or indented))):
                return None
        if row.continues and not (under_a_code and self._open is not self._rows and not self._open):
            return None
        if _VALUE.fullmatch(row.text) and self._fits(row.text) and (row.measured or not row.text.isalpha()):
            return _Listed(Code(row.text, "", row.at), row.left, None)
        found = _VALUE_AND_NAME.fullmatch(row.text)
        is_list = self.element.type == "ID" or self._in_list or (under_a_code and row.measured)
        if found and is_list and self._fits(found[1]):
            return _Listed(Code(found[1], found[2], row.at), row.left, None)
        return None

    def _is_under_a_name(self, cell: Cell, row: Row) -> bool:
        last = next((listed for listed in reversed(self._listed[-9:]) if listed.name_left), None)
        if not last or not last.name_left or (row.page != 0 and row.at != last.code.at and row.depth is None):
            return False
        return cell.left > last.name_left - _NEAR and (row.measured or len(row.cells) == 1)

    def _fits(self, value: str) -> bool:
        least, most = sorted((self.element.min or 1, self.element.max or 3))
        return least <= len(value) <= most

    def finish(self) -> str:
        """Fills the element in, and returns a warning if its codes could not all be read."""
        element = self.element
        self._describe(element, self._rows, first_is_definition=self._style.prints_definitions)
        for listed in self._listed:
            rows = self._after_name(listed)
            self._describe(listed.code, rows, first_is_definition=self._style.shades_notes)
            element.codes.append(listed.code)
        values = [code.value for code in element.codes]
        if self.start.row.columns == "scanned":
            self._damaged |= len(set(values)) < len(values) or not all(map(self._fits, values))
        # Free text whose "codes" do not fit it has a table of something else under it.
        misfits = element.type != "ID" and not self._in_list and not all(map(self._fits, values))
        miscounted = self._promised is not None and self._promised != len(values)
        any_code = any(_ANY_CODE.search(note.text) for note in element.notes)
        element.partial_codes = (self._damaged and bool(values)) or misfits or miscounted or any_code
        if miscounted:
            return f"is said to have {self._promised} codes, but {len(values)} were read"
        return "has a list of codes that could not be read for certain" if element.partial_codes > any_code else ""

    def _after_name(self, listed: _Listed) -> list[Row]:
        rows, code = listed.rows, listed.code
        while rows and not rows[0].shaded and self._goes_on(code.name, rows[0]):
            code.name, rows = join(code.name, rows[0].text), rows[1:]
        return rows

    def _goes_on(self, name: str, row: Row) -> bool:
        if not name:
            return True
        if not row.continues and not (row.page and self._style.labels_parts and not LABEL.match(row.text)):
            return False
        # X12's definition of a code may follow a name that happens to fill its line.
        return self._style.labels_parts or row.text[0].islower() or is_title(row.text) or not is_title(name)

    def _describe(self, owner: Element | Code, rows: list[Row], *, first_is_definition: bool) -> None:
        rows = unwrapped([replace(row, continues=False) for row in rows[:1]] + rows[1:])
        if self._style.labels_parts:
            # Under a code, publishers write their own notes after "Description:".
            if rows and isinstance(owner, Element) and (label := _DESCRIPTION.match(rows[0].text)):
                owner.definition, rows = rows[0].text[label.end() :], rows[1:]
            rows = [rest for row in rows for rest in _without_description(row)]
        elif rows and first_is_definition and not rows[0].shaded and not owner.definition:
            owner.definition, rows = rows[0].text, rows[1:]
        owner.notes += labelled(rows)


def _without_description(row: Row) -> list[Row]:
    label = _DESCRIPTION.match(row.text)
    return after_label(row, label.end()) if label else [row]
