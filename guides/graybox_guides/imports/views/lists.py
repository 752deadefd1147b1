"""All open notes on one page, to keep or drop many in one step."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from graybox import GrayboxError
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import admin_page, user_of, version_frame, version_view
from graybox_guides.imports.items import open_in
from graybox_guides.imports.settling import Decision, Verb, settle

MOST_AT_ONCE = 900
"""Django takes a form of at most 1,000 fields."""


@version_view
def all_items(request: HttpRequest, version: Version) -> HttpResponse:
    if request.method == "POST":
        Right.EDIT.demand(request.user)
        if keys := request.POST.getlist("item"):
            verb = Verb.DROP if request.POST.get("do") == Verb.DROP.value else Verb.KEEP
            try:
                settle(version, Decision(verb, keys), by=user_of(request))
                return redirect("imports:review", version.pk)
            except GrayboxError as error:
                messages.error(request, str(error))
        else:
            messages.error(request, "Tick at least one sentence.")
    notes = [item for item in open_in(version) if item.kind == "note"]
    listed = notes[:MOST_AT_ONCE]
    groups = [
        ("Sentences that seem only to describe", [item for item in listed if item.is_description], True),
        ("Sentences that may be rules", [item for item in listed if not item.is_description], False),
    ]
    context = version_frame(request, version) | {"groups": groups, "more": len(notes) - len(listed)}
    return admin_page(request, "imports/all_items.html", f"{version}: Open items", **context)
