"""An uploaded document, the guides found in it, and the steps of their review. What is open is in a draft's text."""

from django.conf import settings
from django.db import models
from django.urls import reverse

from graybox_guides.background.models import Leased


class Status(models.TextChoices):
    READING = "reading"
    REFUSED = "refused"
    READ = "read"


class Document(Leased):
    name = models.TextField()
    folder = models.CharField(max_length=64, help_text="In the storage: the file, and what is shown of it.")
    sent_by = models.CharField(max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)
    status = models.CharField(max_length=16, choices=Status, default=Status.READING)
    progress = models.PositiveSmallIntegerField(default=0, help_text="In percent.")
    reason = models.TextField(blank=True, help_text="Why it was refused.")
    report = models.TextField(blank=True, help_text="In Markdown, as `graybox import` writes it.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"document {self.pk}"  # for the log, which must not hold a private name

    def get_absolute_url(self) -> str:
        return reverse("imports:document", args=[self.pk])


class FoundGuide(models.Model):
    """One guide of a document, as it was read."""

    document = models.ForeignKey(Document, models.CASCADE, related_name="guides")
    suggested_id = models.TextField()
    title = models.TextField()
    text = models.TextField()
    summary = models.TextField()
    open_count = models.PositiveIntegerField()
    remarks = models.JSONField(help_text="The report's contradictions, warnings and rules, each a list of sentences.")
    # No foreign key: a discarded draft has no row, and comes back under the same id.
    version_id = models.BigIntegerField(null=True, db_index=True, help_text="The draft that was made of it.")

    class Meta:
        ordering = ("pk",)
        default_permissions = ()

    def __str__(self) -> str:
        return self.title


class Step(models.Model):
    """A save that settled open items, and so can be undone from the review screen."""

    version_id = models.BigIntegerField(db_index=True, help_text="No foreign key, for the same reason as above.")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    before = models.PositiveIntegerField(help_text="The number of the save that it started from.")
    after = models.PositiveIntegerField(help_text="The number of the save that it made.")
    key = models.CharField(max_length=64, help_text="Of the first item that it settled.")
    summary = models.TextField()

    class Meta:
        ordering = ("-pk",)
        default_permissions = ()

    def __str__(self) -> str:
        return self.summary
