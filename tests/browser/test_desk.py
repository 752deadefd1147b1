"""A clerk's day: upload a file, find who failed, and stop a job that should not have been sent."""

import pytest
from django.contrib.auth.models import Permission
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from graybox_guides.accounts.models import ApiKey
from graybox_guides.history.models import Claim
from graybox_guides.jobs import ending
from graybox_guides.jobs.models import Job
from graybox_guides.jobs.steps import do_next_step
from tests.enrollments import enrollment
from tests.support import PASSWORD, VIRGINIA, enveloped

NIGHT = enveloped(*(enrollment("" if n == 8 else f"0077{n}", reference=f"TW-{n:03}") for n in range(1, 13)))


@pytest.fixture
def clerk(staff, settings, tmp_path):
    settings.GRAYBOX_JOB_STORAGE = {**settings.GRAYBOX_JOB_STORAGE, "OPTIONS": {"location": str(tmp_path)}}
    settings.GRAYBOX_JOB_PART_BYTES = 700
    return staff("cleo", "Clerk")


def choose_file(page):
    page.get_by_role("link", name="Home").click()
    page.get_by_role("link", name="Validate a file").click()
    page.get_by_label("X12 file").set_input_files(
        {"name": "night.x12", "mimeType": "text/plain", "buffer": NIGHT.encode()}
    )
    page.get_by_label("Guide", exact=True).select_option(VIRGINIA)


def start(page):
    page.get_by_role("button", name="Start the job").click()
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()


def work():
    while do_next_step():
        pass


def test_a_clerk_submits_the_form_as_it_opens_then_names_the_utility_and_finds_who_failed(visit, clerk):
    page = visit("/admin/", clerk)
    choose_file(page)
    start(page)
    work()
    expect(page.get_by_role("heading", name="night.x12 Partly checked")).to_be_visible()
    expect(page.get_by_role("status")).to_contain_text("they need the context “utility”")

    choose_file(page)
    page.get_by_role("combobox", name="The utility").select_option(label="Dominion Virginia Power")
    start(page)
    work()
    expect(page.get_by_role("status")).to_contain_text("1 of 12 transactions failed.")
    expect(page.get_by_role("region", name="Why they failed")).to_contain_text("required unless the utility is AEP")
    page.get_by_label("Find a transaction").fill("tw-008")
    page.keyboard.press("Enter")
    page.wait_for_url("**q=tw-008*")
    page.get_by_role("link", name="TW-008").click()
    segments = page.get_by_role("region", name="Segments")
    expect(segments).to_contain_text("N1*8R*HALVORSEN BAKERY")
    expect(segments).to_contain_text("Error, reject code API.")


def test_a_job_that_is_cancelled_with_history_on_leaves_none_and_its_page_follows_it(visit, clerk):
    key, _ = ApiKey.objects.create_key(name="gateway", history_days=30)
    clerk.user_permissions.add(Permission.objects.get(codename="use_api_keys"))
    page = visit("/admin/", clerk)
    page.on("dialog", lambda dialog: dialog.accept())
    choose_file(page)
    page.get_by_label("Tables and history").select_option(key.pk)
    start(page)
    do_next_step()
    do_next_step()
    expect(page.get_by_text("3 transactions so far")).to_be_visible()
    assert Claim.objects.exists()
    page.get_by_role("button", name="Cancel the job").click()
    expect(page.get_by_role("heading", name="night.x12 Cancelled")).to_be_visible()
    work()
    assert not Claim.objects.exists()

    choose_file(page)
    start(page)
    Session.objects.all().delete()
    page.get_by_label("Username").fill(clerk.username)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    ending.delete(Job.objects.get(cancelled=False))
    expect(page.get_by_text("That job has been deleted")).to_be_visible()
    expect(page.get_by_role("row", name="night.x12")).to_contain_text("Cancelled")
