"""A reference table that a partner's row names judges only that partner's transactions."""

import pytest

import graybox
from tests.enrollments import BLUE_RIDGE, COAST, VALLEY, enrollment
from tests.support import enveloped


def standing(result):
    if any(entry.needs == "table:accounts" for entry in result.unchecked):
        return "unchecked"
    return "A76" if any(finding.reject_code == "A76" for finding in result.findings) else "known"


def partner_table(folder, blue_ridge="accounts = blue ridge.csv"):
    (folder / "blue ridge.csv").write_text("account\n1001\n")
    (folder / "valley.csv").write_text("account\n2002\n")
    (path := folder / "partners.csv").write_text(
        "where,value,guide,context,tables,name\n"
        f"N1*8S.N104,{BLUE_RIDGE},virginia,utility=dvp,{blue_ridge},Blue Ridge\n"
        f"N1*8S.N104,{VALLEY},virginia,utility=dvp,accounts=valley.csv,Valley\n"
        f"N1*8S.N104,{COAST},virginia,utility=dvp,,Coast\n"
    )
    return path


def test_each_utilitys_customers_are_looked_up_in_its_own_accounts(tmp_path):
    sent = [("1001", BLUE_RIDGE), ("2002", VALLEY), ("3003", COAST), ("1001", VALLEY)]
    times = 40  # enough for the fast path to take over
    data = enveloped(*(enrollment(*each) for each in sent * times))
    report = graybox.validate(data, partners=partner_table(tmp_path))
    assert [*map(standing, report.transactions)] == ["known", "known", "unchecked", "A76"] * times


def test_the_calls_own_table_serves_the_partners_that_have_none(tmp_path):
    data = enveloped(enrollment("3003", COAST), enrollment("3003", VALLEY))
    report = graybox.validate(data, partners=partner_table(tmp_path), tables={"accounts": ["3003"]})
    assert [*map(standing, report.transactions)] == ["known", "A76"]


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        ("valley.csv", "as NAME=FILE"),
        ("accounts=valley.csv rates=valley.csv", "a semicolon between two"),
        ("accounts=valley.csv; accounts=other.csv", "names a table twice"),
        ("acounts=valley.csv", 'declares no table "acounts"'),
        ("accounts=lost.csv", "Cannot read .*lost.csv"),
    ],
)
def test_a_wrong_table_is_refused_with_its_row(tmp_path, tables, error):
    with pytest.raises(graybox.GrayboxError, match=f"at Blue Ridge.*{error}"):
        graybox.validate("", partners=partner_table(tmp_path, tables))
