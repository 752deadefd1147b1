"""CSV is read as people save it, and refused with advice where reading would be a guess."""

import io
import tracemalloc
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graybox.tables.sheets import Sheet, SheetColumn, SheetError, open_sheet, read_sheet

COLUMNS = (SheetColumn("rate code", ("id",), endings=("code",)), SheetColumn("name", required=False, holds="prose"))
PLAIN = "Rate code,Name\n007,Café rate\nGS1,General\n"
RATES = [("007", "Café rate"), ("GS1", "General")]


def read(data, **options):
    sheet = read_sheet(io.BytesIO(data.encode() if isinstance(data, str) else data), COLUMNS, **options)
    return [tuple(row.cells.values()) for row in sheet], sheet.warnings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_common_way_of_saving_reads_alike(encoding, separator, line_end):
    assert read(PLAIN.replace(",", separator).replace("\n", line_end).encode(encoding)) == (RATES, [])


@pytest.mark.parametrize(
    "text",
    [
        "sep=:\n" + PLAIN.replace(",", ":"),
        "Rates by zip code\nAs of May\n\n" + PLAIN,
        "Rate code\n" + PLAIN,
        PLAIN.replace("é", "e\u0301"),
        f"```csv\n{PLAIN}```",
        ",,,\n,RATE_CODE,,name\n\n,007,,Café rate\n,,,\n,GS1,,General\n",
        'Rate-Code , "Name" \n\xa0007 , "Café\xa0rate" \nGS1\u200b,General',
        'id,name\n="007",Café rate\n"=""GS1""",General\n',
        "id,name\n'007,Café rate\n'GS1,General\n\x1a",
        "Name;Price, net;Rate code\nCafé rate;1,5;007\nGeneral;1.2E+16;GS1\n",
        "ID,Rate code,Name\n1,007,Café rate\n2,GS1,General\n",
    ],
)
def test_untidy_files_read_like_tidy_ones(text):
    assert read(text) == (RATES, [])


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    sheet = read_sheet(io.BytesIO(b'Title\n\nid,name\nA,"two\nlines, ""quoted"""\nB,"Green" rate\nC\n'), COLUMNS)
    assert [(row.number, row.cells["name"]) for row in sheet] == [
        (4, 'two\nlines, "quoted"'),
        (5, '"Green" rate'),
        (6, ""),
    ]


def test_a_sheet_names_the_columns_found_and_is_read_once():
    sheet = Sheet([["ID", "Price"], ["A", "1"]], COLUMNS)
    assert (sheet.columns, sheet.ignored, len(list(sheet))) == (("rate code",), ("Price",), 1)
    with pytest.raises(RuntimeError):
        iter(sheet)


def test_repeated_headers_totals_and_footnotes_are_left_out_with_a_warning():
    rows, warnings = read(PLAIN + PLAIN + "Total,4\n\nPrinted in May\n")
    assert rows == RATES * 2
    assert [warning[:5] for warning in warnings] == ["Row 4", "Row 7", "Row 9"]


def test_warnings_are_bounded():
    assert len(read(PLAIN * 500)[1]) == 21


@pytest.mark.parametrize("values", ["007 8 010", "23219 3301 75201"])
def test_dropped_zeros_are_noticed(values):
    [warning] = read("id\n" + "\n".join(values.split()))[1]
    assert warning.startswith("Row 3")
    assert "leading zeros" in warning


def test_numbers_that_merely_count_up_raise_no_doubt():
    assert read("id\n" + "\n".join(map(str, range(500))))[1] == []


def test_a_bare_table_is_read_only_on_request_and_idaho_is_not_its_header():
    rows, [warning] = read("HI;Hawaii\nID;Idaho\nIL;Illinois\n", header_optional=True)
    assert [code for code, _ in rows] == ["HI", "ID", "IL"]
    assert "no header" in warning
    with pytest.raises(SheetError, match="No header"):
        read("HI;Hawaii\n")


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (" \n,,\n", "empty"),
        ("Tariff,Name\nA,B\n", 'No header names the "rate code" column. Row 1 has "Tariff" and "Name"'),
        ("Tariff,Words\nA,B\n", "No header"),
        ("Zip code,Tariff code\n1,2\n", "could each be the rate code column"),
        ("A;B,C\nD;E,F\n", "comma or by a semicolon"),
        ("id,name\nA,Small, general\n", "Row 2 has more cells"),
        ('id,name\nA,"Open\nB,Next\n', "Row 2 opens a double quote"),
        ('id,name\nA,"Open\nB,"Next"\n', "Row 2 opens a double quote"),
        ("id,name\nA,B\nname,id\nC,D\n", "Row 3 repeats the header in another order"),
        ("id\n1.2E+16\n", "Row 2.*digits are lost"),
        ("id\n#N/A\n", "Row 2.*formula's error"),
        ("id\nCaf\ufffd\n", "damaged character"),
        pytest.param("id\n" + "x" * 200_000, "Line 2 is longer", id="long line"),
        (b"PK\x03\x04\x14\0", "workbook is damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", r"old Excel workbook \(XLS\)"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
    ],
)
def test_an_ambiguous_or_unreadable_file_is_refused_with_the_cause(data, advice):
    with pytest.raises(SheetError, match=advice):
        read(data, header_optional=True)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(SheetError, match=r"absent\.csv"), open_sheet(tmp_path / "absent.csv", COLUMNS):
        pass


def test_memory_does_not_grow_with_the_rows(tmp_path):
    path = tmp_path / "rates.csv"
    path.write_text("id,name\n" + "".join(f"{number:09},{'x' * 100}\n" for number in range(40_000)))
    tracemalloc.start()
    try:
        with open_sheet(path, COLUMNS) as sheet:
            count = sum(1 for _ in sheet)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count == 40_000
    assert peak < path.stat().st_size / 3


PIECES = [*"\",;\t|\n\r='0 ²", "id", "name", "code", "sep=", "1E+16", "\ufeff"]


@settings(max_examples=500)
@given(st.binary() | st.lists(st.sampled_from(PIECES), max_size=40).map("".join), st.booleans())
def test_no_bytes_raise_anything_but_a_sheet_error(data, header_optional):
    with suppress(SheetError):
        read(data, header_optional=header_optional)
