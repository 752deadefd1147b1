"""API keys in the admin. A key is revoked, never deleted, so that its jobs and audit entries keep their owner."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from rest_framework_api_key.models import APIKey
from unfold.admin import ModelAdmin

from graybox import GrayboxError
from graybox_guides.accounts.actions import LONGEST_NAME, create_key, keep_history, revoke_key
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.views.base import admin_page, user_of
from graybox_guides.submissions.repeats import if_repeated

admin.site.unregister(APIKey)  # the library's own table, which is not used


class NewKeyForm(forms.Form):
    name = forms.CharField(max_length=LONGEST_NAME, help_text="Who will use it, such as a partner's gateway.")
    last_day = forms.DateField(
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        help_text="It expires when this day ends. Leave it empty for a key that does not expire.",
    )


@admin.register(ApiKey)
class ApiKeyAdmin(ModelAdmin):
    readonly_fields = ("name", "prefix", "standing", "created", "expiry_date", "tables")
    list_display = (*readonly_fields, "history_days")
    list_filter = ("revoked",)
    search_fields = ("name", "prefix")
    fields = (*list_display, "revoked")

    def tables(self, key: ApiKey) -> str:
        """A table is granted on its own page."""
        return ", ".join(str(grant.table) for grant in key.table_grants.select_related("table")) or "None"

    def get_readonly_fields(self, request: HttpRequest, obj: ApiKey | None = None) -> tuple[str, ...]:
        return (*self.readonly_fields, "revoked") if obj and obj.revoked else self.readonly_fields

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:  # noqa: ANN401
        """The page carries the days that it showed, so that saving an old tab erases no history."""
        is_carried = db_field.name == "history_days" and (not request.POST or "initial-history_days" in request.POST)
        return super().formfield_for_dbfield(db_field, request, show_hidden_initial=is_carried, **options)

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: ApiKey, form: forms.Form, change: bool) -> None:
        if "history_days" in form.changed_data:
            keep_history(obj, obj.history_days, by=user_of(request))
        if obj.revoked:
            revoke_key(obj, by=user_of(request))

    def add_view(self, request: HttpRequest, *_: object, **__: object) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = NewKeyForm(request.POST or None)
        if form.is_valid():
            try:
                key, secret = create_key(**form.cleaned_data, by=user_of(request))
            except GrayboxError as error:
                form.add_error(None, str(error))
            else:  # not by a redirect and a message, which would leave the key in a cookie
                advice = f"The key for {key.name} was made already. If you did not copy it, revoke it and make another."
                if_repeated(request, reverse("admin:validation_apikey_changelist"), advice)
                return admin_page(request, "accounts/key_made.html", "New API key", key=key, secret=secret)
        return admin_page(request, "accounts/new_key.html", "New API key", form=form)
