"""Reference and partner tables as US spreadsheets save them, in CSV and XLSX."""

import zipfile
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import graybox
from graybox.cli import main
from tests.engine.test_tables import broken, judged
from tests.support import IOU, ROOT, TEXAS, enveloped, findings, transaction, unchecked

ACCOUNT, ESI_ID = "0042871930", "10443720004418265"
HEADER = ["account", "name", "closed", "open"]


def as_csv(path, rows):
    path.with_suffix(".csv").write_text("".join(",".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows))
    return path.with_suffix(".csv")


def as_xlsx(path, rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table"


@pytest.fixture(params=[as_csv, as_xlsx])
def saved(request, path):
    return lambda *rows: request.param(path, rows)


@pytest.mark.parametrize(
    "spelling",
    [
        "3/{}/2026",
        "03/0{}/2026",
        "3/{}/26",
        "3-{}-2026",
        "{}-Mar-26",
        "March {}, 2026",
        "2026/3/{}",
        "2026030{}",
        "3/{}/2026 0:00",
        "3/{}/2026 12:00:00 AM",
        "2026-03-0{} 00:00:00.000",
        "2026-03-0{}T00:00:00-05:00",
    ],
)
def test_a_date_is_read_month_first_and_may_have_a_time_of_midnight(path, spelling, caplog):
    accounts = as_csv(path, [HEADER, *([f"A{day}", "Halvorsen", spelling.format(day), "Y"] for day in (2, 3))])
    assert (broken(accounts, "A2"), broken(accounts, "A3"), caplog.messages) == (["in-time"], [], [])


def test_a_date_cell_draws_no_warning(path, caplog):
    rows = [HEADER, ["A2", "Halvorsen", date(2026, 3, 2), True], ["A3", "Halvorsen", datetime(2026, 3, 3), True]]
    accounts = as_xlsx(path, rows)
    assert (broken(accounts, "A2"), broken(accounts, "A3"), caplog.messages) == (["in-time"], [], [])


@pytest.mark.parametrize(
    ("cell", "advice"),
    [
        ("31/12/2026", "month comes first"),
        ("2/30/2026", "Write a date as"),
        ("2-Jan", "Write a date as"),
        ("12/31/99", "century"),
        ("3/2/2026 12:00", "leave out the time"),
        (datetime(2026, 3, 2, 8, 30), "leave out the time"),
        (46083, "Format the column as Date"),
    ],
)
def test_a_date_that_would_be_a_guess_is_refused(saved, cell, advice):
    with pytest.raises(graybox.GrayboxError, match=f"Row 2 has .* under closed.*{advice}"):
        judged(saved(HEADER, ["A7", "Halvorsen", cell, "Y"]))


def test_a_workbook_that_libreoffice_saved_reads_as_it_looks(caplog):
    """It has a title, accounts under a format of ten zeros, date cells, formulas and a row of totals."""
    accounts = Path(__file__).with_name("accounts-saved-by-libreoffice.xlsx")
    assert (broken(accounts, ACCOUNT), broken(accounts, "0042871947", "MILL")) == ([], ["in-time"])
    assert {message.partition(": ")[2] for message in caplog.messages} == {
        'Row 6, "TOTAL", is taken for a total or a footer, and left out.'
    }


@pytest.mark.parametrize(
    ("sent", "stored", "hint"),
    [(ACCOUNT, 42871930, "without its leading zeros"), (ESI_ID, "10443720004418200", "zeros after its 15th digit")],
)
def test_a_key_that_is_there_only_as_a_spreadsheet_changes_it_is_pointed_out(saved, sent, stored, hint, caplog):
    report = judged(saved(["account"], [stored]), sent)
    assert [finding.rule for finding in findings(report)] == ["known"]
    assert f'"{sent}" is in the table only' in caplog.messages[-1]
    assert hint in caplog.messages[-1]
    assert "spreadsheet" not in str(report.to_dict())


def test_a_float_among_rows_given_in_python_is_pointed_out_once(caplog):
    graybox.validate(transaction() * 3, TEXAS, IOU, tables={"participants": [614882307.0]})
    assert ['with ".0" added' in message for message in caplog.messages] == [True]


def test_an_account_that_is_simply_unknown_draws_no_warning(saved, caplog):
    assert (broken(saved(["account"], ["42871931"]), ACCOUNT), caplog.messages) == (["known"], [])


@pytest.mark.parametrize("key", ["42871930.0", "42871930.00", "42,871,930", "1.04437E+16"])
def test_a_key_that_has_become_an_amount_is_refused(saved, key):
    with pytest.raises(graybox.GrayboxError, match=r"Row 2, account: .* a spreadsheet has"):
        judged(saved(["account"], [key]))


def test_a_key_that_holds_a_line_break_draws_a_warning(saved, caplog):
    assert broken(saved(["account"], ["A7\nclosed"])) == ["known"]
    assert "Row 2, account" in caplog.text


def test_a_key_such_as_a_tariff_may_have_a_decimal_point(saved, caplog):
    assert (broken(saved(["account"], ["2.0"]), "2.0"), caplog.messages) == ([], [])


@pytest.mark.parametrize(
    ("heading", "column"),
    [("Customer Name", "name"), ("CustName", "name"), ("Closing dt", "closed"), ("Opened?", "open")],
)
def test_an_ignored_heading_is_named_with_the_column_that_it_may_mean(saved, heading, column, caplog):
    assert unchecked(judged(saved(["account", heading], ["A7", "1"])))
    assert f'"{heading}" is ignored. If it means the column {column}, head it' in caplog.text


def test_an_ignored_heading_that_is_like_no_column_is_named_with_those_that_are_missing(saved, caplog):
    judged(saved(["account", "closed", "open", "Who"], ["A7", "", "Y", "Halvorsen"]))
    assert 'The heading "Who" is ignored, and no column is headed "name".' in caplog.text


def test_an_ignored_name_in_rows_given_in_python_is_pointed_out_too(caplog):
    judged({"A7": {"Name": "Halvorsen"}})
    assert '"Name" is ignored. If it means the column name' in caplog.text


def test_other_headings_beside_a_whole_table_draw_no_warning(saved, caplog):
    judged(saved([*HEADER, "Nickname"], ["A7", "Halvorsen", "", "Y", "Hal"]))
    assert caplog.messages == []


def test_a_missing_key_column_is_refused_with_the_heading_that_may_mean_it(saved):
    with pytest.raises(graybox.GrayboxError, match='If "Acct No" is the account, head it "account"'):
        judged(saved(["Acct No", "name"], ["A7", "Halvorsen"]))


def test_rows_of_one_key_that_disagree_draw_one_warning(saved, caplog):
    rows = [[key, "Halvorsen", "", mark] for key in ("A7", "B8") for mark in ("no", "yes")]
    judged(saved(HEADER, *rows, *[["C9", "Halvorsen", "", "Y"]] * 2))
    [warning] = caplog.messages
    assert '"A7" disagree: its open is "NO" in one and "YES" in another. So do those of 1 more key.' in warning


def test_two_zip_codes_for_one_premise_disagree_but_two_suppliers_for_one_rate_do_not(saved, caplog):
    graybox.validate("", "virginia", tables={"rates": saved(["rate", "supplier"], ["TW12", "A1"], ["TW12", "B2"])})
    assert caplog.messages == []
    graybox.validate("", TEXAS, tables={"premises": saved(["esi-id", "zip"], [ESI_ID, "78701"], [ESI_ID, "78702"])})
    assert "disagree: its zip" in caplog.text


@pytest.mark.parametrize(
    "footer", [["TOTAL", 1], ["Grand total"], ["Count: 1"], ["(1 row affected)"], ["*** END OF REPORT ***"]]
)
def test_a_footer_is_left_out_with_a_warning(saved, footer, caplog):
    assert broken(saved(HEADER, ["A7", "Halvorsen"], footer), footer[0].strip("* ")[:30]) == ["known"]
    assert "is taken for a total or a footer, and left out" in caplog.messages[0]


@pytest.mark.parametrize("row", [["TOTAL"], ["Printed by billing"]])
def test_what_could_be_a_footer_or_a_key_is_kept_with_a_warning(saved, row, caplog):
    assert broken(saved(HEADER, ["A7", "Halvorsen"], row), row[0]) == []
    assert "If it is a footer, delete the row" in caplog.messages[0]


@pytest.mark.parametrize(
    ("number", "number_format", "shown"),
    [
        (1234567, "###-0000", "123-4567"),
        (5550142, "[<=9999999]###-####;(###) ###-####", "555-0142"),
        (5125550142, "[<=9999999]###-####;(###) ###-####", "(512) 555-0142"),
        (33011234, "[<=99999]00000;00000-0000", "03301-1234"),
        (42, "###-0000", "-0042"),
    ],
)
def test_a_key_with_marks_from_its_format_reads_as_shown_with_a_warning(path, number, number_format, shown, caplog):
    assert broken(as_xlsx(path, [["account"], [number]], {"A2": number_format}), shown) == []
    assert f'Row 2, account: "{shown}"' in caplog.text


def with_saved_zero(path, calculation):
    """As a program that writes formulas without calculating them saves one."""
    workbook = as_xlsx(path, [["account"], ["=6*7"]])
    with zipfile.ZipFile(workbook) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(workbook, "w") as archive:
        for name, xml in parts.items():
            xml = xml.replace(b"<v />", b"<v>0</v>").replace(b"<v></v>", b"<v>0</v>")
            archive.writestr(name, xml.replace(b'fullCalcOnLoad="1"', calculation))
    return workbook


def test_a_formula_that_was_never_calculated_is_not_read_as_zero(path):
    with pytest.raises(graybox.GrayboxError, match=r'"=6\*7" is a formula with no saved result\. Recalculate'):
        judged(with_saved_zero(path, b'fullCalcOnLoad="1"'))


def test_a_formula_saved_as_zero_by_a_spreadsheet_draws_a_warning(path, caplog):
    assert broken(with_saved_zero(path, b""), "0") == []
    assert "may never have been calculated" in caplog.text


def test_the_shell_takes_workbooks(path, caplog):
    premises = as_xlsx(path.with_name("premises"), [["ESI ID", "Zip Code"], [ESI_ID, 78799]])
    partners = as_xlsx(path, [["where", "value", "guide"], ["REF*Q5.REF03", "1044*", TEXAS]])
    options = ["--partners", str(partners), "--table", f"premises={premises}"]
    result = CliRunner().invoke(main, ["validate", str(ROOT / "examples/texas-valid.x12"), *options])
    assert result.exit_code == 0
    assert 'premises.xlsx: The heading "Zip Code" is ignored. If it means the column zip' in caplog.text


def routed(partners, data=None):
    return graybox.validate(data or enveloped(), partners=partners).transactions[0].guide


@pytest.mark.parametrize(
    ("where", "value"), [("ISA06", "614882307"), ("isa08", "1835*"), ("ISA15", "t"), ("GS02", 614882307)]
)
def test_a_partner_is_found_by_an_element_of_the_envelope(saved, where, value):
    partners = saved(["where", "value", "guide"], [where, value, TEXAS])
    assert (routed(partners), routed(partners, transaction())) == (TEXAS, None)


@pytest.mark.parametrize(
    ("where", "value", "reason"),
    [
        ("RFE02", "1", 'no segment RFE. Did you mean "REF"'),
        ("ISA17", "1", "ISA01 to ISA16"),
        ("N100", "1", "N101 to N106"),
        ("IEA02", "1", "before its IEA is read"),
        ("N1*UTILITY.N104", "1", 'N101 cannot be "UTILITY"'),
        ("sender", "*307", "can only come last"),
        ("sender", "614882307.0", "changed into a number"),
    ],
)
def test_a_partner_row_that_can_never_match_is_refused(path, where, value, reason):
    with pytest.raises(graybox.GrayboxError, match=f"(?i)row 2.*{reason}"):
        routed(as_csv(path, [["where", "value", "guide"], [where, value, TEXAS]]))


def test_a_partner_whose_id_has_lost_its_zero_is_pointed_out(saved, caplog):
    partners = saved(["where", "value", "guide", "name"], ["sender", 14882307, TEXAS, "Prairie Light"])
    assert routed(partners, enveloped().replace("614882307", "014882307")) is None
    [warning] = caplog.messages
    assert "Prairie Light has a transaction's value only without its leading zeros" in warning


def test_a_partner_table_warns_of_an_ignored_heading_and_of_a_row_that_is_never_used(saved, caplog):
    rows = [["sender", "614882307", guide, "territory=iou"] for guide in (TEXAS, "virginia")]
    assert routed(saved(["where", "value", "guide", "Contxt"], *rows)) == TEXAS
    assert "If it means the column context" in caplog.messages[0]
    assert "row 3 is never used, since row 2 has the same value" in caplog.messages[1]
