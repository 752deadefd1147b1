from datetime import timedelta
from ipaddress import ip_network
from itertools import count
from types import SimpleNamespace

import pytest
from axes.models import AccessAttempt
from django.db.models import F

from graybox_guides.api import rates
from tests.api import detail, with_key

pytestmark = pytest.mark.django_db

GUIDES = "/api/v1/guides"
_HOSTS = count(1)


@pytest.fixture
def caller(client, settings):
    """From an address that no other test has spent from, and allowed two calls of each kind."""
    settings.GRAYBOX_ADDRESS_RATE = settings.GRAYBOX_KEY_RATE = settings.GRAYBOX_DOCUMENT_RATE = 2
    client.defaults["REMOTE_ADDR"] = f"192.0.2.{next(_HOSTS)}"
    return client


def statuses(client, url=GUIDES, **headers):
    return [client.get(url, headers=headers).status_code for _ in range(3)]


def test_each_address_and_each_key_has_its_own_rate(caller):
    assert statuses(caller) == statuses(caller, **with_key()) == statuses(caller, **with_key()) == [200, 200, 429]
    response = caller.get(GUIDES)
    assert "2 calls a minute" in detail(response, 429)
    assert 0 < int(response["Retry-After"]) <= 30


def test_wrong_keys_count_against_the_address(caller):
    assert statuses(caller, authorization="Api-Key no.such") == [401, 401, 429]


@pytest.mark.parametrize("url", ["/guides/any/inspector/", "/guides/any.pdf", "/guides/any/redline.pdf"])
def test_the_inspector_and_pdfs_have_a_rate(caller, url):
    assert statuses(caller, url) == [404, 404, 429]
    assert "Retry-After" in caller.get(url)


def test_calls_are_earned_back_with_time(settings, monkeypatch):
    settings.GRAYBOX_KEY_RATE, allowance = 1, rates.Allowance("GRAYBOX_KEY_RATE", "calls")
    monkeypatch.setattr(rates, "time", SimpleNamespace(monotonic=iter([0, 45, 61]).__next__))
    allowance.spend("one")
    with pytest.raises(rates.TooOften, match="15 seconds"):
        allowance.spend("one")
    allowance.spend("one")


def test_the_default_lets_two_thousand_calls_through_at_once():
    for _ in range(2_000):
        rates.BY_ADDRESS.spend("a busy gateway")


def test_a_forwarded_address_is_ignored_unless_a_proxy_is_configured(caller):
    statuses(caller)
    assert caller.get(GUIDES, headers={"x-forwarded-for": "198.51.100.1"}).status_code == 429


def test_behind_a_proxy_the_rate_and_the_lockout_see_the_real_address(caller, settings):
    settings.GRAYBOX_TRUSTED_PROXIES = [ip_network("192.0.2.0/24")]
    assert statuses(caller, x_forwarded_for="198.51.100.2") == [200, 200, 429]
    assert statuses(caller, x_forwarded_for="198.51.100.3, 198.51.100.2:4000, 192.0.2.250") == [429] * 3
    assert statuses(caller, x_forwarded_for="198.51.100.3") == [200, 200, 429]
    caller.post("/admin/login/", {"username": "ana", "password": "no"}, headers={"x-forwarded-for": "198.51.100.4"})
    assert AccessAttempt.objects.get().ip_address == "198.51.100.4"


def test_tries_during_the_sign_in_pause_do_not_lengthen_it(client, django_user_model):
    def sign_in(password):
        return client.post("/admin/login/", {"username": "ana", "password": password}).status_code

    django_user_model.objects.create_user("ana", password="right", is_staff=True)
    assert [sign_in("wrong") for _ in range(5)][-1] == 429
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=14))
    assert [sign_in("wrong"), sign_in("right")] == [429, 429]
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=2))
    assert sign_in("right") == 302
