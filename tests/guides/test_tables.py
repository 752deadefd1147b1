import io
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.test import Client
from django.utils import timezone

from graybox import GrayboxError
from graybox.catalog.choosing import chooser_on
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.jobs.ending import delete_unread_rows
from graybox_guides.jobs.steps import do_next_step
from graybox_guides.partners.models import TradingPartner
from graybox_guides.spreadsheets import write_xlsx
from graybox_guides.tables import actions, rows, uploading
from graybox_guides.tables.declarations import TableName
from graybox_guides.tables.key_tables import tables_for_key
from graybox_guides.tables.loading import load_next_upload
from graybox_guides.tables.models import Row, StoredTable, Upload
from graybox_guides.tables.uploading import load_file
from tests.enrollments import BLUE_RIDGE, COAST, VALLEY, enrollment
from tests.support import TEXAS, VIRGINIA, enveloped

BACKEND = "django.contrib.auth.backends.ModelBackend"
TABLES = "/admin/tables/storedtable/"
ESI_ID = "10443720004418265"
KNOWN, OTHER, EMPTY = f"ESI ID,zip\n{ESI_ID},78701\n", "ESI ID,zip\n1044000,78701\n", "ESI ID,zip\n"
PREMISES = TableName("texas", "premises")


@pytest.fixture(autouse=True)
def folder(settings, tmp_path):
    settings.GRAYBOX_JOB_STORAGE = {**settings.GRAYBOX_JOB_STORAGE, "OPTIONS": {"location": str(tmp_path)}}
    return tmp_path / "tables"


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


def load(table, text, by):
    return load_file(table, io.BytesIO(text.encode()), "premises.csv", by=by)


def fill(table, text, by):
    actions.put_into_use(table, load(table, text, by), by=by)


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
    assert "Most of the rows in use are not in this file" in again.text
    again = client.post(page, {"file": SimpleUploadedFile("q.csv", f"{KNOWN}77,78702".encode())}, follow=True)
    assert "Most of the rows" not in again.text
    assert '<option value="" selected>Choose one' in client.get(f"{TABLES}add/").text
    assert "Premises" in client.get("/admin/validation/apikey/").text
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
    actions.grant_to(table, [], [caller.key], by=root)
    assert verdict(caller) == "unchecked"


def test_a_bad_file_changes_nothing_though_some_batches_were_written(caller, table, root, monkeypatch):
    monkeypatch.setattr(rows, "BATCH", 2)
    fill(table, KNOWN, root)
    for last, refusal in (("9,perhaps", "Row 7 has"), (f"{'X' * 300},no", "more than 255"), (",no", "has no esi-id")):
        upload = load(table, "esi-id,permit\n" + "1,yes\n" * 5 + last, root)
        assert refusal in upload.reason
        with pytest.raises(GrayboxError):
            actions.put_into_use(table, upload, by=root)
    assert (verdict(caller), Row.objects.count()) == ("known", 1)


def test_a_call_in_hand_keeps_the_old_rows(caller, table, root):
    fill(table, KNOWN, root)
    premises = tables_of(caller)["premises"]
    fill(table, OTHER, root)
    delete_unread_rows()
    assert premises.rows(ESI_ID) == [{"esi-id": ESI_ID, "zip": "78701"}]
    assert premises.rows("1044000") == premises.rows("\x00") == premises.rows("\ud800") == []
    assert verdict(caller) == "unknown"


def test_a_job_reads_the_rows_that_were_in_use_when_it_was_accepted(caller, table, root):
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


def test_grants_saved_from_an_old_tab_change_only_what_was_ticked_there(admin_client, caller, table, root):
    newer, third = Caller("newer").key, Caller("third").key
    shown = {"grant": "", "shown-keys": [caller.key.pk]}
    assert f'name="shown-keys" value="{caller.key.pk}"' in admin_client.get(table.get_absolute_url()).text
    actions.grant_to(table, [newer], [caller.key], by=root)
    admin_client.post(table.get_absolute_url(), {**shown, "keys": [caller.key.pk, third.pk]})
    assert {grant.key for grant in table.grants.all()} == {newer, third}
    admin_client.post(table.get_absolute_url(), {"grant": "", "shown-keys": [third.pk]})
    assert {grant.key for grant in table.grants.all()} == {newer}


def test_a_table_that_is_tied_to_a_partner_judges_no_other_utilitys_customers(admin_client, root):
    def standings(results):
        return [
            "unchecked"
            if any(entry["needs"] == "table:accounts" for entry in result["unchecked"])
            else "".join(finding["reject_code"] for finding in result["findings"])
            for result in results
        ]

    def call():
        return standings(caller.post("/api/v1/validate?partners=true", batch, "text/plain").json()["transactions"])

    caller, batch = Caller("gateway"), enveloped(*map(enrollment, "1231", (BLUE_RIDGE, VALLEY, COAST, VALLEY)))
    blue_ridge, valley, _ = (
        TradingPartner.objects.create(name=duns, where="N1*8S.N104", value=duns, guide="virginia")
        for duns in (BLUE_RIDGE, VALLEY, COAST)
    )
    first, second = (actions.add_table(name, TableName("virginia", "accounts"), by=root) for name in "AB")
    fill(first, "account\n1\n", root)
    fill(second, "account\n2\n", root)
    actions.grant_to(first, [caller.key], by=root)
    assert "Tie each table" in admin_client.post(second.get_absolute_url(), {"grant": "", "keys": caller.key.pk}).text

    admin_client.post(first.get_absolute_url(), {"tie": "", "partners": blue_ridge.pk})
    assert call() == ["", "unchecked", "unchecked", "unchecked"]
    actions.tie_to(second, [valley], by=root)
    actions.grant_to(second, [caller.key], by=root)
    assert call() == ["", "", "unchecked", "A76"]
    job = caller.post("/api/v1/jobs?partners=true", batch, "text/plain")["Location"]
    while do_next_step():
        pass
    assert standings(caller.get(f"{job}/results").json()["results"]) == call()

    with pytest.raises(GrayboxError, match=f'already has "A" as accounts in virginia for {BLUE_RIDGE}'):
        actions.tie_to(second, [blue_ridge], by=root)
    valley.delete()
    assert tables_of(caller, VIRGINIA) == {}
    assert "Its trading partners have been deleted" in admin_client.get("/admin/").text


@pytest.mark.parametrize(
    "write", [lambda rows: "\n".join(map(";".join, rows)).encode(), lambda rows: write_xlsx({"A": rows})]
)
def test_the_keeper_matches_headings_once_and_the_table_remembers_them(admin_client, root, write):
    accounts = actions.add_table("Accounts", TableName("virginia", "accounts"), by=root)
    content = write([["Nightly export"], ["Acct No", "Status", "Standing"], ["0042", "Q7", "active"]])
    page = admin_client.post(accounts.get_absolute_url(), {"file": SimpleUploadedFile("a", content)}, follow=True)
    form, address = page.context["form"], page.request["PATH_INFO"]
    assert (form["account"].value(), form["status"].value()) == ("Acct No", "Status")
    chosen = {"match": "", "heading-account": "Acct No"}
    assert "chosen twice" in admin_client.post(address, {**chosen, "heading-status": "Acct No"}).text
    page = admin_client.post(address, {**chosen, "heading-status": "Status"}, follow=True)
    assert "Row 3 has &quot;Q7&quot; under status" in page.text
    preview = admin_client.post(page.request["PATH_INFO"], {**chosen, "heading-status": "Standing"})["Location"]
    admin_client.post(preview)
    assert accounts.in_use().first_rows == [["0042", "ACTIVE"]]
    page = admin_client.post(accounts.get_absolute_url(), {"file": SimpleUploadedFile("b", content)}, follow=True)
    assert "<td>0042</td><td>ACTIVE</td>" in page.text
    admin_client.post(admin_client.post(page.request["PATH_INFO"], chosen)["Location"])
    assert "<tr><td>0042</td></tr>" in previewed(admin_client, accounts, content)


def test_a_large_file_loads_on_a_worker_which_may_die_or_be_stopped(admin_client, table, root, monkeypatch, folder):
    monkeypatch.setattr(rows, "BATCH", 2)
    monkeypatch.setattr(uploading, "MOST_BYTES_AT_ONCE", 0)
    text, seen = "esi-id\n" + "".join(f"{number}\n" for number in range(5)), []
    upload = load(table, text, root)

    def poll():
        seen.append(admin_client.get(upload.get_absolute_url(), headers={"X-Poll": "1"}))

    def lose_the_lease():
        poll()
        Upload.objects.update(lease=None, due_at=timezone.now())

    poll()
    load_next_upload(give_way=lose_the_lease)
    load_next_upload()
    poll()
    assert ("Waiting for a worker" in seen[0].text, "2 rows read" in seen[1].text) == (True, True)
    assert (seen[2].status_code, upload.rows.count()) == (204, 5)
    assert "has been read" in admin_client.get("/admin/").text

    stopped = load(table, text, root)
    load_next_upload(give_way=lambda: actions.discard(stopped, by=root))
    assert (stopped.rows.count(), load_next_upload()) == (2, False)
    age_uploads()
    monkeypatch.setattr("graybox_guides.tables.cleanup._LONGEST_CALL", timedelta())
    delete_unread_rows()
    assert (Row.objects.count(), list(folder.iterdir())) == (0, [])
