"""Read what stands under an element's row: its definition, its gray boxes, and its codes with theirs."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from graybox.importing.layouts.element_rows import ElementRow
from graybox.importing.layouts.gray_boxes import after_label, labelled
from graybox.importing.layouts.paragraphs import LABEL, join, unwrapped, with_cells
from graybox.importing.layouts.scans import mend
from graybox.importing.layouts.vocabulary import DASH, fits, is_title, is_usage, usage_of
from graybox.importing.printed import Code, Element, Paragraph
from graybox.importing.readers import Cell, Row

_VALUE = re.compile(r"(?!\d+-\d+$|[MN]/[UA]$)[A-Z0-9](?:[A-Z0-9_./-]{0,18}[A-Z0-9])?")
_VALUE_AND_NAME = re.compile(rf"([A-Z0-9]{{1,10}}) (?:(?:{DASH}|=) )?([A-Z0-9(].*)")
_CODE_HEADS = re.compile(r"Code(?: _+)? (?:Name|Description|Definition)(?: _+| Usage)?", re.IGNORECASE)
_CODE_COUNT = re.compile(r"Code ?List Summary(?: ?\(Total Codes: ?\d+, ?Included: ?(\d{1,9})\))?", re.IGNORECASE)
_ANY_CODE = re.compile(r"All (?:valid )?(?:standard|X12) codes are used\.?", re.IGNORECASE)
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
        self.damaged = False

    @property
    def is_empty(self) -> bool:
        return not (self._rows or self._listed or self._in_list)

    def lists_codes_at(self, left: float) -> bool:
        return any(listed.left <= left for listed in self._listed[-1:])

    def take_list_head(self, row: Row) -> bool:
        if count := _CODE_COUNT.match(row.text):
            self._promised = int(count[1]) if count[1] else None
        if count or _CODE_HEADS.fullmatch(row.text):
            self._in_list = True
            return True
        return False

    def take_code(self, row: Row) -> bool:
        if listed := self._code_in(row):
            self._listed.append(listed)
            self._open = listed.rows
        elif row.columns == "scanned" and len(row.cells) > 1:
            # What stands where a code should is too short to be anything else.
            self.damaged |= (
                bool(self._listed) and re.fullmatch(r"\S{1,3}(?: [A-Z0-9.]{1,4})*", row.cells[0].text) is not None
            )
        return listed is not None

    def take_text(self, row: Row) -> None:
        last = self._listed[-1] if self._listed else None
        # A code's own text starts under its name. What starts under the code is about the element again.
        if last and last.name_left and row.measured and not row.continues:
            if row.left < last.left + _NEAR:
                self._open = self._rows
            elif row.left > (last.left + last.name_left) / 2:
                self._open = last.rows
        self._open.append(replace(row, spaced=True) if last and self._open is self._rows else row)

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
        is_certain = fits(value.text, self.element) and (self._in_list or self.element.type == "ID")
        under_a_name = self._is_under_a_name(value, row)
        # A table in a gray box may look like a list of codes.
        if value.shaded and (under_a_name or not (is_certain or self._listed) or not self._in_code_column(value.left)):
            return None
        if not is_certain and (under_a_name or (self._style.labels_parts and not self._in_list)):
            return None
        usage = usage_of(others.pop().text) if len(others) > 1 and is_usage(others[-1].text) else None
        name = re.sub(rf"^(?:{DASH}|=) ", "", " ".join(cell.text for cell in others))
        return _Listed(Code(value.text, name, row.at, usage=usage), value.left, others[0].left)

    def _in_one_cell(self, row: Row) -> _Listed | None:
        """A code with no name, or one that is as wide as its column, or a scan that lost the gap."""
        if row.shaded or row.columns == "tabbed" or self._is_under_a_name(row.cells[0], row):
            return None
        under_a_code = bool(self._listed) and self._in_code_column(row.left)
        if row.measured and not (self._in_list or self._in_code_column(row.left)):
            return None
        if row.continues and not (under_a_code and self._open is not self._rows and not self._open):
            return None
        if (
            _VALUE.fullmatch(row.text)
            and fits(row.text, self.element)
            and (row.measured or self.element.type == "ID" or not row.text.isalpha())
        ):
            return _Listed(Code(row.text, "", row.at), row.left, None)
        found = _VALUE_AND_NAME.fullmatch(row.text)
        # Any word fits free text, so there a code must also stand in its column.
        is_list = self._in_list or (under_a_code and row.measured)
        is_code = found and (self.element.type == "ID" or (is_list and self._fills_column(found[1], row)))
        if found and is_code and fits(found[1], self.element):
            return _Listed(Code(found[1], found[2], row.at), row.left, None)
        return None

    def _fills_column(self, value: str, row: Row) -> bool:
        """Whether the name after this value starts about where the list's other names do."""
        name_left = next((listed.name_left for listed in reversed(self._listed[-9:]) if listed.name_left), None)
        width = (row.cells[0].right - row.left) * (len(value) + 1) / len(row.cells[0].text)
        return not (name_left and row.measured) or row.left + 1.5 * width + 3 * _NEAR > name_left

    def _in_code_column(self, left: float) -> bool:
        """EDISIM sets codes a little to the right of the element's own text."""
        if self._listed:
            return abs(self._listed[-1].left - left) < _NEAR
        return not self._style.labels_parts and self.start.name_left + _NEAR < left < self.start.name_left + 30

    def _is_under_a_name(self, cell: Cell, row: Row) -> bool:
        last = next((listed for listed in reversed(self._listed[-9:]) if listed.name_left), None)
        if not last or not last.name_left or (row.page != 0 and row.at != last.code.at and row.depth is None):
            return False
        return cell.left > last.name_left - _NEAR and (row.measured or len(row.cells) == 1)

    def finish(self, examples: Collection[str]) -> str:
        """Fills the element in, and returns a warning if its codes could not all be read.

        `examples` are the values that the page's examples give the element.
        """
        element = self.element
        self._describe(element, self._rows, first_is_definition=self._style.prints_definitions)
        for listed in self._listed:
            rows = self._after_name(listed)
            self._describe(listed.code, rows, first_is_definition=self._style.shades_notes)
            element.codes.append(listed.code)
        if self.start.row.columns == "scanned":
            torn = any(cell.text[0].islower() for cell in self.start.row.cells[1:])
            torn |= any(len(row.cells) > 1 for row in self._rows[:1])
            self.damaged |= mend(element, examples, torn=torn)
        elif element.type != "ID" and not self._in_list:
            self._keep_misfits_as_notes()
        count = len(element.codes)
        miscounted = self._promised not in (None, count)
        element.partial_codes = self.damaged or miscounted or any(_ANY_CODE.search(n.text) for n in element.notes)
        # SpecBuilder's own way to print an element with no list is not a note of the publisher's.
        element.notes = [note for note in element.notes if count or not _ANY_CODE.fullmatch(note.text)]
        if miscounted:
            return f"is said to have {self._promised} codes, but the list has {count}"
        return "has a list of codes that could not be read for certain" if self.damaged and count else ""

    def _keep_misfits_as_notes(self) -> None:
        """Under free text, what looks like a code but cannot be its value is a table of something else."""
        element = self.element
        for code in element.codes:
            if not fits(code.value, element):
                element.notes.append(Paragraph(f"{code.value}\t{code.name} {code.definition}".strip(), code.at))
                element.notes += code.notes
        element.codes = [code for code in element.codes if fits(code.value, element)]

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
                while rows and _is_rest_of_definition(rows[0]):
                    owner.definition, rows = join(owner.definition, rows[0].text), rows[1:]
            rows = [rest for row in rows for rest in _without_description(row)]
        elif rows and first_is_definition and not rows[0].shaded and not owner.definition:
            owner.definition, rows = rows[0].text, rows[1:]
        owner.notes += labelled(rows)


def _is_rest_of_definition(row: Row) -> bool:
    """A publisher's note has a label, a box or a full stop. X12's definitions are full of capitals, and have none."""
    return bool(row.page) and not (row.shaded or row.spaced or LABEL.match(row.text) or row.text.endswith("."))


def _without_description(row: Row) -> list[Row]:
    label = _DESCRIPTION.match(row.text)
    return after_label(row, label.end()) if label else [row]
