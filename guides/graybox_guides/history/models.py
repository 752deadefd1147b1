"""A key's history: digests and, of each request, only what a response's rules read."""

from django.db import models
from django.utils import timezone

from graybox_guides.accounts.models import ApiKey

_DIGEST = 32


class Remembered(models.Model):
    key = models.ForeignKey(ApiKey, models.CASCADE, related_name="+", db_index=False)
    trial = models.CharField(max_length=36, blank=True, help_text="The id of the dry-run job that alone sees it.")
    created_at = models.DateTimeField(default=timezone.now)
    jobs = models.TextField(  # noqa: DJ001 - null and empty differ
        null=True, help_text="The ids of the jobs that sent it, run together. Null if a direct call did."
    )

    class Meta:
        abstract = True
        default_permissions = ()
        # The condition always holds. It keeps PostgreSQL from choosing this index for a look-up by digest, which it
        # otherwise does while it knows nothing of a key's rows, and then reads them all for each transaction.
        indexes = (
            models.Index(
                fields=("key", "created_at"), condition=models.Q(created_at__isnull=False), name="history_%(class)s_age"
            ),
        )


class Claim(Remembered):
    """A value that may be used once, and the transaction or interchange that used it first."""

    digest = models.CharField(max_length=_DIGEST)
    holder = models.CharField(max_length=_DIGEST)

    class Meta(Remembered.Meta):
        constraints = (models.UniqueConstraint(fields=("trial", "key", "digest"), name="claim_has_one_holder"),)

    def __str__(self) -> str:
        return self.digest


class KeptRequest(Remembered):
    holder = models.CharField(max_length=_DIGEST)
    text = models.BinaryField(help_text="As bytes, since received text can hold a NUL or half a surrogate pair.")

    class Meta(Remembered.Meta):
        constraints = (models.UniqueConstraint(fields=("trial", "key", "holder"), name="request_is_kept_once"),)

    def __str__(self) -> str:
        return self.holder


class RequestLabel(Remembered):
    """A value by which a response can find a kept request."""

    digest = models.CharField(max_length=_DIGEST)
    holder = models.CharField(max_length=_DIGEST)

    class Meta(Remembered.Meta):
        constraints = (
            models.UniqueConstraint(fields=("trial", "key", "digest", "holder"), name="request_is_labelled_once"),
        )

    def __str__(self) -> str:
        return self.digest


class ReplySequence(models.Model):
    """A count of control numbers, never deleted. `partner` is its name, or from release 0.1 a partner's digest."""

    partner = models.CharField(max_length=_DIGEST, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.partner
