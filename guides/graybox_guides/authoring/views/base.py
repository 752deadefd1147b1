"""What every page of the authoring admin shares."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast
from urllib.parse import urlencode

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from graybox_guides.authoring.actions.discarding import bring_back
from graybox_guides.authoring.models import DiscardedDraft, Version
from graybox_guides.authoring.roles import Right
from graybox_guides.submissions.posts import carried_fields

View = Callable[..., HttpResponse]

_BRING_BACK = "bring-back"
_TABS = {
    "workbench": "Workbench",
    "text": "Text",
    "trial": "Try it",
    "check": "Check",
    "review": "Review and publish",
    "saves": "History",
}


def staff_view(view: View) -> View:
    """Behind the admin's sign-in, and only for those who may see drafts."""

    @wraps(view)
    def guarded(request: HttpRequest, **arguments: object) -> HttpResponse:
        Right.VIEW.demand(request.user)
        return view(request, **arguments)

    return admin.site.admin_view(guarded)


def version_view(view: View) -> View:
    @wraps(view)
    def with_version(request: HttpRequest, pk: int, **arguments: object) -> HttpResponse:
        if discarded := DiscardedDraft.objects.filter(pk=pk).first():
            carried = carried_fields(request, without=(_BRING_BACK,))
            if _BRING_BACK not in request.POST:
                page = admin_page(
                    request, "authoring/discarded.html", "Discarded", discarded=discarded, carried=carried
                )
                page.status_code = 200 if request.method == "POST" and "X-Preview" not in request.headers else 404
                return page
            bring_back(discarded, by=user_of(request))
            if not carried:
                messages.success(request, f"{discarded.name} is back.")
                return redirect("authoring:workbench", pk)
        return view(request, get_object_or_404(Version.objects.select_related("guide"), pk=pk), **arguments)

    return staff_view(with_version)


def user_of(request: HttpRequest) -> User:
    return cast("User", request.user)


def whole_number(text: str | None, default: int = 0) -> int:
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 10 else default


def address(page: str, version: Version, **query: object) -> str:
    return reverse(f"authoring:{page}", args=[version.pk]) + (f"?{urlencode(query)}" if query else "")


def admin_page(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:  # noqa: ANN401
    may = {right.name.lower(): right.is_held_by(request.user) for right in Right}
    return render(request, template, {**admin.site.each_context(request), "title": title, "may": may, **context})


def version_page(request: HttpRequest, version: Version, template: str, tab: str, **context: Any) -> HttpResponse:  # noqa: ANN401
    frame = version_frame(request, version, tab)
    return admin_page(request, f"authoring/{template}.html", f"{version}: {_TABS[tab]}", **frame, **context)


def version_frame(request: HttpRequest, version: Version, tab: str = "") -> dict[str, Any]:
    """What `authoring/version.html` needs."""
    return {
        "version": version,
        "tabs": [(address(name, version), label, name == tab) for name, label in _TABS.items()],
        "can_edit": version.is_draft and Right.EDIT.is_held_by(request.user),
        "is_nav_sidebar_enabled": False,  # the workbench needs a laptop's whole width
    }
