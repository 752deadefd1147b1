"""Show a published version's changes that a draft lacks, and merge them."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from graybox import GrayboxError
from graybox_guides.authoring.actions.merging import compile_merge, merge_into, texts_to_merge
from graybox_guides.authoring.compiling import Compiled, compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.views.base import address, user_of, version_page, version_view
from graybox_guides.authoring.views.disputes import Side, merged_or_page
from graybox_guides.authoring.views.review import changes_between
from graybox_guides.authoring.views.saving import REPOINTED, Consequence, question_page, repointing_remarks


@version_view
def merge(request: HttpRequest, version: Version, other_pk: int) -> HttpResponse:
    other, timeline = get_object_or_404(version.guide.versions.released(), pk=other_pk), version.guide.timeline()
    if request.method == "POST":
        Right.EDIT.demand(request.user)
    if version.is_released or "back" in request.POST or other in timeline.ancestors(version):
        return redirect(address("review", version))
    if request.method != "POST":
        ancestor = timeline.common_ancestor(version, other)
        changes = changes_between(ancestor, other)
        return version_page(request, version, "merge", "review", other=other, ancestor=ancestor, changes=changes)
    try:
        original, our_text, their_text = texts_to_merge(version, other)
        ours = Side("This draft", Compiled(version.guide_id, our_text, version.base))
        theirs = Side(f"Version {other.label}", Compiled(other.guide_id, their_text, other.base))
        introduction = f"This draft and {other.label} changed the same statements."
        merged = merged_or_page(request, version, original, ours, theirs, introduction=introduction)
        if not isinstance(merged, str):
            return merged
        result = compile_merge(version, other, merged)
        repointed = repointing_remarks(ours.text, result) or repointing_remarks(theirs.text, result)
        consequences = [Consequence(REPOINTED, repointed)] if repointed else []
        if question := question_page(request, version, consequences, f"Merge the changes of {other.label}"):
            return question
        draft = merge_into(version, other, merged, by=user_of(request))
    except GrayboxError as error:
        messages.error(request, str(error))
        return redirect(address("review", version))
    messages.success(request, f"Merged the changes of {other.label}.")
    return redirect(address("text" if compiled(draft).mistakes else "review", draft))
