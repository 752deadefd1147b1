"""A replay and its sources. No customer's value is kept here: a batch's results are among that job's files."""

from django.db import models

from graybox_guides.authoring.models import Version
from graybox_guides.background.models import Leased
from graybox_guides.jobs.models import Job


class Replay(models.Model):
    """A draft's latest. `text`, `base` and `digest` are the draft's at the start, since it may change meanwhile."""

    version = models.OneToOneField(Version, models.CASCADE, related_name="+")
    text = models.TextField()
    base = models.ForeignKey(Version, models.CASCADE, null=True, related_name="+")
    digest = models.CharField(max_length=64)
    against = models.ForeignKey(Version, models.CASCADE, related_name="+")
    started_by = models.CharField(max_length=150)
    started_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"replay {self.pk}"

    def staleness(self) -> str:
        """Why it no longer tells what publishing would do. Empty if it still does."""
        version = self.version
        if version.digest != self.digest:
            return "The draft has changed since this replay."
        if not version.is_released and version.predecessor() != self.against:
            return f"{self.against} is no longer the version that it replaces."
        return ""


class SourceKind(models.TextChoices):
    EXAMPLES = "examples"
    SAMPLES = "samples"
    BATCH = "batch"


class Source(Leased):
    """One worker's piece of a replay. A batch's goes with its job."""

    replay = models.ForeignKey(Replay, models.CASCADE, related_name="sources")
    kind = models.CharField(max_length=16, choices=SourceKind)
    job = models.ForeignKey(Job, models.CASCADE, null=True, related_name="+")
    position = models.PositiveBigIntegerField(default=0, help_text="How many of a batch's transactions are behind it.")
    file = models.CharField(max_length=255, blank=True, help_text="A batch's tally up to `position`, in the storage.")
    tally = models.JSONField(null=True, help_text="Of the examples or the samples.")
    reason = models.TextField(blank=True, help_text="Why it failed.")

    class Meta:
        ordering = ("pk",)
        default_permissions = ()

    def __str__(self) -> str:
        return f"source {self.pk} of replay {self.replay_id}"

    @property
    def title(self) -> str:
        return batch_title(self.job) if self.job else self.get_kind_display()


def batch_title(job: Job) -> str:
    return f"Batch {job.id.hex[:8]} from {job.sent_by}"
