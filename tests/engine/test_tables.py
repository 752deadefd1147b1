from datetime import date

import pytest

import graybox
from tests.support import IOU, MOVE_IN, ROOT, changed, findings, judge, texas, transaction, unchecked

GUIDE = """
    table accounts "the accounts"
      column account "account number"
      column name "billing name"
      column closed "closing date", a date
      column open "open mark"
        code YES "yes"
        code NO "no"

    segment BGN
      BGN03

    loop LIN
      LIN01
      segment REF*12
        REF02
          rule known: is found in accounts
          rule open: the open of REF02 in accounts is YES
          rule in-time: BGN03 is before the closed of REF02 in accounts
        REF03
          rule named: the first 4 characters of REF03 is the same as
              the first 4 characters of the name of REF02 in accounts
"""
ROW = {"name": "Halvorsen Bakery", "closed": date(2027, 1, 1), "open": True}


def judged(accounts, account="A7", name="HALV"):
    tables = {} if accounts is None else {"accounts": accounts}
    return judge(GUIDE, f"BGN*13*R1*20260302~LIN*1*SH*EL~REF*12*{account}*{name}", tables=tables)


def broken(*arguments, **options):
    return [finding.rule for finding in findings(judged(*arguments, **options))]


class Database:
    def __init__(self):
        self.asked = []

    def rows(self, key):
        self.asked.append(key)
        return [ROW] if key == "A7" else []


@pytest.mark.parametrize("accounts", [{"a7": ROW}, [{"account": " A7 ", **ROW}], Database()])
def test_a_table_may_be_a_mapping_rows_or_a_database(accounts):
    assert (broken(accounts), unchecked(judged(accounts))) == ([], [])
    assert broken(accounts, account="B8") == ["known"]
    assert broken(accounts, name="HOLV") == ["named"]


def test_a_database_is_asked_once_for_a_key():
    judged(database := Database())
    assert database.asked == ["A7"]


def test_columns_are_compared_as_codes_and_dates():
    assert broken({"A7": ROW | {"open": "n"}}) == ["open"]
    assert broken({"A7": ROW | {"closed": "2026-03-02"}}) == ["in-time"]


def test_a_missing_table_leaves_its_rules_unchecked_and_an_empty_one_has_no_rows():
    assert set(unchecked(judged(None))) == {(rule, "table:accounts") for rule in ("known", "open", "in-time", "named")}
    assert (broken([]), unchecked(judged([]))) == (["known"], [])


def test_an_empty_cell_leaves_only_its_rule_unchecked():
    assert unchecked(judged({"A7": ROW | {"name": ""}})) == [("named", "table:accounts.name")]


def test_a_finding_does_not_give_away_a_cell():
    assert "HALV" not in str(judged({"A7": ROW}, name="HOLV").to_dict()).upper()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_csv_file_is_read_as_people_save_it(tmp_path, encoding):
    (path := tmp_path / "accounts.csv").write_text("Account Number;Billing name\r\n\r\nA7;Halvörsen\r\n", encoding)
    assert broken(path) == []


@pytest.mark.parametrize(
    ("accounts", "error"),
    [
        ({"A7": ROW | {"closed": "2.1.27"}}, 'Row 1 has "2.1.27" under closed. Write a date as YYYY-MM-DD'),
        ({"A7": ROW | {"open": "perhaps"}}, "Write YES or NO"),
        ([ROW], "Row 1 has no account"),
        ("accounts.csv", "Give a Path"),
    ],
)
def test_a_table_that_cannot_be_used_says_why(accounts, error):
    with pytest.raises(graybox.GrayboxError, match=error):
        judged(accounts)


def test_an_undeclared_table_is_a_wrong_call():
    with pytest.raises(graybox.GrayboxError, match=r'no table "premise"\. It has premises'):
        texas(transaction(), tables={"premise": []})


def test_texas_holds_the_service_zip_against_the_premise():
    tables = {"premises": ROOT / "examples/tables/texas-premises.csv"}
    assert graybox.validate(transaction(MOVE_IN), "texas", IOU, tables=tables).valid
    (finding,) = findings(texas(transaction(changed("N4***", "N4***78702")), tables=tables))
    assert finding.rule == "service-zip-matches-premise"
