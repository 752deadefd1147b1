"""The engine's `Store` on the site's database. Unique constraints settle who was first."""

from collections.abc import Callable, Collection
from contextlib import AbstractContextManager, nullcontext
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Concat, Replace
from django.utils import timezone

from graybox_guides.history.models import Claim, KeptRequest, RequestLabel

_CLOCK_SKEW = timedelta(hours=1)


class DatabaseStore:
    """One API key's history. With `trial`, a separate one that only that dry run sees.

    What is written for a `job` can be withdrawn. `writing` gives the transaction for each write, and may refuse it.
    """

    def __init__(
        self,
        key_id: str,
        days: int,
        trial: str = "",
        *,
        job: str | None = None,
        writing: Callable[[], AbstractContextManager[object]] = transaction.atomic,
    ) -> None:
        self._owner = {"key_id": key_id, "trial": trial}
        self._days = days
        self._job = job
        self._writing = writing

    def batch(self) -> AbstractContextManager[object]:
        """Each write commits alone: a plugin's function that hung inside a transaction would stop the whole site."""
        return nullcontext()

    def claim(self, key: str, holder: str) -> str:
        claims = Claim.objects.filter(**self._owner, digest=key)
        while True:
            found = claims.values_list("holder", "created_at", "jobs").first()
            if found is None:
                with self._writing():
                    new = Claim(**self._owner, digest=key, holder=holder, jobs=self._job)
                    Claim.objects.bulk_create([new], ignore_conflicts=True)
            elif found[1] < (oldest := self._oldest()):
                claims.filter(created_at__lt=oldest).delete()
            elif found[0] == holder and self._is_of_other_jobs(found[2]):
                with self._writing():
                    self._share(claims.filter(holder=holder))
            else:
                return found[0]

    def holder(self, key: str) -> str | None:
        claims = Claim.objects.filter(**self._owner, digest=key).values_list("holder", "created_at")
        return next((holder for holder, created_at in claims if created_at >= self._oldest()), None)

    def save_request(self, holder: str, keys: Collection[str], text: str) -> None:
        kept = KeptRequest.objects.filter(**self._owner, holder=holder)
        kept_labels = RequestLabel.objects.filter(**self._owner, digest__in=keys, holder=holder)
        with self._writing():
            earlier = kept.values_list("created_at", "jobs").first()
            if earlier and earlier[0] < self._oldest():
                kept.delete()
                kept_labels.delete()
            elif earlier and self._is_of_other_jobs(earlier[1]):
                self._share(kept)
                self._share(kept_labels)
            own = {**self._owner, "holder": holder, "jobs": self._job}
            request = KeptRequest(**own, text=text.encode(errors="surrogatepass"))
            KeptRequest.objects.bulk_create([request], ignore_conflicts=True)
            labels = [RequestLabel(**own, digest=key) for key in sorted(keys)]
            RequestLabel.objects.bulk_create(labels, ignore_conflicts=True)

    def request_holders(self, key: str, among: Collection[str] | None, most: int) -> list[str]:
        labels = RequestLabel.objects.filter(**self._owner, digest=key, created_at__gte=self._oldest())
        if among is not None:
            labels = labels.filter(holder__in=list(among))
        return list(labels.order_by("holder").values_list("holder", flat=True)[:most])

    def request_text(self, holder: str) -> str | None:
        text = KeptRequest.objects.filter(**self._owner, holder=holder).values_list("text", flat=True).first()
        return None if text is None else bytes(text).decode(errors="surrogatepass")

    def _is_of_other_jobs(self, jobs: str | None) -> bool:
        return jobs is not None and not (self._job and self._job in jobs)

    def _share(self, rows: QuerySet[Any]) -> None:
        """A retry relies on these rows too, so they must outlast the withdrawal of the job that wrote them."""
        if self._job:
            rows.exclude(jobs=None).update(jobs=Concat(F("jobs"), Value(self._job)), created_at=timezone.now())
        else:
            rows.update(jobs=None)

    def _oldest(self) -> datetime:
        return timezone.now() - timedelta(days=self._days)


def withdraw(key_id: str, job: str, accepted_at: datetime) -> None:
    """Take back what a job has written, apart from what another job or a call has sent too."""
    for model in (Claim, KeptRequest, RequestLabel):
        recent = model.objects.filter(key=key_id, created_at__gte=accepted_at - _CLOCK_SKEW)
        recent.filter(jobs=job).delete()
        if recent.filter(jobs__contains=job).update(jobs=Replace("jobs", Value(job))):
            recent.filter(jobs="").delete()  # the other job was withdrawn at the same moment
