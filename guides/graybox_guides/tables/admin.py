"""The tables pages."""

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from unfold.admin import ModelAdmin

from graybox import GrayboxError
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.views.base import admin_page, user_of
from graybox_guides.tables import actions
from graybox_guides.tables.declarations import TableName, is_compatible, published_tables
from graybox_guides.tables.forms import GrantForm, NewTableForm
from graybox_guides.tables.models import Status, StoredTable
from graybox_guides.tables.roles import TableRight
from graybox_guides.tables.rows import has_key_with_leading_zero, keys_only_in
from graybox_guides.tables.uploading import load_file


@admin.register(StoredTable)
class StoredTableAdmin(ModelAdmin):
    list_display = ("label", "market", "name", "rows", "warnings", "granted_to")
    list_filter = ("market",)
    search_fields = ("label", "market", "name")

    def rows(self, table: StoredTable) -> str:
        upload = table.in_use()
        return f"{upload.row_count:,}" if upload else "Not uploaded"

    def warnings(self, table: StoredTable) -> str:
        upload = table.in_use()
        return str(len(upload.warnings)) if upload and upload.warnings else "None"

    def granted_to(self, table: StoredTable) -> str:
        return ", ".join(table.grants.filter(key__revoked=False).values_list("key__name", flat=True)) or "No key"

    def has_add_permission(self, request: HttpRequest) -> bool:
        return TableRight.KEEP.is_held_by(request.user)

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False  # Django's own deletion would leave the rows in use

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.preview_view)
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
            return redirect("admin:tables_storedtable_changelist")
        refusal = ""
        if request.method == "POST":
            try:
                return self._change(request, table)
            except GrayboxError as error:
                refusal = str(error)
        declared, upload = published_tables().get(TableName(table.market, table.name)), table.in_use()
        keys = ApiKey.objects.filter(revoked=False).order_by("name")
        return admin_page(
            request,
            "tables/table.html",
            table.label,
            table=table,
            declared=declared,
            upload=upload,
            is_outdated=declared and upload and not is_compatible(upload.columns, declared),
            refusal=refusal,
            keys=keys,
            granted=keys.filter(table_grants__table=table),
            may_keep=TableRight.KEEP.is_held_by(request.user),
            may_grant=TableRight.GRANT.is_held_by(request.user),
        )

    def _change(self, request: HttpRequest, table: StoredTable) -> HttpResponse:
        user = user_of(request)
        if "delete" in request.POST:
            actions.delete_table(table, by=user)
            messages.success(request, "The table is deleted.")
            return redirect("admin:tables_storedtable_changelist")
        if "grant" in request.POST:
            if not (form := GrantForm(request.POST)).is_valid():
                raise GrayboxError("One of those keys has been revoked. Choose again.")
            actions.grant_to(table, list(form.cleaned_data["keys"]), by=user)
            messages.success(request, "The grants are saved.")
            return redirect(table)
        if (file := request.FILES.get("file")) is None:
            raise GrayboxError("Choose a file first.")
        return redirect(load_file(table, file, file.name or "", by=user))

    def preview_view(self, request: HttpRequest, table_id: int, upload_id: int) -> HttpResponse:
        TableRight.KEEP.demand(request.user)
        table = get_object_or_404(StoredTable, pk=table_id)
        upload = table.uploads.filter(pk=upload_id, status=Status.PREVIEWED).first()
        if upload is None:
            messages.warning(request, "That preview has been used or discarded.")
        elif request.method != "POST":
            old = table.in_use()
            changes = {"added": keys_only_in(upload, old), "removed": keys_only_in(old, upload)} if old else {}
            keys_are_numbers = upload.first_rows and all(row[0].isdigit() for row in upload.first_rows)
            may_lack_zeros = keys_are_numbers and not has_key_with_leading_zero(upload)
            title = f"{table}: preview"
            return admin_page(
                request, "tables/preview.html", title, upload=upload, old=old, may_lack_zeros=may_lack_zeros, **changes
            )
        elif "discard" in request.POST:
            actions.discard(upload, by=user_of(request))
        else:
            try:
                actions.put_into_use(table, upload, by=user_of(request))
            except GrayboxError as refusal:
                messages.error(request, str(refusal))
            else:
                messages.success(request, "The new rows are in use.")
        return redirect(table)
