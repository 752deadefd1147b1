"""A job and its steps. No customer's data is kept here: that is in the job's files."""

import uuid
from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.urls import reverse

from graybox_guides.accounts.models import ApiKey
from graybox_guides.background.models import Leased

READING = 0
"""The number of the step that reads the upload. Each later step judges one part of it."""


class JobStatus(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class Verdict(models.TextChoices):
    VALID = "valid"
    PARTLY_CHECKED = "partly-checked", "Partly checked"
    INVALID = "invalid"


def retention() -> timedelta:
    return timedelta(days=settings.GRAYBOX_JOB_RETENTION_DAYS)


class Job(models.Model):
    """Its counts cover the parts judged so far. `upload` and `request` are names in the storage."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    key = models.ForeignKey(ApiKey, models.SET_NULL, null=True, related_name="jobs")
    sent_by = models.CharField(max_length=150)
    is_from_admin = models.BooleanField(default=False, help_text="It may use a key, whose holder does not see it.")
    idempotency_key = models.CharField(max_length=255, blank=True)
    fingerprint = models.CharField(max_length=64, help_text="Of all that was sent, to tell a retry from another call.")

    upload = models.CharField(max_length=255)
    file_name = models.CharField(max_length=255, blank=True, help_text="As its sender called it.")
    size = models.PositiveBigIntegerField()
    request = models.CharField(max_length=255, blank=True)
    guide = models.CharField(max_length=200, blank=True)
    shelf = models.JSONField(default=list, help_text="The id of each version that it is pinned to.")
    versions = models.JSONField(default=dict, help_text="The label of each guide that it may use.")
    context = models.JSONField(default=dict)
    partners = models.JSONField(null=True, help_text="The partner table as it was on acceptance, if it routes the job.")
    history_days = models.PositiveSmallIntegerField(null=True, help_text="Its key's, on acceptance.")
    dry_run = models.BooleanField(default=False)
    ignores_others = models.BooleanField(default=False, help_text="It passes over sets that no guide covers.")
    waive = models.JSONField(default=list, help_text="The ids of the rules that its sender waived.")
    ignored = models.JSONField(default=dict, help_text="How many transactions of each set it has passed over.")
    processing_date = models.DateField(null=True)
    control_number = models.PositiveIntegerField(null=True, help_text="Null if the site chooses.")
    replies = models.JSONField(default=dict, help_text="The stored file of each reply that has been downloaded.")

    status = models.CharField(max_length=16, choices=JobStatus, default=JobStatus.QUEUED)
    reason = models.TextField(blank=True, help_text="Why it failed.")
    cancelled = models.BooleanField(default=False, help_text="Its status is then failed, as API clients expect.")
    created_at = models.DateTimeField("accepted", auto_now_add=True, db_index=True)
    finished_at = models.DateTimeField(null=True, db_index=True)
    judged_size = models.PositiveBigIntegerField(default=0)
    transactions = models.PositiveBigIntegerField(default=0)
    invalid = models.PositiveBigIntegerField(default=0)
    file_errors = models.PositiveIntegerField(default=0, help_text="In the file and its envelopes.")
    rules = models.JSONField(default=list, help_text="Findings by rule and severity, the most frequent first.")
    partly_checked = models.PositiveBigIntegerField(
        null=True,
        default=0,
        help_text="Transactions with unchecked rules and no error. Release 0.1 counted neither these nor the lists "
        "below, so for its jobs this is null until they are counted from the results.",
    )
    broken_rules = models.JSONField(default=list, help_text="Transactions by guide, rule and severity.")
    unchecked_rules = models.JSONField(default=list, help_text="Transactions by guide, rule and what it needs.")
    senders = models.JSONField(default=list, help_text="Transactions by sender, for those with the most invalid.")

    class Meta:
        ordering = ("-created_at", "id")
        default_permissions = ("view", "add", "delete")
        permissions = (("use_api_keys", "Can upload with an API key's tables and history"),)
        constraints = (
            models.UniqueConstraint(
                fields=("key", "idempotency_key"), condition=~models.Q(idempotency_key=""), name="job_is_sent_once"
            ),
        )

    def __str__(self) -> str:
        return str(self.id)

    def get_absolute_url(self) -> str:
        return reverse("admin:jobs_job_change", args=[self.id])

    @property
    def valid(self) -> bool | None:
        return not (self.invalid or self.file_errors) if self.status == JobStatus.DONE else None

    @property
    def verdict(self) -> Verdict | None:
        """Null until it is done. Unlike `valid`, it tells whether every rule that applies was checked."""
        if self.status != JobStatus.DONE:
            return None
        if not self.valid:
            return Verdict.INVALID
        return Verdict.VALID if self.partly_checked == 0 else Verdict.PARTLY_CHECKED

    @property
    def progress(self) -> int:
        """In percent."""
        return 100 if self.status == JobStatus.DONE else min(99, 100 * self.judged_size // max(self.size, 1))

    @property
    def expires_at(self) -> datetime | None:
        return self.finished_at and self.finished_at + retention()


class Step(Leased):
    """One worker's piece of a job. `file` holds a part until the step is done, and from then on its results."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="steps")
    number = models.PositiveIntegerField()
    file = models.CharField(max_length=255, blank=True)
    size = models.PositiveBigIntegerField(default=0, help_text="Of the X12 in the part.")
    events = models.PositiveBigIntegerField(default=0, help_text="How many the reading step has put into parts.")

    transactions = models.PositiveIntegerField(default=0)
    invalid = models.PositiveIntegerField(default=0)
    findings = models.PositiveIntegerField(default=0)
    file_findings = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ("number", "pk")
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=("job", "number"), name="step_number_is_unique"),)

    def __str__(self) -> str:
        return f"step {self.number} of job {self.job_id}"


class ReplyNumber(models.Model):
    """The control number that the history's sequence gave to one interchange of a job's reply."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="reply_numbers")
    reply = models.CharField(max_length=16)
    position = models.PositiveIntegerField()
    number = models.PositiveIntegerField()

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=("job", "reply", "position"), name="reply_is_numbered_once"),)

    def __str__(self) -> str:
        return str(self.number)
