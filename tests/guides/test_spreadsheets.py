"""Workbooks are read as they look, and what we export is safe to open and reads back the same."""

import csv
import io
import zipfile
from contextlib import suppress
from datetime import date

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graybox.tables.sheets import SheetColumn, SheetError, read_sheet
from graybox_guides.spreadsheets import write_csv, write_xlsx

COLUMNS = (SheetColumn("code"), SheetColumn("name", required=False))
TABLE = [["Code", "Name"], ["007", "Café"]]
SHEET = "xl/worksheets/sheet1.xml"
RISKY = [
    "=1+1",
    '="007"',
    "+1",
    "-1",
    "@SUM(A1)",
    "'007",
    "'",
    "007",
    "1.2E+16",
    "#N/A",
    "Total",
    "1-2",
    "_x0041_",
    'a;"b",\nc',
]
WRITERS = [lambda rows: "".join(write_csv(rows)).encode(), lambda rows: write_xlsx({"Codes": rows})]


def read(data):
    sheet = read_sheet(io.BytesIO(data), COLUMNS)
    return [list(row.cells.values()) for row in sheet], sheet.warnings


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def edited(data, part, edit, **added):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if name == part else old.read(name))
        for name, content in added.items():
            new.writestr(name, content)
    return output.getvalue()


def with_cell(xml):
    return edited(workbook(A=[["Code"]]), SHEET, lambda old: old.replace(b"</row>", b"</row><row>%s</row>" % xml))


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (7, "000", "007"),
        (1234, "000", "1234"),
        (33011234, r"00000\-0000", "03301-1234"),
        (7, '"R"00', "R07"),
        (7.0, "General", "7"),
        (0.1 + 0.2, "General", "0.3"),
        (1.5, "0.00", "1.50"),
        (1.234, "0.00", "1.234"),
        (1234, "#,##0", "1234"),
        (123456789012345, "General", "123456789012345"),
        (True, "General", "TRUE"),
    ],
)
def test_a_number_reads_as_it_is_shown_but_is_never_rounded(value, number_format, text):
    data = workbook(lambda book: setattr(book["A"]["A2"], "number_format", number_format), A=[["Code"], [value]])
    assert read(data) == ([[text]], [])


def test_a_date_is_read_in_iso_form_with_a_warning():
    rows, [warning] = read(workbook(A=[["Code"], [date(2024, 1, 2)]]))
    assert rows == [["2024-01-02"]]
    assert "stored as a date" in warning


@pytest.mark.parametrize(
    ("value", "advice"), [("=A1", "no saved result"), (10443720001234567, "are lost"), ("#REF!", "formula's error")]
)
def test_a_lost_value_is_refused_only_in_a_wanted_column(value, advice):
    with pytest.raises(SheetError, match=f"Row 3, code.*{advice}"):
        read(workbook(A=[["Code"], [], [value]]))
    assert read(workbook(A=[["Code", "Other"], ["A", value]])) == ([["A"]], [])


def test_a_formula_gives_its_saved_result():
    assert read(with_cell(b'<c t="str"><f>TEXT(7,"000")</f><v>007</v></c>'))[0] == [["007"]]


def test_shared_text_in_styled_runs_is_joined():
    relation = b'<Relationship Id="s" Type="x/sharedStrings" Target="/strings"/></Relationships>'
    data = edited(
        with_cell(b'<c t="s"><v>1</v></c>'),
        "xl/_rels/workbook.xml.rels",
        lambda old: old.replace(b"</Relationships>", relation),
        strings="<sst><si><t>é</t></si><si><r><t>GS</t></r><r><t>1_x000D_</t></r><rPh><t>x</t></rPh></si></sst>",
    )
    assert read(data)[0] == [["GS1"]]


def test_the_one_visible_sheet_with_the_header_is_read():
    data = workbook(
        lambda book: setattr(book["Old"], "sheet_state", "hidden"), Notes=[["Read me"]], Old=TABLE, New=TABLE, Blank=[]
    )
    assert read(data) == (TABLE[1:], ['Only the sheet "New" is read, not "Notes" or "Old".'])


def test_hidden_rows_are_read_with_a_warning():
    rows, [warning] = read(workbook(lambda book: setattr(book["A"].row_dimensions[2], "hidden", True), A=TABLE))
    assert rows == TABLE[1:]
    assert "Row 2 is hidden" in warning


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda: workbook(A=TABLE, B=TABLE), '"A" and "B" could each be the table'),
        (lambda: workbook(A=[["x"]], B=[["y"]]), "None of the sheets"),
        (lambda: workbook(lambda book: setattr(book["B"], "sheet_state", "hidden"), A=[], B=TABLE), "unhide"),
        (lambda: workbook(A=[]), "empty"),
        (lambda: workbook(A=TABLE)[:-100], "damaged"),
        (lambda: edited(workbook(A=TABLE), "_rels/.rels", lambda _: b"<a/>"), "not an XLSX workbook"),
        (lambda: edited(workbook(A=TABLE), SHEET, lambda old: old + b" " * 20_000_000), "unpacks to more than"),
        (lambda: edited(workbook(A=TABLE), SHEET, lambda _: b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "damaged"),
        (lambda: with_cell(b"<c><v>%s</v></c>" % (b"1" * 3_000_000)), "too large"),
    ],
)
def test_an_ambiguous_or_unsafe_workbook_is_refused(make, advice):
    with pytest.raises(SheetError, match=advice):
        read(make())


def test_an_exported_csv_has_a_byte_order_mark_and_no_formula():
    text = "".join(write_csv([[*RISKY, "\t=1", " =1", "\0=1"]]))
    [cells] = csv.reader(io.StringIO(text[1:]))
    assert text[0] == "\ufeff"
    assert not [cell for cell in cells if cell.lstrip()[0] in "=+-@0"]


def test_an_exported_workbook_is_all_text_under_a_bold_frozen_header():
    data = write_xlsx({"REF*7G: [codes]": [["Code"], *([text] for text in RISKY), ["a\0b"]], "ref/7G codes": []})
    book = openpyxl.load_workbook(io.BytesIO(data))
    sheet = book.worksheets[0]
    assert book.sheetnames == ["REF 7G codes", "ref 7G codes 2"]
    assert {(cell.data_type, cell.number_format, cell.alignment.wrap_text) for cell in sheet["A"]} == {("s", "@", True)}
    assert (sheet.freeze_panes, sheet["A1"].font.bold, sheet["A"][-1].value) == ("A2", True, "a b")


@pytest.mark.parametrize("write", WRITERS)
@given(st.lists(st.text("ae01 '\"=+-.,;|\t\né#").map(str.strip).filter(bool), max_size=6))
def test_an_export_reads_back_the_same(write, texts):
    rows = [[text, text] for text in RISKY + texts]
    assert read(write([TABLE[0], *rows]))[0] == rows


SAMPLE = workbook(A=[*TABLE, [7, date(2024, 1, 2)]])


@settings(max_examples=400)
@given(
    st.sampled_from([None, SHEET, "xl/workbook.xml", "xl/styles.xml", "xl/_rels/workbook.xml.rels"]),
    st.integers(0, len(SAMPLE)),
    st.binary(max_size=6) | st.text("0123456789-eAs", max_size=3).map(str.encode),
)
def test_no_damage_raises_anything_but_a_sheet_error(part, place, noise):
    def damage(data):
        at = place % len(data)
        return data[:at] + noise + data[at + len(noise) :]

    with suppress(SheetError):
        read(edited(SAMPLE, part, damage) if part else damage(SAMPLE))


@pytest.mark.parametrize("kind", [b"n", b"s", b"d", b"b", b"e", b"str", b"inlineStr"])
@pytest.mark.parametrize("stored", [b"nan", b"inf", b"1e999", b"-1", b"99", b"x", b"PT5H", b"2024-13-01"])
def test_no_stored_value_raises_anything_but_a_sheet_error(kind, stored):
    with suppress(SheetError):
        read(with_cell(b'<c t="%s"><v>%s</v></c>' % (kind, stored)))
