"""A spreadsheet replaces a code list without losing what only the guide can say."""

import io
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graybox.language import statements as s
from graybox.language.formatter import format_statement
from graybox.language.parser import parse
from graybox.tables.sheets import SheetError
from graybox_guides.authoring.code_import import code_rows, read_codes
from graybox_guides.spreadsheets import write_csv, write_xlsx

PRESENT = parse("""
code 008 "Account  not active"
code A13 "Other", requires REF03
  note "Explain why."
code US, USA, 840 "United States"
code 20 to 29 "Priority"
code X
""").statements
INACTIVE, OTHER, COUNTRY, PRIORITY, BARE = PRESENT


def read(text, present=PRESENT):
    return read_codes(io.BytesIO(text.encode()), present)


def test_the_preview_tells_added_changed_and_removed_apart():
    result = read("Code,Description\nA13,Something else\nUSA,United States\n20,Priority\nNEW,Fresh\n")
    [new] = parse('code NEW "Fresh"').statements
    reworded = replace(OTHER, title="Something else")
    assert result.codes == [reworded, COUNTRY, PRIORITY, new]
    assert (result.added, result.changed, result.removed) == ([new], [(OTHER, reworded)], [INACTIVE, BARE])


@pytest.mark.parametrize("header", ["Value,Title\n", "ID,Name\n", "Tariff code,Meaning\n", "Our rates\n\n", ""])
def test_the_columns_are_found_under_many_headers_or_none(header):
    assert read(header + "RS,Homes\nGS,Shops\n", []).codes == [*parse('code RS "Homes"\ncode GS "Shops"').statements]


def test_a_file_without_descriptions_keeps_them():
    result = read("Code,Remark\nA13,Hello\n")
    assert result.codes == [OTHER]
    assert '"Remark"' in result.warnings[0]


def test_a_code_that_lost_its_zeros_is_recognised():
    result = read("Code\n8\n")
    assert result.codes == [INACTIVE]
    assert '"8" looks like the list\'s "008"' in result.warnings[0]


def test_a_file_with_both_8_and_008_means_two_codes():
    assert len(read("Code\n8\n008\n").codes) == 2


def test_a_short_code_that_could_be_either_of_two_is_refused():
    with pytest.raises(SheetError, match='"08" or "008"'):
        read("Code\n8\n", parse("code 08\ncode 008").statements)


def test_a_member_of_a_range_keeps_the_range():
    result = read("Code\n25\n")
    assert result.codes == [PRIORITY]
    assert "20 to 29" in result.warnings[0]


def test_an_exact_repeat_is_a_warning():
    result = read("Code,Name\nA,One\nA,One\n")
    assert (len(result.codes), result.warnings) == (1, ['Rows 2 and 3 both give the code "A". It is listed once.'])


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Code,Name\n", "no codes"),
        ("Code,Name\nA,One\nA,Two\n", "Rows 2 and 3.*two descriptions"),
        ("Code,Name\nUS,One\nUSA,Two\n", "two descriptions"),
        ("Code,Name\n,One\n", "Row 2 has no code"),
        ('Code\n"A\nB"\n', "line break"),
        ("Code\n" + "A" * 81, "too long"),
        ("Code,Range ends at\n9,10\n", "not a range"),
        ("Code,Other spellings\nA,B\nB,\n", "both spell"),
        pytest.param("Code,Name\nA," + "a" * 1001, "at most 1,000", id="long description"),
        pytest.param("Code\n" + "\n".join(map(str, range(20_001))), "at most 20,000", id="many codes"),
    ],
)
def test_a_file_that_cannot_be_taken_whole_is_refused(text, advice):
    with pytest.raises(SheetError, match=advice):
        read(text)


@pytest.mark.parametrize(
    "write", [lambda rows: "".join(write_csv(rows)).encode(), lambda rows: write_xlsx({"A": rows})]
)
def test_export_then_import_changes_nothing_and_carries_ranges_and_spellings(write):
    file = io.BytesIO(write(code_rows(PRESENT)))
    result = read_codes(file, PRESENT)
    assert (result.codes, result.added, result.changed, result.removed, result.warnings) == ([*PRESENT], [], [], [], [])
    assert read_codes(file, []).codes[2:] == [COUNTRY, PRIORITY, BARE]


TEXTS = (
    st.text(max_size=8)
    | st.text("aA0 \"“”'’#*~,.-/\\\n\u2028\x1b\xa0", max_size=8)
    | st.sampled_from(["to", "requires"])
)


@settings(max_examples=500)
@given(TEXTS, TEXTS)
def test_whatever_is_accepted_can_be_written_into_a_guide(value, description):
    with suppress(SheetError):
        [code] = read("".join(write_csv([["Code", "Description"], [value, description]])), []).codes
        [line] = format_statement(code)
        assert line.translate({0x200C: None, 0x200D: None}).isprintable()
        [parsed] = parse(line).statements
        assert isinstance(parsed, s.Code)
        assert parsed == code
