"""One guide with its timeline, who may read it, and the start of a new guide."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from graybox import GrayboxError
from graybox.catalog import installed_catalog
from graybox.language import listing
from graybox_guides.authoring.actions import creating
from graybox_guides.authoring.actions.publishing import set_private
from graybox_guides.authoring.forms.guides import NewGuideForm
from graybox_guides.authoring.models import Guide, Version
from graybox_guides.authoring.privacy import exposed_by, public_dependents
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import admin_page, staff_view, user_of


@staff_view
def guide(request: HttpRequest, guide_id: str) -> HttpResponse:
    shown = get_object_or_404(Guide, pk=guide_id)
    if request.method == "POST":
        return _change_privacy(request, shown, is_private="private" in request.POST)
    timeline = shown.timeline()
    periods = [period for period in timeline.periods if not period.last or period.last >= timeline.today]
    periods = periods if timeline.live() else []
    standings = [(draft, draft.standing) for draft in shown.versions.unreleased().defer("text")]
    standings += [(version, timeline.standing(version)) for version in timeline.versions]
    return admin_page(
        request,
        "authoring/guide.html",
        f"Guide {shown}",
        guide=shown,
        periods=[(period, period.version and timeline.standing(period.version)) for period in periods],
        latest=next(reversed(timeline.live()), None),
        versions=[(version, standing, timeline.replaced_by(version)) for version, standing in standings],
        dependents=public_dependents(shown) if shown.is_private else [],
        exposed=[] if shown.is_private or shown.is_library else exposed_by(shown),
    )


def _change_privacy(request: HttpRequest, guide: Guide, *, is_private: bool) -> HttpResponse:
    """Ask first, if it concerns other guides that the publisher has not been shown."""
    Right.PUBLISH.demand(request.user)
    others = public_dependents(guide) if is_private else exposed_by(guide)
    shown, hidden = ([other for other in others if other.pk in request.POST.getlist(key)] for key in ("shown", "hide"))
    try:
        set_private(guide, is_private, by=user_of(request), with_it=hidden, knowingly=shown)
    except GrayboxError:
        title = f"Make {guide} {'private' if is_private else 'public'}"
        return admin_page(request, "authoring/privacy.html", title, guide=guide, others=others, is_private=is_private)
    if not is_private:
        messages.success(request, "It is public.")
    elif len(hidden) == len(others):
        messages.success(request, f"Only signed-in partners can read {listing(map(str, [guide, *hidden]), 'and')} now.")
    else:
        messages.warning(request, "It is private, but the guides that you left public still print its content.")
    return redirect(guide)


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
        case "any":
            standard = installed_catalog().transaction_set(data["set_id"], data["version"])
            standard = replace(
                standard, name=data["set_name"] or standard.name, functional_group=data["functional_group"]
            )
            return creating.create_blank(data["id"], data["title"], data["market"], standard, by=user)
        case "extension":
            return creating.create_extension(data["id"], data["title"], data["market"], data["base"], by=user)
        case "copy":
            return creating.create_copy(data["id"], data["title"], data["original"], by=user)
    return creating.create_from_file(*data["file"], by=user)
