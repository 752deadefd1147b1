"""Merge two texts of a guide, asking the analyst about each statement that both changed."""

from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse

from graybox.editing import Description, Dispute, Wording, described_lines, merge
from graybox_guides.authoring.compiling import Compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import version_page
from graybox_guides.submissions.posts import carried_fields

_CHOICE = "dispute-"


@dataclass(frozen=True)
class Side:
    """`name` heads its column: "Yours", or "Version 2.5"."""

    name: str
    text: Compiled


def merged_or_page(
    request: HttpRequest, version: Version, original: str, ours: Side, theirs: Side, *, introduction: str
) -> str | HttpResponse:
    """The merged text or, while a dispute is unsettled, the page that asks about it.

    That page posts to the same address, with this request's fields and the choices, so the view only has to call this
    again. It is drawn in the frame of `version`.
    """
    texts = original, ours.text.text.text, theirs.text.text.text
    choices = {name.removeprefix(_CHOICE): request.POST[name] for name in request.POST if name.startswith(_CHOICE)}
    result = merge(*texts, {name: str(choice) for name, choice in choices.items()})
    if not result.disputes:
        return result.text
    carried = carried_fields(request, without=(_CHOICE, "confirmed"))
    disputes = [_shown(dispute, ours, theirs, choices.get(dispute.id)) for dispute in merge(*texts).disputes]
    context = {"disputes": disputes, "carried": carried, "introduction": introduction, "is_repeated": bool(choices)}
    return version_page(request, version, "disputes", "workbench", **context)


def _shown(dispute: Dispute, ours: Side, theirs: Side, chosen: object) -> dict[str, Any]:
    sides = [
        {"value": value, "name": side.name, "wording": wording, "said": [] if dispute.reason else _said(side, wording)}
        for value, side, wording in (("ours", ours, dispute.ours), ("theirs", theirs, dispute.theirs))
    ]
    return {
        "field": _CHOICE + dispute.id,
        "dispute": dispute,
        "sides": sides,
        "chosen": chosen,
        "needs_text": sides[0]["said"] == sides[1]["said"],
    }


def _said(side: Side, wording: Wording | None) -> list[Description]:
    if wording is None or side.text.mistakes:
        return []
    return described_lines(side.text.guide, range(wording.line, wording.line + wording.text.count("\n") + 1))
