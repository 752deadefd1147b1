"""One guide with its versions, and the start of a new one."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from graybox.catalog.installed import installed_catalog
from graybox.errors import GrayboxError
from graybox_guides.authoring.actions import creating
from graybox_guides.authoring.actions.publishing import set_private
from graybox_guides.authoring.forms.guides import NewGuideForm
from graybox_guides.authoring.models import Guide, Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import admin_page, staff_view, user_of


@staff_view
def guide(request: HttpRequest, guide_id: str) -> HttpResponse:
    shown = get_object_or_404(Guide, pk=guide_id)
    if request.method == "POST":
        set_private(shown, "private" in request.POST, by=user_of(request))
        messages.success(
            request, "Only signed-in partners can read it now." if "private" in request.POST else "It is public."
        )
        return redirect(shown)
    versions = shown.versions.defer("text").select_related("base", "guide")
    return admin_page(
        request,
        "authoring/guide.html",
        f"Guide {shown}",
        guide=shown,
        versions=versions,
        latest=shown.latest_published(),
    )


@staff_view
def new_guide(request: HttpRequest) -> HttpResponse:
    Right.EDIT.demand(request.user)
    form = NewGuideForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        try:
            return redirect(_create(form.cleaned_data, user_of(request)))
        except GrayboxError as error:
            form.add_error(None, str(error))
    return admin_page(request, "authoring/new_guide.html", "New guide", form=form)


def _create(data: dict[str, Any], user: User) -> Version:
    match data["kind"]:
        case "blank":
            standard = installed_catalog().transaction_set(*data["standard"].split())
            return creating.create_blank(data["id"], data["title"], data["market"], standard, by=user)
        case "extension":
            return creating.create_extension(data["id"], data["title"], data["market"], data["base"], by=user)
        case "copy":
            return creating.create_copy(data["id"], data["title"], data["original"], by=user)
    return creating.create_from_file(*data["file"], by=user)
