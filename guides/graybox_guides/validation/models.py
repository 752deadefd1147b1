"""API keys. Only a hash of each is stored."""

from datetime import date

from django.utils import timezone
from rest_framework_api_key.models import AbstractAPIKey


class ApiKey(AbstractAPIKey):
    class Meta(AbstractAPIKey.Meta):
        verbose_name = "API key"

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix})"

    @property
    def last_day(self) -> date | None:
        return timezone.localdate(self.expiry_date) if self.expiry_date else None

    @property
    def standing(self) -> str:
        return "Revoked" if self.revoked else "Expired" if self.has_expired else "Active"
