"""The tables pages."""

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils.html import format_html
from unfold.admin import ModelAdmin

from graybox import GrayboxError
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.views.base import admin_page, user_of
from graybox_guides.authoring.views.live import is_poll, reload_page
from graybox_guides.partners.models import TradingPartner
from graybox_guides.tables import actions
from graybox_guides.tables.declarations import TableName, is_compatible, partners_in, published_tables
from graybox_guides.tables.forms import HeadingsForm, NewTableForm, ticks_changed
from graybox_guides.tables.models import WAITING, Status, StoredTable, Upload
from graybox_guides.tables.roles import TableRight
from graybox_guides.tables.rows import changes_from, has_key_with_leading_zero
from graybox_guides.tables.standing import standing_of
from graybox_guides.tables.uploading import load_file, match_headings


@admin.register(StoredTable)
class StoredTableAdmin(ModelAdmin):
    list_display = ("label", "market", "name", "standing", "rows", "warnings", "judges", "granted_to")
    list_filter = ("market",)
    search_fields = ("label", "market", "name")

    def standing(self, table: StoredTable) -> str:
        _, label, tone, detail = standing_of(table, published_tables())
        return format_html('<span class="gb-badge gb-{}" title="{}">{}</span>', tone, detail, label)

    def rows(self, table: StoredTable) -> str:
        upload = table.in_use()
        return f"{upload.row_count:,}" if upload else "Not uploaded"

    def warnings(self, table: StoredTable) -> str:
        upload = table.in_use()
        return str(len(upload.warnings)) if upload and upload.warnings else "None"

    @admin.display(description="For")
    def judges(self, table: StoredTable) -> str:
        return (", ".join(map(str, table.partners.all())) or "No partner") if table.is_tied else "Any partner"

    def granted_to(self, table: StoredTable) -> str:
        return ", ".join(table.grants.filter(key__revoked=False).values_list("key__name", flat=True)) or "No key"

    def has_add_permission(self, request: HttpRequest) -> bool:
        return TableRight.KEEP.is_held_by(request.user)

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False  # Django's own deletion would leave the rows in use

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(_upload_view)
        preview = path("<int:table_id>/preview/<int:upload_id>/", view, name="tables_storedtable_preview")
        return [preview, *super().get_urls()]

    def add_view(self, request: HttpRequest, *_: object, **__: object) -> HttpResponse:
        TableRight.KEEP.demand(request.user)
        form = NewTableForm(request.POST or None)
        if form.is_valid():
            try:
                return redirect(actions.add_table(**form.cleaned_data, by=user_of(request)))
            except GrayboxError as refusal:
                form.add_error(None, str(refusal))
        return admin_page(request, "tables/new_table.html", "New table", form=form)

    def change_view(self, request: HttpRequest, object_id: str, *_: object, **__: object) -> HttpResponse:
        TableRight.VIEW.demand(request.user)
        table: StoredTable | None = self.get_object(request, object_id)
        if table is None:
            return _deleted(request)
        refusal = ""
        if request.method == "POST":
            try:
                return _change(request, table)
            except GrayboxError as error:
                refusal = str(error)
        published = published_tables()
        declared, upload = published.get(TableName(table.market, table.name)), table.in_use()
        keys, tied = ApiKey.objects.filter(revoked=False).order_by("name"), list(table.partners.all())
        return admin_page(
            request,
            "tables/table.html",
            table.label,
            table=table,
            declared=declared,
            upload=upload,
            waiting=table.waiting() and standing_of(table, published),
            is_outdated=declared and upload and not is_compatible(upload.columns, declared),
            refusal=refusal,
            partners=list(dict.fromkeys([*partners_in(table.market), *tied])),
            tied=tied,
            keys=keys,
            granted=keys.filter(table_grants__table=table),
            may_keep=TableRight.KEEP.is_held_by(request.user),
            may_grant=TableRight.GRANT.is_held_by(request.user),
        )


def _deleted(request: HttpRequest) -> HttpResponse:
    messages.warning(request, "That table has been deleted.")
    return redirect("admin:tables_storedtable_changelist")


def _change(request: HttpRequest, table: StoredTable) -> HttpResponse:
    user = user_of(request)
    if "delete" in request.POST:
        actions.delete_table(table, by=user)
        messages.success(request, "The table is deleted.")
        return redirect("admin:tables_storedtable_changelist")
    if "grant" in request.POST:
        keys = ApiKey.objects.filter(revoked=False)
        actions.grant_to(table, *ticks_changed(request.POST, "keys", keys, "key has been revoked"), by=user)
        messages.success(request, "The grants are saved.")
        return redirect(table)
    if "tie" in request.POST:
        partners = TradingPartner.objects.all()
        actions.tie_to(table, *ticks_changed(request.POST, "partners", partners, "partner has been deleted"), by=user)
        messages.success(request, "The partners are saved.")
        return redirect(table)
    if (file := request.FILES.get("file")) is None:
        raise GrayboxError("Choose a file first.")
    return redirect(load_file(table, file, file.name or "", by=user))


def _upload_view(request: HttpRequest, table_id: int, upload_id: int) -> HttpResponse:
    """Its progress, then its preview or why it was refused."""
    TableRight.KEEP.demand(request.user)
    upload = Upload.objects.filter(pk=upload_id, table=table_id, status__in=WAITING).first()
    if is_poll(request):
        is_loading = upload and upload.status == Status.LOADING
        return render(request, "tables/_progress.html", {"upload": upload}) if is_loading else reload_page()
    if (table := StoredTable.objects.filter(pk=table_id).first()) is None:
        return _deleted(request)
    if upload is None:
        messages.warning(request, "That preview has been used or discarded.")
        return redirect(table)
    declared = published_tables().get(TableName(table.market, table.name))
    form = declared and HeadingsForm(declared, upload, request.POST if "match" in request.POST else None)
    try:
        if form and form.is_valid():
            return redirect(match_headings(upload, form.matches(), by=user_of(request)))
        if request.method == "POST" and "match" not in request.POST:
            return _settle(request, table, upload)
    except GrayboxError as refusal:
        messages.error(request, str(refusal))
        return redirect(table)
    context = _preview(table, upload) if upload.status == Status.PREVIEWED else {}
    return admin_page(request, "tables/preview.html", f"{table}: preview", upload=upload, form=form, **context)


def _settle(request: HttpRequest, table: StoredTable, upload: Upload) -> HttpResponse:
    if "discard" in request.POST:
        actions.discard(upload, by=user_of(request))
    else:
        actions.put_into_use(table, upload, by=user_of(request))
        messages.success(request, "The new rows are in use.")
    return redirect(table)


def _preview(table: StoredTable, upload: Upload) -> dict[str, object]:
    old = table.in_use()
    is_current = old and upload.changes and upload.changes["from"] == old.pk
    keys_are_numbers = upload.first_rows and all(row[0].isdigit() for row in upload.first_rows)
    changes = upload.changes if is_current else changes_from(old, upload)
    return {
        "old": old,
        "changes": changes,
        "removes_most": old and changes and 2 * changes["removed"] > old.row_count,
        "may_lack_zeros": keys_are_numbers and not has_key_with_leading_zero(upload),
    }
