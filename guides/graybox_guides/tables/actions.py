"""Add, replace, grant and delete tables. Each checks the permission and writes the audit entry."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.actions.common import RefusedError, record
from graybox_guides.tables.declarations import TableName
from graybox_guides.tables.models import Grant, Status, StoredTable, Upload
from graybox_guides.tables.roles import TableRight


@transaction.atomic
def add_table(label: str, fills: TableName, *, by: User) -> StoredTable:
    """It counts as not supplied until an upload is put into use."""
    TableRight.KEEP.demand(by)
    table, is_new = StoredTable.objects.get_or_create(label=label, defaults=fills._asdict())
    if not is_new:
        raise RefusedError(f'There is already a table named "{label}". Choose another name.')
    record(by, "added a table", table, f"It fills {fills.name} in {fills.market}.")
    return table


@transaction.atomic
def put_into_use(table: StoredTable, upload: Upload, *, by: User) -> None:
    TableRight.KEEP.demand(by)
    _lock(table)
    now = timezone.now()
    table.uploads.filter(status=Status.IN_USE).update(status=Status.REPLACED, used_until=now)
    if not table.uploads.filter(pk=upload.pk, status=Status.PREVIEWED).update(status=Status.IN_USE, used_from=now):
        raise RefusedError("This preview has been used or discarded. Upload the file again.")
    record(by, "replaced a table's rows", table, f"Rows: {upload.row_count:,}, from {upload.file_name}.")


def discard(upload: Upload, *, by: User) -> None:
    TableRight.KEEP.demand(by)
    Upload.objects.filter(pk=upload.pk, status=Status.PREVIEWED).update(status=Status.DISCARDED)


@transaction.atomic
def grant_to(table: StoredTable, keys: Collection[ApiKey], *, by: User) -> None:
    """Any other key loses the table."""
    TableRight.GRANT.demand(by)
    _lock(table)
    for grant in table.grants.exclude(key__in=keys).select_related("key"):
        grant.delete()
        record(by, "withdrew a table", table, f"From the API key {grant.key}.")
    for key in keys:
        grant, is_new = Grant.objects.get_or_create(
            key=key, market=table.market, name=table.name, defaults={"table": table}
        )
        if is_new:
            record(by, "granted a table", table, f"To the API key {key}.")
        elif grant.table_id != table.pk:
            raise RefusedError(
                f'The key {key} already has "{grant.table}" as {table.name} in {table.market}. '
                "Withdraw that table first, or use another key."
            )


@transaction.atomic
def delete_table(table: StoredTable, *, by: User) -> None:
    """Its rows are deleted later, when no call or job can still be reading them."""
    TableRight.KEEP.demand(by)
    _lock(table)
    table.uploads.filter(status=Status.IN_USE).update(status=Status.REPLACED, used_until=timezone.now())
    table.uploads.filter(status=Status.PREVIEWED).update(status=Status.DISCARDED)
    record(by, "deleted a table", table)
    table.delete()


def _lock(table: StoredTable) -> None:
    if not StoredTable.objects.select_for_update().filter(pk=table.pk).first():
        raise RefusedError("This table has been deleted.")
