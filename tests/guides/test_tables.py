import io
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.test import Client

from graybox import GrayboxError
from graybox.catalog.choosing import chooser_on
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.jobs.ending import delete_unread_rows
from graybox_guides.jobs.steps import do_next_step
from graybox_guides.spreadsheets import write_xlsx
from graybox_guides.tables import actions, rows
from graybox_guides.tables.declarations import TableName
from graybox_guides.tables.key_tables import tables_for_key
from graybox_guides.tables.models import Row, StoredTable, Upload
from graybox_guides.tables.uploading import load_file
from tests.support import TEXAS, VIRGINIA, enveloped

BACKEND = "django.contrib.auth.backends.ModelBackend"
TABLES = "/admin/tables/storedtable/"
ESI_ID = "10443720004418265"
KNOWN, OTHER, EMPTY = f"ESI ID,zip\n{ESI_ID},78701\n", "ESI ID,zip\n1044000,78701\n", "ESI ID,zip\n"
PREMISES = TableName("texas", "premises")


@pytest.fixture
def root(published, admin_user):
    return admin_user


@pytest.fixture
def table(root):
    return actions.add_table("Premises", PREMISES, by=root)


class Caller(Client):
    def __init__(self, name):
        self.key, secret = ApiKey.objects.create_key(name=name)
        super().__init__(headers={"Authorization": f"Api-Key {secret}"})


@pytest.fixture
def caller(table, root):
    caller = Caller("gateway")
    actions.grant_to(table, [caller.key], by=root)
    return caller


def fill(table, text, by):
    actions.put_into_use(table, load_file(table, io.BytesIO(text.encode()), "premises.csv", by=by), by=by)


def standing(result):
    if any(entry["rule"] == "esi-id-known" for entry in result["unchecked"]):
        return "unchecked"
    return "unknown" if any(finding["rule"] == "esi-id-known" for finding in result["findings"]) else "known"


def verdict(client):
    return standing(client.post(f"/api/v1/validate?guide={TEXAS}", enveloped(), "text/plain").json()["transactions"][0])


def tables_of(caller, guide=TEXAS):
    return tables_for_key(caller.key, chooser_on(PublishedGuides.in_force(), guide))


def age_uploads():
    days = timedelta(days=2)
    Upload.objects.update(created_at=F("created_at") - days, used_until=F("used_until") - days)


def test_a_keeper_previews_a_workbook_and_an_administrator_grants_it(client, staff, root):
    caller = Caller("gateway")
    client.force_login(staff("kim", "Table keeper"), BACKEND)
    page = client.post(f"{TABLES}add/", {"label": "Premises", "fills": "texas/premises"})["Location"]
    assert "already a table" in client.post(f"{TABLES}add/", {"label": "Premises", "fills": "texas/premises"}).text
    book = write_xlsx({"Sheet": [["Service zip code", "ESI ID", "<b>Owner"], ["<i>78701", ESI_ID, "Se"]]})
    preview = client.post(page, {"file": SimpleUploadedFile("p.xlsx", book)})["Location"]
    shown = client.get(preview).text
    assert all(text in shown for text in (ESI_ID, "&lt;I&gt;78701", "&lt;b&gt;Owner", "no column &quot;permit"))
    grant = {"grant": "", "keys": [caller.key.pk]}
    assert client.post(page, grant).status_code == 403
    client.force_login(root, BACKEND)
    client.post(page, grant)
    assert verdict(caller) == "unchecked"
    client.post(preview)
    assert verdict(caller) == "known"
    assert "used or discarded" in client.post(preview, follow=True).text
    assert "gateway" in client.get(TABLES).text
    again = client.post(page, {"file": SimpleUploadedFile("p.csv", f"{OTHER}77,78702".encode())}, follow=True)
    assert "2 to add, 1 to remove" in again.text
    client.post(page, {"delete": ""})
    assert verdict(caller) == "unchecked"
    age_uploads()
    delete_unread_rows()
    assert StoredTable.objects.count() == Upload.objects.count() == Row.objects.count() == 0


def test_no_authoring_group_can_see_or_change_a_table(client, staff, table, root):
    upload = load_file(table, io.BytesIO(KNOWN.encode()), "p.csv", by=root)
    author = staff("all", "Analyst", "Reviewer", "Publisher")
    client.force_login(author, BACKEND)
    for page in (TABLES, f"{TABLES}add/", table.get_absolute_url(), upload.get_absolute_url()):
        assert client.get(page).status_code == client.post(page).status_code == 403
    with pytest.raises(PermissionDenied):
        fill(table, KNOWN, author)


def test_each_key_consults_only_its_own_table_and_an_empty_one_is_not_missing(client, caller, table, root):
    fill(table, KNOWN, root)
    second, other = actions.add_table("Empty", PREMISES, by=root), Caller("other")
    actions.grant_to(second, [other.key], by=root)
    assert verdict(other) == "unchecked"
    fill(second, EMPTY, root)
    with pytest.raises(GrayboxError, match='already has "Premises"'):
        actions.grant_to(second, [caller.key], by=root)
    verdicts = [verdict(each) for each in (caller, other, Caller("stranger"), client)]
    assert verdicts == ["known", "unknown", "unchecked", "unchecked"]
    assert tables_of(caller, VIRGINIA) == {}
    actions.grant_to(table, [], by=root)
    assert verdict(caller) == "unchecked"


def test_a_bad_file_changes_nothing_though_some_batches_were_written(caller, table, root, monkeypatch):
    monkeypatch.setattr(rows, "BATCH", 2)
    fill(table, KNOWN, root)
    for last, refusal in (("9,perhaps", "Row 7 has"), (f"{'X' * 300},no", "more than 255"), (",no", "has no esi-id")):
        with pytest.raises(GrayboxError, match=refusal):
            fill(table, "esi-id,permit\n" + "1,yes\n" * 5 + last, root)
    assert (verdict(caller), Upload.objects.count(), Row.objects.count()) == ("known", 1, 1)


def test_a_call_in_hand_keeps_the_old_rows(caller, table, root):
    fill(table, KNOWN, root)
    premises = tables_of(caller)["premises"]
    fill(table, OTHER, root)
    delete_unread_rows()
    assert premises.rows(ESI_ID) == [{"esi-id": ESI_ID, "zip": "78701"}]
    assert premises.rows("1044000") == premises.rows("\x00") == premises.rows("\ud800") == []
    assert verdict(caller) == "unknown"


def test_a_job_reads_the_rows_that_were_in_use_when_it_was_accepted(caller, table, root, settings, tmp_path):
    settings.GRAYBOX_JOB_STORAGE = {**settings.GRAYBOX_JOB_STORAGE, "OPTIONS": {"location": str(tmp_path)}}
    fill(table, KNOWN, root)
    job = caller.post(f"/api/v1/jobs?guide={TEXAS}", enveloped(), "text/plain")["Location"]
    fill(table, OTHER, root)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("graybox_guides.tables.cleanup._LONGEST_CALL", timedelta())
        delete_unread_rows()
        while do_next_step():
            pass
        delete_unread_rows()
    assert standing(caller.get(f"{job}/results").json()["results"][0]) == "known"
    assert [row.key for row in Row.objects.all()] == ["1044000"]


def test_rows_checked_against_codes_that_the_guide_has_dropped_are_left_out(caller, table, root):
    fill(table, f"esi-id,permit\n{ESI_ID},y", root)
    assert verdict(caller) == "known"
    upload = table.in_use()
    upload.columns[1]["codes"].append("PENDING")
    upload.save()
    assert verdict(caller) == "unchecked"


def previewed(client, table, content):
    return client.post(table.get_absolute_url(), {"file": SimpleUploadedFile("table", content)}, follow=True).text


@pytest.mark.parametrize(
    "write", [lambda rows: "\n".join(map(",".join, rows)).encode(), lambda rows: write_xlsx({"A": rows})]
)
def test_the_preview_warns_of_an_ignored_heading_and_of_rows_that_disagree(admin_client, table, write):
    shown = previewed(
        admin_client, table, write([["ESI ID", "Zip Code", "Permit"], ["7", "1", "no"], ["7", "1", "yes"]])
    )
    assert "&quot;Zip Code&quot; is ignored. If it means the column zip" in shown
    assert "disagree: its permit is &quot;NO&quot; in one and &quot;YES&quot; in another" in shown


def test_the_preview_shows_a_us_date_with_its_month_in_no_doubt(admin_client, root):
    rates = actions.add_table("Rates", TableName("virginia", "rates"), by=root)
    shown = previewed(admin_client, rates, b"rate,supplier,start,end\nTW12,A1,1/2/2026,12/31/2026 0:00\nTW12,B2,,")
    assert ("<td>2026-01-02</td><td>2026-12-31</td>" in shown, "gb-warning" in shown) == (True, False)


def test_the_preview_warns_of_keys_that_have_lost_the_zeros_of_those_in_use(admin_client, table, root):
    fill(table, "esi-id\n0042871930\n", root)
    shown = previewed(admin_client, table, b"esi-id\n42871930\n")
    assert "&quot;0042871930&quot; has become &quot;42871930&quot;" in shown
    assert "No esi-id starts with 0" in shown
    assert "spreadsheet" not in previewed(admin_client, table, b"esi-id\n0042871930\n4287193055\n")


def test_the_keeper_is_told_when_a_call_meets_a_changed_key(admin_client, caller, table, root):
    fill(table, "esi-id,zip,permit\n42871930,78701,no\n", root)
    for _ in range(2):
        assert tables_of(caller)["premises"].rows("0042871930") == []
    shown = admin_client.get(table.get_absolute_url()).text
    assert (shown.count("only without its leading zeros"), "0042871930" in shown) == (1, False)
