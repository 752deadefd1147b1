"""The admin's lists. Nothing is changed through a stock form, since every change goes through `actions`."""

from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from unfold import forms as unfold_forms
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminCheckboxSelectMultiple

from graybox_guides.authoring.models import AuditEntry, Guide, Version
from graybox_guides.authoring.roles import Right


class ReadOnlyAdmin(ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False


@admin.register(Guide)
class GuideAdmin(ReadOnlyAdmin):
    list_display = ("id", "title", "market", "version_in_force", "open_drafts")
    list_filter = ("market", "is_private")
    search_fields = ("id", "title", "market")

    @admin.display(description="Version in force")
    def version_in_force(self, guide: Guide) -> str:
        if not (version := guide.in_force()):
            return "None"
        remarks = {"library": guide.is_library, "private": guide.is_private, "its base moved on": version.newer_base()}
        tags = format_html_join("", ' <span class="gb-badge">{}</span>', ([tag] for tag in remarks if remarks[tag]))
        return format_html('<a class="gb-link" href="{}">{}</a>{}', version.get_absolute_url(), version.label, tags)

    @admin.display(description="Open drafts")
    def open_drafts(self, guide: Guide) -> str:
        drafts = Version.objects.filter(guide=guide).unreleased().defer("text")
        rows = ((draft.get_absolute_url(), draft.label, draft.standing.lower()) for draft in drafts)
        return format_html_join(", ", '<a class="gb-link" href="{}">{} ({})</a>', rows) or "None"

    def has_add_permission(self, request: HttpRequest) -> bool:
        return Right.EDIT.is_held_by(request.user)

    def add_view(self, request: HttpRequest, *_: object, **__: object) -> HttpResponse:
        return redirect("authoring:new-guide")

    def change_view(self, request: HttpRequest, object_id: str, *_: object, **__: object) -> HttpResponse:
        guide = self.get_object(request, object_id)
        return redirect(guide or reverse("admin:authoring_guide_changelist"))


@admin.register(AuditEntry)
class AuditEntryAdmin(ReadOnlyAdmin):
    list_display = fields = ("at", "who", "action", "subject", "detail")
    list_filter = ("action",)
    search_fields = ("who", "subject", "detail")


# The stock admins are registered again, because their inputs are invisible under Unfold.
admin.site.unregister([User, Group])


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin, ModelAdmin):  # type: ignore[type-arg]
    form = unfold_forms.UserChangeForm
    add_form = unfold_forms.UserCreationForm
    change_password_form = unfold_forms.AdminPasswordChangeForm
    filter_horizontal = ("user_permissions",)
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2", "is_staff", "groups")}),)

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:  # noqa: ANN401
        if db_field.name == "groups":  # a few check boxes are plainer than two lists
            options["widget"] = UnfoldAdminCheckboxSelectMultiple
        return super().formfield_for_manytomany(db_field, request, **options)


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin, ModelAdmin):
    pass
