"""Make drafts of the guides that were found in a document, and find a version's document again."""

from collections.abc import Collection, Sequence
from itertools import chain, count
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.actions.creating import create_from_file
from graybox_guides.authoring.heading import renamed
from graybox_guides.authoring.models import Guide, Version
from graybox_guides.authoring.roles import Right
from graybox_guides.imports.models import Document, FoundGuide

_LONGEST_ID = 80


class Choice(NamedTuple):
    """With `joins`, the analyst means it as a new draft of the guide that has this id."""

    found: FoundGuide
    guide_id: str
    title: str
    joins: bool = False


@transaction.atomic
def create_drafts(document: Document, choices: Sequence[Choice], *, by: User) -> list[Version]:
    """All or none."""
    Right.EDIT.demand(by)
    if not Document.objects.select_for_update().filter(pk=document.pk).first():
        raise RefusedError("This document has been deleted. Upload it again.")
    return [_create(document, choice, by) for choice in choices]


def _create(document: Document, choice: Choice, by: User) -> Version:
    if drafts_made(document).get(choice.found.pk):
        raise RefusedError(f"Someone has just made a draft of “{choice.found}”.")
    draft = create_from_file(renamed(choice.found.text, choice.guide_id, choice.title), document.name, by=by)
    if not choice.joins and draft.guide.versions.count() > 1:
        raise RefusedError(f'There is already a guide "{choice.guide_id}". Choose another id.')
    FoundGuide.objects.filter(pk=choice.found.pk).update(version_id=draft.pk)
    return draft


def drafts_made(document: Document) -> dict[int, Version]:
    """By the found guide's key. Of one whose draft was discarded, another can be made."""
    made = dict(document.guides.values_list("pk", "version_id"))
    versions = Version.objects.defer("text").in_bulk(list(filter(None, made.values())))
    return {found: versions[version] for found, version in made.items() if version in versions}


def free_id(wanted: str, also_taken: Collection[str] = ()) -> str:
    endings = chain([""], (f"-{number}" for number in count(2)))
    names = (wanted[: _LONGEST_ID - len(ending)].rstrip("-") + ending for ending in endings)
    return next(name for name in names if name not in also_taken and not Guide.objects.filter(pk=name).exists())


def document_of(version: Version) -> Document | None:
    """The one that it was imported from, or that the latest of the versions which it builds on was."""
    family = [version, *version.guide.timeline().ancestors(version)]
    found = FoundGuide.objects.filter(version_id__in=[each.pk for each in family]).order_by("-version_id")
    latest = found.values_list("document", flat=True).first()
    return Document.objects.defer("report").filter(pk=latest).first() if latest else None
