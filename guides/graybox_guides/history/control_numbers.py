"""The site's control numbers. They are counted in the database, so no two replies share one, in any process."""

from collections.abc import Callable
from functools import partial

from django.db import transaction
from django.db.models import F, Max
from django.utils import timezone

from graybox.x12 import FIRST_COUNTER_NUMBER, Numbering, StoredCounter, counter_start
from graybox_guides.history.models import ReplySequence

_COUNTER = "counter"
_HISTORY = "history"


def site_numbering(*, with_history: bool = False) -> Numbering:
    """For one call. The replies of keys with history have a sequence of their own, below the counter's numbers."""
    counter = StoredCounter(partial(_advance, _COUNTER, counter_start))
    # Django sets the process's own zone only where there is tzset(), which Windows lacks.
    zone = timezone.get_default_timezone()
    return Numbering(counter, (lambda _: next_history_number()) if with_history else None, zone)


def next_history_number() -> int:
    return (_advance(_HISTORY, _highest_partner_number, 1) - 1) % (FIRST_COUNTER_NUMBER - 1) + 1


def _highest_partner_number() -> int:
    """Release 0.1 kept a sequence for each partner. The site's carries on from the highest."""
    return ReplySequence.objects.exclude(partner=_COUNTER).aggregate(last=Max("last"))["last"] or 0


@transaction.atomic
def _advance(name: str, start: Callable[[], int], count: int) -> int:
    sequence = ReplySequence.objects.filter(partner=name)
    while not sequence.update(last=F("last") + count):  # which locks the row until it has been read
        ReplySequence.objects.bulk_create([ReplySequence(partner=name, last=start())], ignore_conflicts=True)
    return sequence.get().last
