"""The admin's lists. Nothing is changed through a stock form, since every change goes through `actions`."""

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from unfold.admin import ModelAdmin

from graybox_guides.authoring import user_admin  # noqa: F401 - importing it registers its admins
from graybox_guides.authoring.models import AuditEntry, Guide, Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.timeline import in_words


class ReadOnlyAdmin(ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False


@admin.register(Guide)
class GuideAdmin(ReadOnlyAdmin):
    list_display = ("id", "title", "market", "version_in_force", "coming", "open_drafts")
    list_filter = ("versions__market", "is_private")
    search_fields = ("id", "versions__title", "versions__market")

    @admin.display(description="Version in force")
    def version_in_force(self, guide: Guide) -> str:
        if not (version := guide.in_force()):
            return "None"
        is_behind = version.base and version.base.guide.in_force() in version.newer_bases()
        remarks = {"library": guide.is_library, "private": guide.is_private, "its base moved on": is_behind}
        tags = format_html_join("", ' <span class="gb-badge">{}</span>', ([tag] for tag in remarks if remarks[tag]))
        return format_html('<a class="gb-link" href="{}">{}</a>{}', version.get_absolute_url(), version.label, tags)

    @admin.display(description="Coming")
    def coming(self, guide: Guide) -> str:
        rows = ((each.get_absolute_url(), each.label, in_words(each.first_day)) for each in guide.timeline().coming())
        return format_html_join(", ", '<a class="gb-link" href="{}">{} on {}</a>', rows) or "None"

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
