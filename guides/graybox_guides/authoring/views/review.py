"""A version's changes as sentences, beside its details and the steps that are open to it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from graybox import GrayboxError
from graybox.analysis import Change, compare
from graybox_guides.authoring.actions import publishing, reviewing
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.privacy import newly_exposed_by
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import address, user_of, version_page, version_view
from graybox_guides.authoring.views.details import DetailsForms
from graybox_guides.authoring.views.steps import keep_comment, kept_comment, step

_REMARKS = ("sent for review", "returned", "approved", "withdrew from review", "published", "retired")


@version_view
def review(request: HttpRequest, version: Version) -> HttpResponse:
    details = DetailsForms(version, request.POST or None)
    if request.method == "POST":
        Right.EDIT.demand(request.user)
    if details.is_valid():
        try:
            has_changed = details.save(user_of(request))
        except GrayboxError as error:
            messages.error(request, str(error))
        else:
            if "do" in request.POST:  # what was typed goes to review with the draft
                return step(request, pk=version.pk)
            keep_comment(request, version)
            if has_changed:
                messages.success(request, "Saved.")
            else:
                messages.info(request, "Nothing changed.")
            return redirect(address("review", version))
    fingerprint = reviewing.fingerprint(version)  # first, so that it never stands for more than the page shows
    earlier = version.predecessor()
    return version_page(
        request,
        version,
        "review",
        "review",
        details=details,
        comment=request.POST.get("comment") or kept_comment(request, version),
        fingerprint=fingerprint,
        earlier=earlier,
        changes=changes_between(earlier, version),
        is_own_work=reviewing.is_own_work(version, user_of(request)),
        remarks=version.audit_entries.filter(action__in=_REMARKS),
        **({} if version.is_released else _if_published(version)),
    )


def _if_published(draft: Version) -> dict[str, object]:
    """What stands in the way of publishing it, and what that would do to the other versions."""
    timeline = draft.guide.timeline()
    coming, held = timeline.coming(), timeline.ancestors(draft)
    displaced = next((version for version in coming if version.first_day == draft.first_day), None)
    replaced = timeline.replaced_by(draft)
    replaced_holds = timeline.ancestors(replaced) if replaced else []
    base = draft.base
    return {
        "obstacles": publishing.faults(draft),
        "needs_new_approval": draft.approved_by_id and replaced != draft.approved_against,
        "displaced": displaced,
        "changes_to_displaced": changes_between(displaced, draft),
        "next": timeline.next_after(draft),
        "early": [version for version in coming if version in held and version.first_day > draft.first_day],
        "withdrawn": [version for version in held if version.retired_on and version not in replaced_holds],
        "base_in_force": base.guide.in_force() if base and base in base.guide.timeline().coming() else None,
        "exposed": newly_exposed_by(draft),
    }


def changes_between(old: Version | None, new: Version) -> list[Change] | None:
    if old is None or compiled(old).mistakes or compiled(new).mistakes:
        return None
    return list(compare(compiled(old).guide, compiled(new).guide))
