"""Bring a published version's changes into a draft: to bring the draft up to date, or to carry a fix forward."""

from django.contrib.auth.models import User
from django.db import transaction

from graybox.editing import merge, repointings
from graybox_guides.authoring.actions.common import RefusedError, lock_guides, locked, record
from graybox_guides.authoring.actions.creating import start_draft, wait_for_base
from graybox_guides.authoring.actions.saving import write
from graybox_guides.authoring.compiling import Compiled, base_for, compiled
from graybox_guides.authoring.heading import heading_line, with_label
from graybox_guides.authoring.models import Status, Version
from graybox_guides.authoring.roles import Right


def texts_to_merge(draft: Version, other: Version) -> tuple[str, str, str]:
    """Their common ancestor's, the draft's and the other's, all under the draft's label.

    Two versions that have no common ancestor are taken to have added all that they hold.
    """
    _check_pair(draft, other)
    if mistakes := compiled(draft).mistakes:
        raise RefusedError(f"Mend the draft's text before merging. {mistakes[0]}")
    ancestor = draft.guide.timeline().common_ancestor(draft, other)
    original = ancestor.text if ancestor else heading_line(other.text)
    return with_label(original, draft.label), draft.text, with_label(other.text, draft.label)


def compile_merge(draft: Version, other: Version, text: str) -> Compiled:
    """What the draft would become."""
    return Compiled(draft.guide_id, text, base_for(text, _merged_base(draft, other)))


@transaction.atomic
def merge_into(draft: Version, other: Version, text: str, *, by: User) -> Version:
    """`text` is the merge of their `texts_to_merge`."""
    Right.EDIT.demand(by)
    merged_revision, draft = draft.revision, locked(draft, Status.DRAFT)
    if draft.revision != merged_revision:
        raise RefusedError("Someone saved the draft at the same moment. Merge again.")
    draft.base = _merged_base(draft, other)
    write(draft, text, by, f"Merged the changes of {other.label}")
    wait_for_base(draft)
    draft.parents.add(other)
    record(by, "merged", draft, f"The changes of {other}.")
    return draft


@transaction.atomic
def carry_forward(fix: Version, version: Version, *, by: User) -> Version:
    """A draft of `version`, to take its place. The fix is merged into it, unless that needs the analyst's eye."""
    draft = start_draft(version, by=by)
    merged = merge(*texts_to_merge(draft, fix))
    result = compile_merge(draft, fix, merged.text)
    if merged.disputes or result.mistakes or any(repointings(compiled(v).guide, result.guide) for v in (draft, fix)):
        return draft
    return merge_into(draft, fix, merged.text, by=by)


@transaction.atomic
def leave_out(version: Version, other: Version, *, by: User) -> None:
    """Decide that a version does without another's changes, so that nobody is asked again."""
    (Right.PUBLISH if version.is_released else Right.EDIT).demand(by)
    lock_guides(version.guide_id)
    version = locked(version, Status.PUBLISHED if version.is_released else Status.DRAFT)
    _check_pair(version, other)
    if other not in version.guide.timeline().ancestors(version):
        version.parents.add(other)
        record(by, "left out changes", version, f"Those of {other}.")


def _check_pair(version: Version, other: Version) -> None:
    if other.guide_id != version.guide_id or not other.is_released:
        raise RefusedError(f"{other} is not a published version of {version.guide_id}.")


def _merged_base(draft: Version, other: Version) -> Version | None:
    """The base of whichever has moved to another or, if both have, the later."""
    ours, theirs, ancestor = draft.base, other.base, draft.guide.timeline().common_ancestor(draft, other)
    if ancestor and ancestor.base in (ours, theirs):
        return theirs if ours == ancestor.base else ours
    if ours and theirs and ours.guide_id == theirs.guide_id:
        return min(ours, theirs, key=ours.guide.timeline().versions.index)
    return ours or theirs
