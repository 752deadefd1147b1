"""A table's rows belong to an upload and never change. Replacing them only changes which upload is in use."""

from django.db import models
from django.urls import reverse

from graybox_guides.accounts.models import ApiKey

LONGEST_LABEL = 80
LONGEST_KEY = 255


class StoredTable(models.Model):
    """Fills the table that a market's guides declare as `name`. Several may fill the same one."""

    label = models.CharField("name", max_length=LONGEST_LABEL, unique=True)
    market = models.TextField(help_text="Or the id of a guide that has no market.")
    name = models.TextField("fills")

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


class Status(models.TextChoices):
    LOADING = "loading"
    PREVIEWED = "previewed"
    IN_USE = "in use"
    REPLACED = "replaced"
    DISCARDED = "discarded"


class Upload(models.Model):
    """It outlives its table for a while, because a call may still be reading it."""

    table = models.ForeignKey(StoredTable, models.SET_NULL, null=True, related_name="uploads")
    status = models.CharField(max_length=16, choices=Status, default=Status.LOADING)
    file_name = models.TextField()
    sent_by = models.CharField(max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)
    used_from = models.DateTimeField(null=True)
    used_until = models.DateTimeField(null=True)

    columns = models.JSONField(help_text="Each column that the file had, the key first, and what it was checked for.")
    row_count = models.PositiveBigIntegerField(default=0)
    first_rows = models.JSONField(default=list)
    warnings = models.JSONField(default=list)

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(fields=("table",), condition=models.Q(status="in use"), name="one_upload_in_use"),
        )

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("admin:tables_storedtable_preview", args=[self.table_id, self.pk])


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
    """`market` and `name` repeat the table's, so that the database holds a key to one table for each."""

    key = models.ForeignKey(ApiKey, models.CASCADE, related_name="table_grants")
    table = models.ForeignKey(StoredTable, models.CASCADE, related_name="grants")
    market = models.TextField()
    name = models.TextField()

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=("key", "market", "name"), name="one_table_for_a_name"),)

    def __str__(self) -> str:
        return f"{self.table} for {self.key}"
