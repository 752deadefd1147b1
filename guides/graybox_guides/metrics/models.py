"""Workers answer no requests, so what they count is kept in the database."""

from django.db import models


class JobVerdicts(models.Model):
    """How many transactions all jobs have ever given one verdict under one guide."""

    guide = models.CharField(max_length=80, blank=True)
    verdict = models.CharField(max_length=16)
    count = models.PositiveBigIntegerField(default=0)

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=("guide", "verdict"), name="verdict_is_counted_once"),)

    def __str__(self) -> str:
        return f"{self.guide} {self.verdict}"
