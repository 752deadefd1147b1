"""What is stored. A guide's text is its one stored form: there is no second model of segments here."""

import hashlib
from contextlib import suppress
from datetime import date
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from graybox.language import GuideError
from graybox_guides.authoring.heading import setting_of, title_of
from graybox_guides.authoring.timeline import Timeline


class Guide(models.Model):
    id = models.SlugField(primary_key=True, max_length=80)
    is_library = models.BooleanField(default=False, help_text="A library only serves as a base for other guides.")
    is_private = models.BooleanField("private", default=False)
    plugin_digest = models.CharField(max_length=64, blank=True, help_text="Of the last text that a plugin supplied.")

    class Meta:
        ordering = ("id",)
        default_permissions = ("view",)
        permissions = (
            ("edit_drafts", "Can write drafts"),
            ("review_drafts", "Can approve or return drafts"),
            ("publish_versions", "Can publish and retire versions"),
        )

    def __str__(self) -> str:
        return self.id

    def get_absolute_url(self) -> str:
        return reverse("authoring:guide", args=[self.id])

    @property
    def title(self) -> str:
        return version.title if (version := self._namesake()) else self.id

    @property
    def market(self) -> str:
        return version.market if (version := self._namesake()) else ""

    def timeline(self) -> Timeline:
        return Timeline(self, self.versions.released().newest_first().defer("text"))

    def in_force(self) -> "Version | None":
        return self.versions.in_force().first()

    def _namesake(self) -> "Version | None":
        return self.timeline().current() or self.versions.defer("text").first()


class Status(models.TextChoices):
    DRAFT = "draft"
    IN_REVIEW = "in-review", "In review"
    PUBLISHED = "published"
    RETIRED = "retired"


class VersionQuerySet(models.QuerySet["Version"]):
    def released(self) -> "VersionQuerySet":
        """All that the public may ever see."""
        return self.filter(status__in=(Status.PUBLISHED, Status.RETIRED))

    def unreleased(self) -> "VersionQuerySet":
        return self.filter(status__in=(Status.DRAFT, Status.IN_REVIEW))

    def newest_first(self) -> "VersionQuerySet":
        return self.order_by("-effective_date", "-published_at", "-number")

    def in_force(self, day: date | None = None) -> "VersionQuerySet":
        """For each guide, the first of these is the one in force on that day."""
        day = day or timezone.localdate()
        return self.released().filter(effective_date__lte=day).exclude(retired_on__lte=day).newest_first()


class Version(models.Model):
    """`label`, `title` and `market` repeat the text's heading. `digest` stands for the text together with its bases."""

    guide = models.ForeignKey(Guide, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    label = models.TextField()
    title = models.TextField(default="")
    market = models.TextField(default="")
    status = models.CharField(max_length=16, choices=Status, default=Status.DRAFT)
    text = models.TextField()
    base = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    parents = models.ManyToManyField(
        "self",
        symmetrical=False,
        related_name="+",
        help_text="The published versions that it started from or was merged with, or that someone chose to leave out.",
    )
    digest = models.CharField(max_length=64, editable=False)
    revision = models.PositiveIntegerField(default=0, help_text="The number of the save that `text` is.")
    plugin_digest = models.CharField(max_length=64, blank=True, help_text="Set if a plugin supplied the first text.")
    created_at = models.DateTimeField(auto_now_add=True)
    effective_date = models.DateField(null=True, blank=True)
    approved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    approved_against = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The version whose differences from this one the reviewer read.",
    )
    published_at = models.DateTimeField(null=True)
    retired_on = models.DateField(null=True, help_text="The site's date at `retired_at`.")
    retired_at = models.DateTimeField(null=True)

    objects = VersionQuerySet.as_manager()

    class Meta:
        ordering = ("guide_id", "-number")
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(fields=("guide", "number"), name="version_number_is_unique"),
            models.UniqueConstraint(
                fields=("guide", "label"),
                condition=models.Q(status__in=("published", "retired")),
                name="published_label_is_unique",
            ),
        )

    def __str__(self) -> str:
        return f"{self.guide_id} {self.label}"

    def save(self, **options: Any) -> None:  # noqa: ANN401
        self.digest = digest_of(self.text, self.base)
        stored = Version.objects.released().filter(pk=self.pk).values_list("digest", "effective_date").first()
        if stored and (stored != (self.digest, self.effective_date) or not self.is_released):
            raise ValueError(f"{self} has been published, so it cannot change.")
        with suppress(GuideError):  # both stay until the heading can be read again
            self.title = title_of(self.text)
            self.market = setting_of(self.text, "market") or (self.base.market if self.base else "")
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("authoring:workbench", args=[self.pk])

    @property
    def is_draft(self) -> bool:
        return self.status == Status.DRAFT

    @property
    def is_released(self) -> bool:
        return self.status in (Status.PUBLISHED, Status.RETIRED)

    @property
    def first_day(self) -> date:
        """When it starts, or would if it were published now: never in the past, and never before its base."""
        if self.is_released and self.effective_date:
            return self.effective_date
        today = timezone.localdate()
        return max(today, self.effective_date or today, self.base.first_day if self.base else today)

    @property
    def has_missed_its_date(self) -> bool:
        return bool(not self.is_released and self.effective_date and self.effective_date < timezone.localdate())

    @property
    def standing(self) -> str:
        """The status as a person would say it."""
        if self.is_released:
            return self.guide.timeline().standing(self)
        if self.is_draft:
            return "Returned" if self.return_comment() else "Draft"
        return "Approved" if self.approved_by_id else "In review"

    def return_comment(self) -> "AuditEntry | None":
        """The reviewer's, from its return until it is sent again."""
        last = self.audit_entries.filter(action__in=("returned", "sent for review")).first()
        return last if last and last.action == "returned" else None

    def lineage(self) -> "list[Version]":
        """This version, then each base that it pins."""
        return [self, *(self.base.lineage() if self.base else [])]

    def predecessor(self) -> "Version | None":
        """What its changes are shown against: what it replaces on its date or, for a first one, its base."""
        return self.guide.timeline().replaced_by(self) or self.base

    def to_merge(self) -> "Version | None":
        """The version that has made this draft out of date, if any."""
        return None if self.is_released else self.guide.timeline().to_merge(self)

    def newer_bases(self) -> "list[Version]":
        """Its base's versions in force or coming: those after the one pinned, or all if that one is retired."""
        if self.base is None:
            return []
        timeline = self.base.guide.timeline()
        newer = timeline.versions[: None if self.base.retired_on else timeline.versions.index(self.base)]
        return [version for version in timeline.live() if version in newer]

    def newer_base(self) -> "Version | None":
        return next(iter(self.newer_bases()), None)


def digest_of(text: str, base: Version | None) -> str:
    return hashlib.sha256(f"{base.digest if base else ''}\n{text}".encode()).hexdigest()


class Save(models.Model):
    """A draft's text at one moment. One that is set aside collided with another's work, and was kept for its author."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="saves")
    number = models.PositiveIntegerField()
    text = models.TextField()
    summary = models.TextField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    saved_at = models.DateTimeField(auto_now_add=True)
    is_set_aside = models.BooleanField(default=False)
    started_from = models.PositiveIntegerField(
        null=True, help_text="The number of the save that its author started from."
    )

    class Meta:
        ordering = ("-number",)
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=("version", "number"), name="save_number_is_unique"),)

    def __str__(self) -> str:
        return f"save {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("authoring:save", args=[self.version_id, self.number])


class ChangeControl(models.Model):
    version = models.ForeignKey(Version, models.CASCADE, related_name="change_controls")
    number = models.CharField(max_length=40)
    reason = models.TextField(max_length=2000)

    class Meta:
        ordering = ("pk",)
        default_permissions = ()

    def __str__(self) -> str:
        return self.number


class DiscardedDraft(models.Model):
    """`id` is the draft's. `rows` holds it with its guide, saves and change controls, as Django serializes them."""

    id = models.BigIntegerField(primary_key=True)
    name = models.TextField()
    discarded_by = models.CharField(max_length=150)
    discarded_at = models.DateTimeField(auto_now_add=True)
    rows = models.TextField()
    audit_entry_ids = models.JSONField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class AuditEntry(models.Model):
    """Who did what, and when. `who` and `subject` are text, so that the entry outlives what it speaks of."""

    at = models.DateTimeField("when", auto_now_add=True, db_index=True)
    who = models.CharField(max_length=150)
    subject = models.TextField()
    action = models.CharField(max_length=60)
    detail = models.TextField(blank=True)
    version = models.ForeignKey(Version, models.SET_NULL, null=True, related_name="audit_entries")

    class Meta:
        ordering = ("-pk",)
        default_permissions = ("view",)
        verbose_name_plural = "audit trail"

    def __str__(self) -> str:
        return f"{self.who} {self.action}: {self.subject}"
