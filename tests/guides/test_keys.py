import re
from datetime import timedelta

import pytest
from click.testing import CliRunner
from django.urls import reverse
from django.utils import timezone

from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.models import AuditEntry
from graybox_guides.history.models import Claim
from graybox_site.commands.key import key as key_command
from tests.api import detail, with_key

pytestmark = pytest.mark.django_db

GUIDES = "/api/v1/guides"
NEW_KEY = "/admin/validation/apikey/add/"


def test_a_key_that_does_not_work_is_never_taken_for_an_anonymous_call(client):
    headers = with_key()
    assert client.get(GUIDES, headers=headers).status_code == 200
    sound = headers["authorization"]
    for wrong in (sound + "x", sound[:16], "Api-Key", "Api-Key \x00.é", sound.replace("Api-Key", "Bearer")):
        response = client.get(GUIDES, headers={"authorization": wrong})
        assert "not known" in detail(response, 401)
        assert response["WWW-Authenticate"] == "Api-Key"
    ApiKey.objects.update(expiry_date=timezone.now() - timedelta(seconds=1))
    assert "expired" in detail(client.get(GUIDES, headers=headers), 401)
    ApiKey.objects.update(expiry_date=None, revoked=True)
    assert "revoked" in detail(client.get(GUIDES, headers=headers), 401)


def test_the_admin_shows_a_key_once_and_can_revoke_it(admin_client, client):
    page = admin_client.post(NEW_KEY, {"name": "Gateway", "last_day": timezone.localdate()})
    secret = re.search(r'value="(\w{8}\.\w{32})"', page.text)[1]
    headers, key = {"authorization": f"Api-Key {secret}"}, ApiKey.objects.get()
    assert "no-store" in page["Cache-Control"]
    assert client.get(GUIDES, headers=headers).status_code == 200
    address = reverse("admin:validation_apikey_change", args=[key.pk])
    assert secret[9:] not in admin_client.get(address).text + str(list(ApiKey.objects.values()))
    admin_client.post(address, {"revoked": "on"})
    admin_client.post(address, {})
    assert client.get(GUIDES, headers=headers).status_code == 401
    assert list(AuditEntry.objects.values_list("who", "action")) == [
        ("admin", "revoked an API key"),
        ("admin", "made an API key"),
    ]


def test_emptying_the_days_erases_a_history_at_once_even_a_revoked_keys(
    admin_client, django_capture_on_commit_callbacks
):
    key, _ = ApiKey.objects.create_key(name="gateway", history_days=30)
    Claim.objects.create(key=key, digest="a", holder="b")
    address = reverse("admin:validation_apikey_change", args=[key.pk])
    with django_capture_on_commit_callbacks(execute=True):  # from a tab that was opened before it kept any
        admin_client.post(address, {"history_days": "", "initial-history_days": "", "revoked": "on"})
    assert (ApiKey.objects.get().standing, Claim.objects.count()) == ("Revoked", 1)
    assert 'name="initial-history_days" value="30"' in admin_client.get(address).text
    with django_capture_on_commit_callbacks(execute=True):
        admin_client.post(address, {"history_days": "", "initial-history_days": "30"})
    assert (ApiKey.objects.get().standing, Claim.objects.count()) == ("Revoked", 0)


def test_staff_without_the_permission_cannot_make_a_key(client, django_user_model):
    client.force_login(django_user_model.objects.create_user("ana", is_staff=True))
    assert client.post(NEW_KEY, {"name": "Mine"}).status_code == 403


def test_keys_are_made_listed_and_revoked_from_the_command_line(client, monkeypatch):
    def run(*arguments):
        return CliRunner().invoke(key_command, arguments)

    monkeypatch.setattr("graybox_site.commands.key.set_up_django", lambda: None)
    monkeypatch.setattr("django.core.management.call_command", lambda *_, **__: None)
    secret = run("create", "night batch", "--expires", "2999-01-31").output.splitlines()[-1]
    assert re.search(rf"{secret[:8]} +Active +2999-01-31 +night batch", run("list").output)
    assert "cannot expire on 2001-01-01" in str(run("create", "old", "--expires", "2001-01-01").exception)
    run("create", "night batch")
    assert "Several keys" in str(run("revoke", "night batch").exception)
    run("revoke", secret[:8])
    assert "revoked" in detail(client.get(GUIDES, headers={"authorization": f"Api-Key {secret}"}), 401)
    assert AuditEntry.objects.first().who == "(command line)"
