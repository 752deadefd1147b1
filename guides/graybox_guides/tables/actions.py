"""Add, replace, grant, tie and delete tables. Each checks the permission and writes the audit entry."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.actions.common import RefusedError, record
from graybox_guides.background.storage import storage
from graybox_guides.partners.models import TradingPartner
from graybox_guides.tables.declarations import TableName
from graybox_guides.tables.models import WAITING, Grant, Status, StoredTable, Upload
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
    if upload.is_matched_by_hand:
        StoredTable.objects.filter(pk=table.pk).update(matches=upload.matches)
    table.uploads.filter(pk__lt=upload.pk, status=Status.REFUSED).discard()
    _delete_file(upload)
    record(by, "replaced a table's rows", table, f"Rows: {upload.row_count:,}, from {upload.file_name}.")


@transaction.atomic
def discard(upload: Upload, *, by: User) -> None:
    TableRight.KEEP.demand(by)
    if current := Upload.objects.select_for_update().filter(pk=upload.pk, status__in=WAITING).first():
        Upload.objects.filter(pk=current.pk).discard()
        _delete_file(current)


@transaction.atomic
def grant_to(table: StoredTable, keys: Collection[ApiKey], withdrawn: Collection[ApiKey] = (), *, by: User) -> None:
    """Any other key's grant stays as it is."""
    TableRight.GRANT.demand(by)
    table = _lock(table)
    for grant in table.grants.filter(key__in=withdrawn).select_related("key"):
        grant.delete()
        record(by, "withdrew a table", table, f"From the API key {grant.key}.")
    for key in keys:
        if Grant.objects.get_or_create(key=key, table=table)[1]:
            record(by, "granted a table", table, f"To the API key {key}.")
    _refuse_overlap(table)


@transaction.atomic
def tie_to(
    table: StoredTable, partners: Collection[TradingPartner], untied: Collection[TradingPartner] = (), *, by: User
) -> None:
    """Any other partner's tie stays as it is. With none left, the table judges any transaction."""
    TableRight.KEEP.demand(by)
    table = _lock(table)
    table.partners.remove(*untied)
    table.partners.add(*partners)
    names = ", ".join(map(str, table.partners.all()))
    table.is_tied = bool(names)
    table.save(update_fields=["is_tied"])
    _refuse_overlap(table)
    record(by, "tied a table", table, f"To {names}." if names else "To no partner, so it judges any transaction.")


def _refuse_overlap(table: StoredTable) -> None:
    """Under one name, a key has at most one table for each partner, and one for all others."""
    rivals = _of_same_name(table).exclude(pk=table.pk)
    rivals = rivals.filter(partners__in=table.partners.all()) if table.is_tied else rivals.filter(is_tied=False)
    keys = table.grants.filter(key__revoked=False).values("key")
    if grant := Grant.objects.filter(table__in=rivals, key__in=keys).first():
        shared = grant.table.partners.filter(pk__in=table.partners.all()).first()
        raise RefusedError(
            f'The key {grant.key} already has "{grant.table}" as {table.name} in {table.market}'
            f"{f' for {shared}' if shared else ''}. Tie each table to its own trading partners, or withdraw that one."
        )


@transaction.atomic
def delete_table(table: StoredTable, *, by: User) -> None:
    """Its rows are deleted later, when no call or job can still be reading them."""
    TableRight.KEEP.demand(by)
    _lock(table)
    table.uploads.filter(status=Status.IN_USE).update(status=Status.REPLACED, used_until=timezone.now())
    table.uploads.all().discard()
    record(by, "deleted a table", table)
    table.delete()


def _delete_file(upload: Upload) -> None:
    """If this fails, the clean-up deletes it later."""
    if upload.file:
        transaction.on_commit(lambda: storage().delete(upload.file), robust=True)


def _of_same_name(table: StoredTable) -> QuerySet[StoredTable]:
    return StoredTable.objects.filter(market=table.market, name=table.name)


def _lock(table: StoredTable) -> StoredTable:
    """The table as it is now. Those that fill the same name are locked with it, since they must not overlap."""
    for current in _of_same_name(table).order_by("pk").select_for_update(no_key=True):
        if current == table:
            return current
    raise RefusedError("This table has been deleted.")
