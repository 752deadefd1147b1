"""A version's changes as sentences, and the steps from draft to publication."""

from collections.abc import Callable

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from graybox.changes import compare
from graybox.errors import GrayboxError
from graybox_guides.authoring.actions import creating, publishing, reviewing, saving
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.forms.guides import ChangeControls, VersionForm
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import address, user_of, version_page, version_view, whole_number

_STEPS: dict[str, tuple[Callable[..., object], str]] = {
    "submit": (reviewing.submit, "Sent for review."),
    "withdraw": (reviewing.withdraw, "It is a draft again."),
    "return": (reviewing.return_to_author, "Returned to its author."),
    "publish": (publishing.publish, "Published."),
    "retire": (publishing.retire, "Retired."),
}
_REMARKS = ("sent for review", "returned", "approved", "withdrew from review", "published", "retired")


@version_view
def review(request: HttpRequest, version: Version) -> HttpResponse:
    form = VersionForm(request.POST or None, initial=vars(version), label_suffix="")
    entries = ChangeControls(
        request.POST or None,
        initial=list(version.change_controls.values("number", "reason")),
        form_kwargs={"label_suffix": ""},
    )
    if request.method == "POST":
        Right.EDIT.demand(request.user)
    if form.is_valid() and entries.is_valid():
        kept = [(row["number"], row["reason"]) for row in entries.cleaned_data if row and not row.get("DELETE")]
        try:
            saving.describe(version, by=user_of(request), change_controls=kept, **form.cleaned_data)
        except GrayboxError as error:
            messages.error(request, str(error))
        else:
            messages.success(request, "Saved.")
            return redirect(address("review", version))
    earlier = version.predecessor()
    is_comparable = earlier and not (compiled(version).mistakes or compiled(earlier).mistakes)
    return version_page(
        request,
        version,
        "review",
        "review",
        form=form,
        entries=entries,
        earlier=earlier,
        changes=compare(compiled(earlier).guide, compiled(version).guide) if earlier and is_comparable else None,
        obstacles=[] if version.is_released else publishing.obstacles(version),
        is_own_work=reviewing.is_own_work(version, user_of(request)),
        remarks=version.audit_entries.filter(action__in=_REMARKS),
    )


@version_view
@require_POST
def step(request: HttpRequest, version: Version) -> HttpResponse:
    verb, user, comment = request.POST.get("do", ""), user_of(request), saving.storable(request.POST.get("comment", ""))
    try:
        if verb in _STEPS:
            action, done = _STEPS[verb]
            action(version, by=user, comment=comment)
        elif verb == "approve":
            reviewing.approve(version, by=user, comment=comment, revision=whole_number(request.POST.get("revision")))
            done = "Approved."
        elif verb in ("draft", "draft-on-new-base"):
            return redirect(creating.start_draft(version, by=user, on_newest_base=verb != "draft"))
        elif verb == "rebase":
            creating.move_to_newest_base(version, by=user)
            done = "It now stands on the new base. These are the changes."
        elif verb == "discard":
            saving.discard(version, by=user)
            messages.success(request, f"Discarded {version}.")
            return redirect("admin:authoring_guide_changelist")
        else:
            raise Http404("There is no such step.")
    except GrayboxError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, done)
    return redirect(address("review", version))
