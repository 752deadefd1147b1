"""The engine's `Store` on the site's database. Unique constraints settle who was first."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from graybox_guides.history.models import Claim, KeptRequest, RequestLabel


class DatabaseStore:
    """One API key's history. With `trial`, a separate one that only that dry run sees."""

    def __init__(self, key_id: str, days: int, trial: str = "") -> None:
        self._owner = {"key_id": key_id, "trial": trial}
        self._days = days

    def claim(self, key: str, holder: str) -> str:
        claims = Claim.objects.filter(**self._owner, digest=key)
        while True:
            found = claims.values_list("holder", "created_at").first()
            if found is None:
                Claim.objects.bulk_create([Claim(**self._owner, digest=key, holder=holder)], ignore_conflicts=True)
            elif found[1] < (oldest := self._oldest()):
                claims.filter(created_at__lt=oldest).delete()
            else:
                return found[0]

    def holder(self, key: str) -> str | None:
        claims = Claim.objects.filter(**self._owner, digest=key).values_list("holder", "created_at")
        return next((holder for holder, created_at in claims if created_at >= self._oldest()), None)

    @transaction.atomic
    def save_request(self, holder: str, keys: Collection[str], text: str) -> None:
        kept = KeptRequest.objects.filter(**self._owner, holder=holder)
        if (earlier := kept.values_list("created_at", flat=True).first()) and earlier < self._oldest():
            kept.delete()
            RequestLabel.objects.filter(**self._owner, digest__in=keys, holder=holder).delete()
        request = KeptRequest(**self._owner, holder=holder, text=text.encode(errors="surrogatepass"))
        KeptRequest.objects.bulk_create([request], ignore_conflicts=True)
        labels = [RequestLabel(**self._owner, digest=key, holder=holder) for key in sorted(keys)]
        RequestLabel.objects.bulk_create(labels, ignore_conflicts=True)

    def request_holders(self, key: str, among: Collection[str] | None, most: int) -> list[str]:
        labels = RequestLabel.objects.filter(**self._owner, digest=key, created_at__gte=self._oldest())
        if among is not None:
            labels = labels.filter(holder__in=list(among))
        return list(labels.order_by("holder").values_list("holder", flat=True)[:most])

    def request_text(self, holder: str) -> str | None:
        text = KeptRequest.objects.filter(**self._owner, holder=holder).values_list("text", flat=True).first()
        return None if text is None else bytes(text).decode(errors="surrogatepass")

    def _oldest(self) -> datetime:
        return timezone.now() - timedelta(days=self._days)
