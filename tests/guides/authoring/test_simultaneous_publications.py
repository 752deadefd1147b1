"""Steps on one timeline that arrive at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier

import pytest
from django.db import connection

from graybox_guides.authoring.actions import creating, publishing, reviewing
from graybox_guides.authoring.actions.common import RefusedError
from tests.lake import day
from tests.site import approve

with_threads = pytest.mark.django_db(transaction=True)


def refusals_of(*steps):
    barrier = Barrier(len(steps))

    def take(step):
        try:
            barrier.wait()
            step()
        except RefusedError as error:
            return str(error)
        finally:
            connection.close()
        return None

    with ThreadPoolExecutor(len(steps)) as pool:
        return list(filter(None, pool.map(take, steps)))


def publishing_of(draft, lake):
    reviewing.submit(draft, by=lake.ana)
    approve(draft, lake.boss)
    return partial(publishing.publish, draft, by=lake.boss)


@with_threads
def test_of_four_drafts_published_at_once_one_is_published_and_the_others_are_out_of_date(lake):
    refusals = refusals_of(*(publishing_of(lake.draft(ban=f"R{number}"), lake) for number in range(4)))
    assert ["out of date" in refusal for refusal in refusals] == [True] * 3
    assert lake.guide.versions.released().count() == 2


@with_threads
def test_a_coming_base_cannot_be_retired_while_a_profile_is_published_on_it_at_once(lake):
    profile, base = lake.publish(lake.profile()), lake.publish(lake.draft(ban="NEW", on=day(5)))
    moved = creating.start_draft(profile, by=lake.ana, base=base)
    assert len(refusals_of(publishing_of(moved, lake), partial(publishing.retire, base, by=lake.boss))) == 1


@with_threads
def test_four_drafts_started_at_once_have_four_labels(lake):
    assert refusals_of(*[lake.draft] * 4) == []
    assert sorted(lake.guide.versions.unreleased().values_list("label", flat=True)) == ["2.5", "2.6", "2.7", "2.8"]
