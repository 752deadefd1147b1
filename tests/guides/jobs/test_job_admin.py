import csv
import io
import re
import shutil
from datetime import timedelta

import pytest
from django.contrib.auth.models import Permission
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.test import Client
from django.utils import timezone

from graybox_guides.accounts.models import ApiKey
from graybox_guides.jobs import pages
from graybox_guides.jobs.models import Job
from graybox_guides.jobs.recounting import recount_stored_jobs
from graybox_guides.jobs.steps import do_next_step
from graybox_guides.jobs.summary import standing_of
from graybox_guides.partners.models import TradingPartner
from graybox_guides.tables.models import Grant, StoredTable
from tests.enrollments import enrollment
from tests.support import MOVE_IN, TEXAS, VIRGINIA, changed, enveloped, group, interchange, transaction

JOBS = "/admin/jobs/job/"
BACKEND = "django.contrib.auth.backends.ModelBackend"
DOMINION = {"context-utility": "dvp"}
# The even ones have no account number.
NIGHT = enveloped(*(enrollment(f"0077{n}" * (n % 2), reference=f"TW-{n:03}") for n in range(1, 11)))


class Clerk(Client):
    def upload(self, x12, guide=VIRGINIA, name="night.x12", **fields):
        return self.post(f"{JOBS}add/", {"file": SimpleUploadedFile(name, x12.encode()), "guide": guide, **fields})

    def finish(self, *arguments, **fields):
        """The address of the job's page."""
        page = self.upload(*arguments, **fields)["Location"]
        while do_next_step():
            pass
        return page

    def read(self, address, **query):
        """The page's words."""
        content = self.get(address, query, follow=True).text.partition('id="main"')[2]
        return " ".join(re.sub("<[^>]*>", " ", content).split())

    def listed(self, page, /, **query):
        return [one.number for one in self.get(page, query).context["listed"]]

    def rows(self, page, name):
        return rows_of(b"".join(self.get(page.replace("change/", f"download/{name}")).streaming_content).decode())


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


@pytest.fixture
def clerk(staff):
    client = Clerk()
    client.user = staff("clerk", "Clerk")
    client.force_login(client.user, BACKEND)
    return client


def test_a_clerk_uploads_a_file_downloads_its_997_and_deletes_it(clerk):
    x12 = enveloped(MOVE_IN, changed("DTM", "DTM*375*20261399"))
    assert "no longer has that context" in clerk.upload(x12, TEXAS, **{"context-territory": "moon"}).text
    page = clerk.finish(x12, TEXAS, "<i>night.x12", **{"context-territory": "iou"}, **DOMINION)
    assert Job.objects.get().context == {"territory": "iou"}
    shown = clerk.read(page)
    assert "&lt;i&gt;night.x12 Invalid" in shown
    assert "A date must be a real date. bad-date 1 transaction" in shown
    assert b"AK9*P*2*2*1" in b"".join(clerk.get(page.replace("change/", "download/997")).streaming_content)
    clerk.user.groups.get().permissions.remove(Permission.objects.get(codename="delete_job"))
    assert clerk.post(page, {"delete": ""}).status_code == 403
    clerk.user.user_permissions.add(Permission.objects.get(codename="delete_job"))
    clerk.post(page, {"delete": ""})
    for gone in (page, page.replace("change/", "download/997"), page.replace("change/", "transactions/1/")):
        assert "That job has been deleted" in clerk.read(gone)


def test_the_verdict_says_everywhere_which_rules_went_unchecked_and_why(clerk, gateway):
    job = gateway.finish(address := gateway.start(enveloped(enrollment(""), enrollment("")), f"guide={VIRGINIA}"))
    assert (job["valid"], job["verdict"], job["partly_checked"]) == (True, "partly-checked", 2)
    (entry,) = (entry for entry in job["unchecked"] if entry["rule"] == "account-number")
    assert (entry["needs"], entry["count"]) == ("context:utility", 2)
    assert entry["reason"].startswith("It needs the context “utility”.")

    page = f"{JOBS}{job['id']}/change/"
    for shown in (clerk.read(page), clerk.read(JOBS, outcome="partly-checked")):
        assert re.search(r"Partly checked.* No errors\. \d+ rules went unchecked: they need the context “util", shown)
    assert "required unless the utility is AEP, in which case not used. account-number 2 transactions" in clerk.read(
        page
    )
    assert clerk.listed(page, guide=VIRGINIA, rule="account-number", unchecked=1) == [1, 2]
    assert job["id"] not in clerk.get(JOBS, {"outcome": "valid"}).text

    first, _ = rows_of(gateway.download(f"{address}/transactions.csv"))
    assert first["verdict"] == "partly-checked"
    assert re.search("Without the context “utility”: [^.]*account-number", first["unchecked"])
    assert ("unchecked", "account-number") in [(r["severity"], r["rule"]) for r in clerk.rows(page, "findings.csv")]
    assert rows_of(gateway.download(f"{address}/findings.csv")) == []  # a program may take any row for a fault
    assert rows_of(gateway.download(f"{address}/findings.csv?unchecked=true")) == clerk.rows(page, "findings.csv")


def test_only_a_job_that_is_known_to_have_no_unchecked_rule_is_called_valid():
    done = {"status": "done", "finished_at": timezone.now(), "transactions": 1}
    labels = [standing_of(Job(**done, partly_checked=count)).label for count in (0, 1, None)]
    assert labels == ["Valid", "Partly checked", "Partly checked"]


def test_failed_customers_are_found_by_rule_account_or_reference_across_parts(clerk, monkeypatch):
    page = clerk.finish(NIGHT, **DOMINION)
    assert "not used. account-number 5 transactions" in clerk.read(page)
    assert clerk.listed(page) == clerk.listed(page, guide=VIRGINIA, rule="account-number") == [2, 4, 6, 8, 10]
    assert clerk.listed(page, show="partly-checked") == [1, 3, 5, 7, 9]
    assert [clerk.listed(page, q=text) for text in (" tw-008 ", "777", '\x00é"')] == [[8], [7], []]
    monkeypatch.setattr(pages, "PAGE_SIZE", 3)
    assert [clerk.listed(page, page=number) for number in (2, 3, "x")] == [[8, 10], [], [2, 4, 6]]

    shown = clerk.read(page.replace("change/", "transactions/8/"))
    assert all(text in shown for text in ("BGN*13*TW-008*", "HALVORSEN BAKERY", "[rule account-number] See the gray"))
    assert clerk.get(page.replace("change/", "transactions/11/")).status_code == 404

    rows = clerk.rows(page, "transactions.csv")
    assert [(row["Reference"], row["Account"], row["verdict"], row["reject_codes"]) for row in rows[:2]] == [
        ("TW-001", "'00771", "partly-checked", ""),
        ("TW-002", "", "invalid", "API"),
    ]
    assert clerk.rows(page, "findings.csv")[0]["Reference"] == "TW-002"

    clerk.finish(NIGHT, name="again.x12")
    assert re.search("again.x12.*TW-008 Partly checked.*night.x12.*TW-008 Inv", clerk.read(f"{JOBS}find/", q="tw-008"))
    first = clerk.get(f"{JOBS}find/", {"q": "TW"}).context
    assert ([name for _, name, *_ in first["matches"]], first["older"]) == (["again.x12"], "q=TW&skip=1")


def test_an_account_in_a_transaction_of_many_is_named_if_it_failed(clerk):
    def accounts(*numbers):
        loops = [["LIN*1*SV*F", f"NM1*8R*3*ORR*****97*{number}", "REF*5B*LL-1, (old)"] for number in numbers]
        return ["BGN*13*NV1*260311*******20", *(segment for loop in loops for segment in loop)]

    page = clerk.finish(transaction(accounts("4400")) * 11 + transaction(accounts("4401", "4402`")), "nh-814")
    shown = clerk.read(page, guide="nh-814", rule="bad-character")
    assert "NM109, in LIN loop 2 (Utility account 4402`" in shown
    assert "4402`" in clerk.get(page, {"q": "4402"}).context["listed"][0].findings[0].loop
    assert "When every transaction fails, check" in shown
    (row,) = (row for row in clerk.rows(page, "findings.csv") if row["rule"] == "bad-character")
    assert (row["Reference"], row["Utility account"], row["Supplier account"]) == ("NV1", "4402`", "LL-1, (old)")


def test_a_text_that_is_in_no_key_is_found_as_a_whole_value(clerk):
    renamed = [segment.replace("HALVORSEN BAKERY", "OLD FORGE") for segment in enrollment("2")]
    page = clerk.finish(enveloped(*[enrollment("1")] * 4, renamed, enrollment("3")), **DOMINION)
    assert [clerk.listed(page, q=text) for text in ("old forge", "old forg", "new forge")] == [[5], [], []]
    assert clerk.listed(page, q="old forge", show="invalid") == []
    assert "night.x12" in clerk.read(f"{JOBS}find/", q="Old Forge")
    assert f"{JOBS}find/?q=Old%20Forge" in clerk.get(JOBS, {"q": "Old Forge"}).text


def test_a_jobs_page_speaks_in_the_words_of_the_form(clerk, gateway):
    key = ApiKey.objects.get()
    table = StoredTable.objects.create(label="Valley", market="virginia", name="accounts", is_tied=True)
    Grant.objects.create(key=key, table=table)
    shown = clerk.read(page := clerk.finish(enveloped(enrollment("1")), name='Mon "é".x12'))
    assert "Choose “The utility” when you send the file" in shown
    assert "An administrator can let you choose one" in shown
    assert "Rejects" not in shown
    download = clerk.get(page.replace("change/", "download/transactions.csv"))
    assert download["Content-Disposition"].endswith("Mon%20%22%C3%A9%22-transactions.csv")

    clerk.user.user_permissions.add(Permission.objects.get(codename="use_api_keys"))
    shown = clerk.read(clerk.finish(enveloped(enrollment("")), key=key.pk, **DOMINION))
    assert ("The utility: Dominion Virginia Power." in shown, "Rejects" in shown) == (True, True)
    shown = clerk.read(clerk.finish(enveloped(enrollment("1")), key=key.pk, **DOMINION))
    assert "“accounts”. The key has it only for some trading partners, so send the file with" in shown
    assert "“suppliers”. Use a key that has been granted" in shown


def test_one_fault_in_many_loops_is_said_once(clerk):
    page = clerk.finish(enveloped([*enrollment("1"), *["NM1*MQ*3******32*M1", "REF*ZZ*1"] * 30]), **DOMINION)
    shown = clerk.read(page), clerk.read(page.replace("change/", "transactions/1/"))
    for text in (*shown, clerk.rows(page, "transactions.csv")[0]["errors"]):
        assert 1 <= text.count("and 29 more like it") <= 2


def test_a_file_without_verdicts_is_not_called_done(clerk):
    shown = clerk.read(clerk.finish("account,name\n1,A\n", name="customers.csv"))
    assert "customers.csv Not X12" in shown
    assert not re.search(r"Done|\bValid\b|Invalid", shown)
    assert "No transactions" in clerk.read(clerk.finish(interchange(group())))
    assert "Not X12 customers.csv" in clerk.read("/admin/")


def test_a_transaction_that_no_guide_fits_still_opens(clerk):
    page = clerk.finish(interchange(group(transaction(["BIG*20260302*<b>"], set_id="999"))))
    assert "BIG*20260302*&lt;b&gt;" in clerk.read(page.replace("change/", "transactions/1/"))


def test_ignored_transactions_are_told_of_and_shift_neither_a_page_nor_a_reject(clerk):
    invoice = group(transaction(["BIG*20260302*1"], set_id="810"), kind="IN", number="10")
    x12 = interchange(invoice, group(transaction(enrollment("")))).replace("\n", "")
    page = clerk.finish(x12, ignores_others="on", **DOMINION)
    assert "1 of 1 transaction failed. Ignored: 1 of set 810." in clerk.read(page)
    assert "HALVORSEN BAKERY" in clerk.read(page.replace("change/", "transactions/1/"))
    assert b"REF*7G*API" in b"".join(clerk.get(page.replace("change/", "download/reject")).streaming_content)


def test_a_cancelled_job_is_listed_as_cancelled_and_waits_for_nobody(clerk):
    page = clerk.upload(NIGHT)["Location"]
    assert "<progress" in clerk.get(page, headers={"X-Poll": "1"}).text
    clerk.post(page, {"cancel": ""})
    assert clerk.get(page, headers={"X-Poll": "1"}).status_code == 204
    assert "Cancelled It was cancelled" in clerk.read(JOBS, outcome="cancelled")
    assert "night.x12" not in clerk.read(JOBS, outcome="failed")
    assert "Nothing is waiting" in clerk.read("/admin/")


def test_only_a_permitted_clerk_uses_a_keys_history_and_its_holder_does_not_see_the_job(clerk, gateway):
    ApiKey.objects.update(history_days=30)
    key = ApiKey.objects.get()
    clerk.finish(enveloped(enrollment("1")), key=key.pk)
    assert Job.objects.get().key is None
    clerk.user.user_permissions.add(Permission.objects.get(codename="use_api_keys"))
    clerk.finish(enveloped(enrollment("1")), key=key.pk)
    repeat = enveloped(enrollment("1"), number="000000102")
    assert "ABN" in clerk.read(clerk.finish(repeat, key=key.pk, dry_run="on"))
    assert gateway.get("/api/v1/jobs").json()["results"] == []


def test_a_job_of_the_first_release_is_counted_from_its_results(clerk):
    page = clerk.finish(NIGHT, **DOMINION)
    counts = Job.objects.values("partly_checked", "broken_rules", "unchecked_rules", "senders")
    expected = counts.get()
    for count_again in (recount_stored_jobs, lambda: clerk.get(page)):
        Job.objects.update(partly_checked=None, broken_rules=[], unchecked_rules=[], senders=[])
        count_again()
        assert counts.get() == expected


def test_a_job_that_has_lost_its_files_says_so_and_can_be_deleted(clerk, folder):
    page = clerk.finish(NIGHT)
    shutil.rmtree(folder)
    for address in (page, page.replace("change/", "download/997"), page.replace("change/", "transactions/1/")):
        answer = clerk.get(address)
        assert (answer.status_code, "files are gone" in answer.text, "Delete the" in answer.text) == (410, True, True)
    assert "1 job has lost its files" in clerk.read(f"{JOBS}find/", q="TW")


def test_the_home_page_charts_the_reject_rate_and_the_top_rules_and_partners(clerk):
    assert "No job has judged a transaction" in clerk.read("/admin/")
    TradingPartner.objects.create(name="Tidewater", where="sender", value="614882307", guide=VIRGINIA)
    clerk.finish(NIGHT, **DOMINION)
    Job.objects.update(created_at=F("created_at") - timedelta(days=2))
    clerk.finish(enveloped(enrollment(""), *[enrollment("1")] * 3), **DOMINION)
    days = clerk.get("/admin/").context["trends"].days
    assert [rate.percent for rate in days.values()] == [0, 0, 0, 0, 50, 0, 25]
    shown = clerk.read("/admin/")
    assert f"unless the utility is AEP, in which case not used. {VIRGINIA} 6" in shown
    assert "Tidewater 614882307 6 of 14, 42.9%" in shown
    clerk.finish(enveloped(enrollment("1")).replace("GE*1*", "GE*2*"), name="miscounted.x12")
    assert re.search("miscounted.x12 [^I]*Invalid The envelope", clerk.read("/admin/"))


def test_no_authoring_group_can_see_a_job(client, staff, gateway):
    job = gateway.finish(gateway.start(enveloped()))["id"]
    client.force_login(staff("all", "Analyst", "Reviewer", "Publisher"), BACKEND)
    of_job = ("change/", "delete/", "download/report", "transactions/1/")
    for page in ("", "add/", "find/?q=1", *(f"{job}/{page}" for page in of_job)):
        assert client.get(JOBS + page).status_code == 403
    assert "Reject rate" not in client.get("/admin/").text
