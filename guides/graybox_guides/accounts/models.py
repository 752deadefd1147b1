"""API keys. Only a hash of each is stored."""

from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from rest_framework_api_key.models import AbstractAPIKey

MOST_HISTORY_DAYS = 3660


class ApiKey(AbstractAPIKey):
    history_days = models.PositiveSmallIntegerField(
        "days of history",
        null=True,
        blank=True,
        validators=(MinValueValidator(1), MaxValueValidator(MOST_HISTORY_DAYS)),
        help_text="How long to remember this key's transactions, to find repeats and each response's request. "
        "Empty keeps none, and deletes what has been kept.",
    )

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
