"""Read a stored batch again, with the routing, context, requests and waivers that it was sent with."""

from collections.abc import Iterator

from django.utils import timezone

from graybox.analysis import Pair, Tally
from graybox.catalog import Context, Partners
from graybox.validation import Validator
from graybox.x12 import Transaction, read
from graybox_guides.background.storage import storage, stored
from graybox_guides.jobs.judging import chooser_for
from graybox_guides.jobs.models import Job
from graybox_guides.replays.models import batch_title


class Batch:
    def __init__(self, job: Job, old: Validator, new: Validator) -> None:
        self._job, self._old, self._new = job, old, new
        self._title = batch_title(job)
        self._chooser = chooser_for(job)
        self._request = stored(job.request) if job.request else None
        self._day = job.processing_date or timezone.localdate(job.created_at)
        self._pairs: dict[object, Pair] = {}

    def transactions(self) -> Iterator[Transaction]:
        with storage().open(self._job.upload) as upload:
            yield from (event for event in read(upload, self._chooser.covered) if isinstance(event, Transaction))

    def judge(self, transaction: Transaction, tally: Tally) -> None:
        """A transaction that the job gave to another guide, or to none, is not counted."""
        chooser = self._chooser
        if transaction.set_id not in chooser.covered:
            return
        context, waived = self._job.context, frozenset(self._job.waive)
        if isinstance(chooser, Partners):
            route = chooser.route(transaction)
            chooser, context, waived = route.chooser, {**context, **route.context}, waived | route.waived_on(self._day)
        chosen = chooser.choose(transaction)
        if isinstance(chosen, Validator) and chosen.guide.id == self._old.guide.id:
            self._pair(context, waived).judge(transaction, tally, self._title)

    def _pair(self, context: Context, waived: frozenset[str]) -> Pair:
        if (key := (tuple(context.items()), waived)) not in self._pairs:
            self._pairs[key] = Pair(self._old, self._new, context, self._request, self._job.processing_date, waived)
        return self._pairs[key]
