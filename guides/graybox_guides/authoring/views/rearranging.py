"""The workbench's changes that need no form: remove, revert and reorder."""

from collections.abc import Iterator

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from graybox import GrayboxError
from graybox.editing import Edit, describe, locations, title_of
from graybox.language import statements as s
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import address, version_view
from graybox_guides.authoring.views.remarks import Remark
from graybox_guides.authoring.views.saving import Consequence, Proposal, save_or_ask
from graybox_guides.authoring.views.workbench import Target


@version_view
@require_POST
def rearrange(request: HttpRequest, version: Version) -> HttpResponse:
    Right.EDIT.demand(request.user)
    target = Target.of(request, version)
    here = address("workbench", version, at=target.page)
    if "back" in request.POST:
        return redirect(here)
    try:
        return save_or_ask(request, version, _proposal(request, version, target, here))
    except GrayboxError as error:
        messages.error(request, str(error))
        return redirect(here)


def _proposal(request: HttpRequest, version: Version, target: Target, here: str) -> Proposal:
    location, old = target.location, target.old
    edit, title = Edit(target.text.text, location.path), title_of((*location.path, old)) if old else ""
    match request.POST.get("do"), old:
        case "remove", s.Statement():
            edit.remove(old)
            said = describe(old, location).text if isinstance(old, s.Rule) else ""
            summary = f"Removed {title}{f': {said}' * bool(said)}"
            stays_in_view = isinstance(old, s.Segment) and (old.overridden or not edit.owns(old))
            here = address("workbench", version, at=location.page) + ("#gb-removed" if stays_in_view else "")
            return Proposal(
                target.revision, edit.text(), summary, here, list(_of_removing(target, old)), target.dependents()
            )
        case "revert", s.Statement():
            edit.revert(old)
            summary = f"Took back the override of {title}"
        case "restore", None:
            kind, name = request.POST.get("kind", ""), request.POST.get("name", "")
            edit.restore(kind, name)
            summary = f"Brought back the inherited {kind} {name} in {location.name}"
        case "up" | "down" as direction, s.Segment():
            edit.swap(old, _neighbour(target, old, -1 if direction == "up" else 1))
            summary = f"Moved {title} {direction}"
        case "up" | "down" as direction, s.Section():
            edit.swap(old, _next_section(target, old, -1 if direction == "up" else 1))
            summary = f"Moved {title} {direction}"
        case _:
            raise Http404("There is no such change.")
    return Proposal(target.revision, edit.text(), summary, here)


def _of_removing(target: Target, old: s.Statement) -> Iterator[Consequence]:
    key = target.location.page_of(old)
    inside = [
        Remark(place.scope.node.title, place.name, place.key)
        for place in locations(target.text.guide).values()
        if isinstance(old, s.Segment) and place.key == place.page and place.key.startswith(f"{key}/")
    ]
    if inside:
        yield Consequence("The whole loop goes, with these segments and all their rules", inside)


def _next_section(target: Target, old: s.Section, step: int) -> s.Section:
    peers = [section for section in target.text.guide.prose.sections if section.is_closing == old.is_closing]
    if not 0 <= (index := peers.index(old) + step) < len(peers):
        side = "after" if old.is_closing else "before"
        raise GrayboxError(f"It is already the {'first' if step < 0 else 'last'} section {side} the segments.")
    return peers[index]


def _neighbour(target: Target, old: s.Segment, step: int) -> s.Segment:
    members = target.location.scope.node.members
    slot = next(member.slot for member in members if member.statement is old)
    peers = [member.statement for member in members if member.slot is slot]
    index = next(at for at, peer in enumerate(peers) if peer is old) + step
    if not 0 <= index < len(peers):
        raise GrayboxError(f"X12 fixes where {slot.segment} comes, so it moves only among the other {slot.segment}s.")
    return peers[index]
