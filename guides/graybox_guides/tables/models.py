"""A table's rows belong to an upload and never change. Replacing them only changes which upload is in use."""

from django.db import models
from django.urls import reverse

from graybox_guides.accounts.models import ApiKey
from graybox_guides.background.models import Leased
from graybox_guides.partners.models import TradingPartner

LONGEST_LABEL = 80
LONGEST_KEY = 255
FOLDER = "tables"
"""In the storage, for the files that wait to be read or confirmed."""


class StoredTable(models.Model):
    """Fills the table that a market's guides declare as `name`. Several may fill the same one."""

    label = models.CharField("name", max_length=LONGEST_LABEL, unique=True)
    market = models.TextField(help_text="Or the id of a guide that has no market.")
    name = models.TextField("fills")
    partners = models.ManyToManyField(TradingPartner, related_name="tables")
    is_tied = models.BooleanField(
        default=False, help_text="It judges only its partners' transactions, and so none once they are all deleted."
    )
    matches = models.JSONField(default=dict, help_text="The heading that a keeper last chose for each column.")

    class Meta:
        ordering = ("label",)
        verbose_name = "table"
        default_permissions = ("view",)
        permissions = (("keep_tables", "Can add, replace and delete tables"),)

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse("admin:tables_storedtable_change", args=[self.pk])

    def in_use(self) -> "Upload | None":
        return self.uploads.filter(status=Status.IN_USE).first()

    def waiting(self) -> "Upload | None":
        """The newest that is neither used nor discarded."""
        return self.uploads.filter(status__in=WAITING).order_by("pk").last()


class Status(models.TextChoices):
    LOADING = "loading"
    REFUSED = "refused"
    PREVIEWED = "previewed"
    IN_USE = "in use"
    REPLACED = "replaced"
    DISCARDED = "discarded"


WAITING = (Status.LOADING, Status.REFUSED, Status.PREVIEWED)


class UploadQuerySet(models.QuerySet["Upload"]):
    def discard(self) -> None:
        """Those that are waiting. A worker that is reading one stops at its next batch."""
        self.filter(status__in=WAITING).update(status=Status.DISCARDED, due_at=None, lease=None)


class Upload(Leased):
    """It outlives its table for a while, because a call may still be reading it."""

    table = models.ForeignKey(StoredTable, models.SET_NULL, null=True, related_name="uploads")
    status = models.CharField(max_length=16, choices=Status, default=Status.LOADING)
    file_name = models.TextField()
    sent_by = models.CharField(max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)
    used_from = models.DateTimeField(null=True)
    used_until = models.DateTimeField(null=True)

    file = models.CharField(max_length=255, blank=True, help_text="In the storage, for as long as it is waiting.")
    size = models.PositiveBigIntegerField(default=0)
    read_size = models.PositiveBigIntegerField(default=0)
    reason = models.TextField(blank=True, help_text="Why it was refused.")
    headings = models.JSONField(default=list, help_text="All that the file has.")
    matches = models.JSONField(default=dict, help_text="The heading of each column.")
    is_matched_by_hand = models.BooleanField(default=False)

    columns = models.JSONField(help_text="Each column that the file had, the key first, and what it was checked for.")
    row_count = models.PositiveBigIntegerField(default=0)
    first_rows = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    changes = models.JSONField(null=True, help_text="The keys added and removed, from the upload then in use.")

    objects = UploadQuerySet.as_manager()

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(fields=("table",), condition=models.Q(status="in use"), name="one_upload_in_use"),
        )

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("admin:tables_storedtable_preview", args=[self.table_id, self.pk])

    @property
    def progress(self) -> int:
        """In percent, while it is loading."""
        return min(99, 100 * self.read_size // max(self.size, 1))


class Row(models.Model):
    # A constraint would be checked for each of a million rows, and the index below serves for both columns.
    upload = models.ForeignKey(Upload, models.DO_NOTHING, db_index=False, db_constraint=False, related_name="rows")
    key = models.CharField(max_length=LONGEST_KEY)
    cells = models.TextField(help_text="As a JSON object.")

    class Meta:
        default_permissions = ()
        indexes = (models.Index(fields=("upload", "key"), name="row_by_key"),)

    def __str__(self) -> str:
        return f"row {self.pk}"


class Grant(models.Model):
    key = models.ForeignKey(ApiKey, models.CASCADE, related_name="table_grants")
    table = models.ForeignKey(StoredTable, models.CASCADE, related_name="grants")

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=("key", "table"), name="table_is_granted_once"),)

    def __str__(self) -> str:
        return f"{self.table} for {self.key}"
