"""A form takes effect once, and outlives its session."""

import html
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client

from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.views.base import address
from graybox_guides.jobs.models import Job
from tests.site import in_force
from tests.support import PASSWORD, TEXAS, changed, enveloped

NEW_KEY = "/admin/validation/apikey/add/"


@pytest.fixture
def client():
    return Client(enforce_csrf_checks=True, headers={"Origin": "http://testserver"})


@pytest.fixture
def draft(ana):
    return start_draft(in_force(TEXAS), by=ana)


def hidden_fields(page):
    fields = re.findall(r'<input type="hidden" name="([^"]*)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in fields}


def test_a_reload_makes_no_second_key_but_a_fresh_form_does(client, admin_user):
    client.force_login(admin_user)
    form = {**hidden_fields(client.get(NEW_KEY)), "name": "Gateway"}
    assert "Copy the key now" in client.post(NEW_KEY, form).text
    assert "was made already" in client.post(NEW_KEY, form, follow=True).text
    assert ApiKey.objects.count() == 1
    client.post(NEW_KEY, {**hidden_fields(client.get(NEW_KEY)), "name": "Gateway"})
    assert ApiKey.objects.count() == 2


@pytest.mark.django_db(transaction=True)
def test_a_double_click_starts_one_job_and_both_replies_lead_to_it(client, admin_user, published):
    def click(_):
        try:
            return client.post(url, {**form, "file": SimpleUploadedFile("night.edi", enveloped().encode())})["Location"]
        finally:
            connection.close()

    client.force_login(admin_user)
    url = "/admin/jobs/job/add/"
    form = {**hidden_fields(client.get(url)), "guide": TEXAS}
    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(click, range(2))) == {Job.objects.get().get_absolute_url()}


def test_an_example_is_kept_once_however_often_it_is_sent(client, ana, draft):
    client.force_login(ana)
    url, before = address("trial", draft), len(compiled(draft).guide.examples)
    trial = {"edi": enveloped(changed("REF*Q5", "REF*Q5**1")), "keep": ""}
    form = {**hidden_fields(client.get(url)), **trial}
    assert ["Kept as an example" in client.post(url, form, follow=True).text for _ in range(2)] == [True, True]
    assert "already the example" in client.post(url, {**hidden_fields(client.get(url)), **trial}).text
    draft.refresh_from_db()
    assert len(compiled(draft).guide.examples) == before + 1


@pytest.mark.parametrize("lost", [["sessionid"], ["sessionid", "csrftoken"]])
def test_text_typed_before_the_session_ended_is_saved_after_signing_in(client, ana, draft, lost):
    client.force_login(ana)
    url, text = address("text", draft), draft.text + 'note "<Typed> & ""kept""."\n'
    form = {**hidden_fields(client.get(url)), "text": text}
    for cookie in lost:
        del client.cookies[cookie]
    page = client.post(url, form)
    page = client.post(url, {**hidden_fields(page), "sign-in-username": "ana", "sign-in-password": "a slip"})
    assert "a slip" not in page.text
    assert draft.saves.count() == 1
    client.post(url, {**hidden_fields(page), "sign-in-username": "ana", "sign-in-password": PASSWORD})
    draft.refresh_from_db()
    assert draft.text == text


def test_a_file_that_is_sent_after_the_session_ended_is_said_not_to_have_been_taken(client, admin_user, published):
    client.force_login(admin_user)
    url = "/admin/jobs/job/add/"
    form = {**hidden_fields(client.get(url)), "guide": TEXAS, "file": SimpleUploadedFile("a.x12", b"ST")}
    del client.cookies["sessionid"]
    assert "nothing was saved. Sign in, and send it again." in client.post(url, form, follow=True).text


def test_a_form_from_another_site_gets_no_second_try(client, ana, draft):
    client.force_login(ana)
    form = {"csrfmiddlewaretoken": "stale", "text": "x"}
    assert "Continue as ana" in client.post(address("text", draft), form).text
    assert client.post(address("text", draft), form, headers={"Origin": "https://example.com"}).status_code == 403
