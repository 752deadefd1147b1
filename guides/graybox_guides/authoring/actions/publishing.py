"""Put a version on its guide's timeline, retire one, and choose who may read a guide."""

from collections.abc import Collection, Iterator

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from graybox.editing import cite
from graybox.language import Mistake, counted, listing
from graybox_guides.authoring.actions.common import RefusedError, lock_guides, locked, record
from graybox_guides.authoring.compiling import Compiled, compiled
from graybox_guides.authoring.models import Guide, Status, Version
from graybox_guides.authoring.privacy import exposed_by, newly_exposed_by, public_dependents
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.timeline import in_words

_LONGEST_LABEL = 100


def obstacles(version: Version) -> list[str]:
    """What its author must mend before it can be published."""
    reasons = faults(version)
    if other := version.to_merge():
        reasons.append(f"It is out of date: it lacks the changes of {other.label}, and would undo them.")
    return reasons


def faults(version: Version) -> list[str]:
    """The obstacles that lie in the draft itself."""
    return [*_faults_of_text(version), *_faults_of_base(version)]


def _faults_of_text(version: Version) -> Iterator[str]:
    text, released = compiled(version), version.guide.versions.released()
    if text.mistakes:
        yield f"Its text has {counted(len(text.mistakes), 'mistake')}. {_cited(text.mistakes[0], text)}"
    elif errors := text.errors():
        first = errors[0].advice if errors[0].kind == "example" else _cited(errors[0], text)  # an example names itself
        yield f"Its check finds {counted(len(errors), 'error')}. {first}"
    elif (text.text.heading.kind == "library") != version.guide.is_library and released.exists():
        yield "A published guide cannot become a library, nor a library a guide. Make a copy with another id."
    if released.filter(label=version.label).exists():
        yield f'The label "{version.label}" has been published before. Give this version its own.'
    if len(version.label) > _LONGEST_LABEL:
        yield f"Its label is longer than {_LONGEST_LABEL} characters."


def _cited(mistake: Mistake, text: Compiled) -> str:
    return f"In {cite(mistake.span, [text.text, *text.bases.values()])}: {mistake.advice}"


def _faults_of_base(version: Version) -> Iterator[str]:
    if not (base := version.base):
        return
    if base.retired_on and base.retired_on < base.first_day:
        yield f"Its base, {base}, was withdrawn before it came into force. Move it to another version."
    elif version.effective_date and timezone.localdate() <= version.effective_date < base.first_day:
        yield f"Its base, {base}, starts on {in_words(base.first_day)}. Give this version that date or a later one."


@transaction.atomic
def publish(
    version: Version, *, by: User, comment: str = "", start_today: bool = False, as_private: bool | None = None
) -> Version:
    """Two cases need the publisher's answer.

    `start_today` accepts that the approved date has passed. `as_private` says whether to hide a public guide that
    would start to print a private one.
    """
    Right.PUBLISH.demand(by)
    lock_guides(*(layer.guide_id for layer in version.lineage()))
    version = locked(version, Status.IN_REVIEW)
    if version.approved_by is None:
        raise RefusedError("A reviewer has to approve it first.")
    if reasons := obstacles(version):
        raise RefusedError(f"It cannot be published. {reasons[0]}")
    if (replaced := version.guide.timeline().replaced_by(version)) != version.approved_against:
        raise RefusedError(f"It would now replace {replaced}, so the changes differ. Have it approved again.")
    if version.has_missed_its_date and not start_today:
        raise RefusedError("Its effective date has passed. Publish it starting today, or return it for a new date.")
    if exposed := newly_exposed_by(version):
        if as_private is None:
            raise RefusedError(f"It prints the content of {_names(exposed)}, which is private. Choose who may read it.")
        if as_private:
            set_private(version.guide, True, by=by)
        else:
            record(by, "left public", version.guide, f"It prints the content of {_names(exposed)}.")
    release(version, by, comment)
    return version


def release(version: Version, by: User | None, comment: str) -> None:
    """Never backdated: what was in force on a past day stays so."""
    version.effective_date = version.first_day
    version.status, version.published_at = Status.PUBLISHED, timezone.now()
    version.save()
    Guide.objects.filter(pk=version.guide_id).update(is_library=compiled(version).text.heading.kind == "library")
    record(by, "published", version, f"Effective {version.effective_date}. {comment}".strip())


@transaction.atomic
def retire(version: Version, *, by: User, comment: str = "") -> None:
    """If it was in force, the published version before it takes over. If it was coming, it never starts."""
    Right.PUBLISH.demand(by)
    lock_guides(version.guide_id)
    version, today = locked(version, Status.PUBLISHED), timezone.localdate()
    waiting = Version.objects.filter(base=version, status=Status.PUBLISHED, effective_date__gt=today)
    if version.first_day > today and waiting:
        raise RefusedError(f"Its rules would still start, as the base of {_names(waiting)}. Retire that first.")
    version.status, version.retired_on, version.retired_at = Status.RETIRED, today, timezone.now()
    version.save()
    record(by, "retired", version, comment)


@transaction.atomic
def set_private(
    guide: Guide, is_private: bool, *, by: User, with_it: Collection[Guide] = (), knowingly: Collection[Guide] = ()
) -> None:
    """Refused if that leaves a private guide readable through a public one, unless the other is among `knowingly`.

    `with_it` are guides that print this one's content, to make private too.
    """
    Right.PUBLISH.demand(by)
    dependents = public_dependents(guide) if is_private else []
    others = [other for other in dependents if other not in with_it] if is_private else exposed_by(guide)
    if unknown := [other for other in others if other not in knowingly]:
        if is_private:
            raise RefusedError(f"Anyone could still read its content through {_names(unknown)}.")
        raise RefusedError(f"Anyone could read the content of {_names(unknown)}, which is private, through it.")
    if Guide.objects.filter(pk=guide.pk, is_private=not is_private).update(is_private=is_private):
        detail = "Left public, and printing its content: {}." if is_private else "It prints the content of {}."
        record(
            by, "made private" if is_private else "made public", guide, detail.format(_names(others)) if others else ""
        )
    for other in (other for other in dependents if other in with_it):
        Guide.objects.filter(pk=other.pk).update(is_private=True)
        record(by, "made private", other, f"It prints the content of {guide}.")


def _names(things: Collection[object]) -> str:
    return listing(map(str, things), "and")
