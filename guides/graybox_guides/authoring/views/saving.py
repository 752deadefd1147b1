"""The one way from an edit to a save. If the edit does more than it shows, the analyst is asked first."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from graybox.editing import merge, removed_statements, repointings
from graybox.language import listing
from graybox_guides.authoring.actions.saving import Saved, save_text
from graybox_guides.authoring.compiling import Compiled, compile_instead, compiled
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import address, user_of, version_page
from graybox_guides.authoring.views.remarks import Remark, remark_on, remarks
from graybox_guides.submissions.posts import carried_fields

REPOINTED = "These would read something else, which can turn verdicts"

_CONFIRMED = "confirmed"
_MOST_NAMED = 12
_MOST_SAVES_BACK = 20


@dataclass(frozen=True)
class Consequence:
    """Something that an edit would do, and the statements that it would do it to."""

    heading: str
    remarks: Sequence[Remark]


@dataclass(frozen=True)
class Proposal:
    """An edit of the save numbered `revision`. `onward` is where the analyst goes next.

    `dependents` use something that it removes. With `accepts_mistakes`, the analyst has seen the text's own
    mistakes, and wants it saved all the same.
    """

    revision: int
    text: str
    summary: str
    onward: str
    consequences: Sequence[Consequence] = ()
    dependents: Sequence[Remark] = ()
    accepts_mistakes: bool = False


def save_or_ask(request: HttpRequest, version: Version, proposal: Proposal) -> HttpResponse:
    """The question posts this request's fields back to its address, so the view just calls this again.

    Raises GrayboxError if the draft cannot be changed now.
    """
    ours = compile_instead(version, proposal.text)
    result = _with_later_saves(version, proposal, ours)
    consequences = [*proposal.consequences, *_consequences(version, proposal, ours, result)]
    if question := question_page(request, version, consequences, proposal.summary, has_mistakes=bool(result.mistakes)):
        return question
    saved = save_text(version, proposal.text, by=user_of(request), revision=proposal.revision, summary=proposal.summary)
    return _outcome(request, saved, proposal.onward)


def question_page(
    request: HttpRequest,
    version: Version,
    consequences: Sequence[Consequence],
    edit: str,
    *,
    has_mistakes: bool = False,
) -> HttpResponse | None:
    """None if there is nothing to ask, or if this request confirms just these consequences."""
    digest = hashlib.sha256(repr(consequences).encode()).hexdigest()[:16]
    if not consequences or request.POST.get(_CONFIRMED) == digest:
        return None
    carried = [*carried_fields(request, without=(_CONFIRMED, "back")), (_CONFIRMED, digest)]
    context = {"consequences": consequences, "carried": carried, "edit": edit, "has_mistakes": has_mistakes}
    return version_page(request, version, "consequences", "workbench", **context)


def with_removals(summary: str, before: str, after: str) -> str:
    """For an edit of the whole text, whose summary would otherwise hide what went."""
    removed = removed_statements(before, after)
    named = [*removed[:_MOST_NAMED], *([f"{len(removed) - _MOST_NAMED:,} more"] * (len(removed) > _MOST_NAMED))]
    return f"{summary}. Removed {listing(named, 'and')}" if removed else summary


def _with_later_saves(version: Version, proposal: Proposal, ours: Compiled) -> Compiled:
    """What the draft would become. An edit that collides is judged alone, and again when the dispute is settled."""
    original = version.saves.filter(number=proposal.revision).first()
    merged = merge(original.text if original else "", proposal.text, version.text)
    return ours if merged.disputes or merged.text == proposal.text else compile_instead(version, merged.text)


def _consequences(version: Version, proposal: Proposal, ours: Compiled, result: Compiled) -> Iterator[Consequence]:
    """Each statement is named once, under the heading that says most about it."""
    current, repointed, mistakes = compiled(version), [], []
    if not result.mistakes:
        # Our own rules may be pointed elsewhere by what was saved meanwhile.
        befores = [_last_without_mistakes(version), ours if ours is not result else None]
        repointed = [remark for before in befores if before for remark in repointing_remarks(before, result)]
    elif not current.mistakes and not (ours.mistakes and proposal.accepts_mistakes):
        mistakes = remarks(result.mistakes, result, current)
    cause = "This" if ours.mistakes else "Together with what was saved meanwhile, this"
    named: set[object] = set()
    for heading, found in (
        (REPOINTED, repointed),
        ("These depend on it", proposal.dependents),
        (f"{cause} leaves mistakes in the guide", mistakes),
    ):
        if fresh := [remark for remark in dict.fromkeys(found) if remark.statement not in named]:
            yield Consequence(heading, fresh)
        named |= {remark.statement for remark in found if remark.statement}


def repointing_remarks(before: Compiled, after: Compiled) -> list[Remark]:
    if before.mistakes or after.mistakes:
        return []
    return [
        remark_on(each.use, f"Its “{each.written}” means {each.use.referent}, and would come to mean {each.now}.")
        for each in repointings(before.guide, after.guide)
    ]


def _last_without_mistakes(version: Version) -> Compiled | None:
    """So that a change of meaning is noticed even if it is made over several saves, by way of a broken text."""
    texts = version.saves.filter(is_set_aside=False).values_list("text", flat=True)[:_MOST_SAVES_BACK]
    return next((text for text in map(partial(compile_instead, version), texts) if not text.mistakes), None)


def _outcome(request: HttpRequest, saved: Saved, onward: str) -> HttpResponse:
    save, others, has_changed = saved
    if save.is_set_aside:
        return redirect(save)
    names = listing(dict.fromkeys(str(other.author or "a plugin") for other in others), "and")
    if has_changed:
        messages.success(request, f"Saved, together with what {names} changed meanwhile." if others else "Saved.")
    else:
        messages.info(
            request, f"Nothing changed: {f'{names} saved the same' if others else 'the guide says this'} already."
        )
    return redirect(address("text", save.version) if compiled(save.version).mistakes else onward)
