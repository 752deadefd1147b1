"""The buttons that move a version on: from starting a draft to retiring what it became."""

from collections.abc import Callable

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from graybox import GrayboxError
from graybox_guides.authoring.actions import creating, discarding, merging, publishing, reviewing, saving
from graybox_guides.authoring.compiling import Compiled, compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.timeline import in_words
from graybox_guides.authoring.views.base import address, user_of, version_view, whole_number
from graybox_guides.authoring.views.saving import REPOINTED, Consequence, question_page, repointing_remarks

_WITH_A_COMMENT: dict[str, tuple[Callable[..., object], str]] = {
    "submit": (reviewing.submit, "Sent for review."),
    "withdraw": (reviewing.withdraw, "It is a draft again."),
    "return": (reviewing.return_to_author, "Returned to its author."),
}


@version_view
@require_POST
def step(request: HttpRequest, version: Version) -> HttpResponse:
    try:
        return _take_step(request, version)
    except GrayboxError as error:
        messages.error(request, str(error))
        keep_comment(request, version)
        return redirect(address("review", version))


def keep_comment(request: HttpRequest, version: Version) -> None:
    """A comment that no step has taken is back in its box on the next review page."""
    if comment := request.POST.get("comment"):
        request.session[f"comment-{version.pk}"] = comment


def kept_comment(request: HttpRequest, version: Version) -> str:
    return str(request.session.pop(f"comment-{version.pk}", ""))


def _take_step(request: HttpRequest, version: Version) -> HttpResponse:
    form, user = request.POST, user_of(request)
    comment = saving.storable(form.get("comment", ""))
    match verb := form.get("do", ""):
        case "draft":
            return redirect(creating.start_draft(version, by=user))
        case "rebase":
            return _move_to_base(request, version, _other(request))
        case "carry":
            return _carry_forward(request, _other(request), version)
        case "discard":
            discarding.discard(version, by=user)
            messages.success(request, f"Discarded {version}.")
            return redirect("admin:authoring_guide_changelist")
        case "leave-out":
            merging.leave_out(version, other := _other(request), by=user)
            done = f"{version.label} does without the changes of {other.label}."
        case "approve":
            reviewing.approve(version, by=user, comment=comment, seen=form.get("seen", ""))
            done = "Approved."
        case "publish":
            as_private = {"private": True, "public": False}.get(form.get("readers", ""))
            version = publishing.publish(
                version, by=user, comment=comment, start_today="start_today" in form, as_private=as_private
            )
            is_in_force = version == version.guide.in_force()
            done = "Published." if is_in_force else f"Published. It starts on {in_words(version.first_day)}."
        case "retire":
            publishing.retire(version, by=user, comment=comment)
            done = f"Retired. {_in_force_instead(version)}"
        case _ if verb in _WITH_A_COMMENT:
            action, done = _WITH_A_COMMENT[verb]
            action(version, by=user, comment=comment)
        case _:
            raise Http404("There is no such step.")
    messages.success(request, done)
    return redirect(address("review", version))


def _move_to_base(request: HttpRequest, version: Version, base: Version) -> HttpResponse:
    """A published version cannot move, so a new draft of it does."""
    if "back" not in request.POST:
        repointed = repointing_remarks(compiled(version), Compiled(version.guide_id, version.text, base))
        consequences = [Consequence(REPOINTED, repointed)] if repointed else []
        if question := question_page(request, version, consequences, f"Move it to {base}"):
            return question
        if version.is_released:
            return redirect(creating.start_draft(version, by=user_of(request), base=base))
        messages.success(request, f"It now stands on {creating.move_to_base(version, base, by=user_of(request)).base}.")
    return redirect(address("review", version))


def _carry_forward(request: HttpRequest, fix: Version, version: Version) -> HttpResponse:
    draft = merging.carry_forward(fix, version, by=user_of(request))
    if fix not in draft.guide.timeline().ancestors(draft):
        messages.warning(request, f"Started a draft of {version.label}. Some of the changes need your choice.")
        return redirect("authoring:merge", draft.pk, fix.pk)
    messages.success(request, f"This draft is {version.label} with the changes of {fix.label}. Send it for review.")
    return redirect(address("review", draft))


def _in_force_instead(version: Version) -> str:
    timeline = version.guide.timeline()
    day = max(version.first_day, timeline.today)
    instead, when = timeline.in_force(day), "today" if day == timeline.today else f"on {in_words(day)}"
    return f"{f'Version {instead.label}' if instead else 'No version'} is in force {when}."


def _other(request: HttpRequest) -> Version:
    """The second version that the step concerns: a base, or one with changes to carry or leave out."""
    return get_object_or_404(Version.objects.released(), pk=whole_number(request.POST.get("other")))
