"""Calls keep the key and the guides in force between them, yet see every change, however it was made."""

from datetime import timedelta

from django.utils import timezone

from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.models import Guide, Status, Version
from tests.api import detail, with_key
from tests.support import TEXAS, enveloped


def test_a_call_asks_two_questions_and_sees_each_change_at_once(published, client, django_assert_num_queries):
    def call(guide=TEXAS, **headers):
        return client.post(f"/api/v1/validate?guide={guide}", enveloped(), "text/plain", headers=headers)

    def version():
        return call(**key).json()["transactions"][0]["version"]

    key, first = with_key(), Version.objects.get(guide=TEXAS)
    assert version() == first.label
    for guide in (TEXAS, "texas"):
        call(guide, **key)
        with django_assert_num_queries(2):
            assert call(guide, **key).status_code == 200

    text = first.text.replace(f'version "{first.label}"', 'version "next"')
    dates = {"effective_date": timezone.localdate(), "published_at": timezone.now() + timedelta(seconds=1)}
    second = Version.objects.create(guide_id=TEXAS, number=2, label="next", text=text, status=Status.PUBLISHED, **dates)
    assert version() == "next"
    Version.objects.filter(pk=second.pk).update(status=Status.RETIRED, retired_on=timezone.localdate())
    assert version() == first.label

    assert call().status_code == 200
    Guide.objects.filter(pk=TEXAS).update(is_private=True)
    assert (call().status_code, call(**key).status_code) == (400, 200)
    ApiKey.objects.update(revoked=True)
    assert "revoked" in detail(call(**key), 401)
