"""Settle open items, and undo that. Each is an ordinary save of the draft.

An item is found by its key in the text as it is under the lock, so analysts who work on different items never collide.
"""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple, assert_never

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.text import Truncator

from graybox.editing import merge
from graybox.importing import (
    NotOpenError,
    OpenItem,
    ask_the_caller,
    define_situation,
    drop_notes,
    keep_as_notes,
    settle_as_rule,
)
from graybox.language import counted
from graybox_guides.authoring.actions.common import RefusedError, locked
from graybox_guides.authoring.actions.saving import save_text, storable
from graybox_guides.authoring.compiling import Compiled, compile_instead, compiled
from graybox_guides.authoring.models import Status, Version
from graybox_guides.authoring.roles import Right
from graybox_guides.imports.items import open_in
from graybox_guides.imports.models import Step

_LONGEST_QUOTATION = 80


class Verb(Enum):
    WRITE = "write"
    """A rule for a note, or a condition for a situation."""
    ASK = "ask"
    KEEP = "keep"
    DROP = "drop"


class Decision(NamedTuple):
    """Only keeping and dropping take several keys."""

    verb: Verb
    keys: Sequence[str]
    written: str = ""


@transaction.atomic
def settle(version: Version, decision: Decision, *, by: User) -> Step:
    """Items that someone else has settled meanwhile are left as they are. If that is all of them: NotOpenError."""
    Right.EDIT.demand(by)
    version = locked(version, Status.DRAFT)
    items = [item for item in open_in(version) if item.key in decision.keys]
    if not items:
        raise NotOpenError("Someone has settled that meanwhile, so nothing changed. History shows how.")
    text, summary = text_after(compiled(version), items, decision), _summary(items, decision.verb)
    before = version.revision
    after = save_text(version, text, by=by, revision=before, summary=summary).save.number
    return Step.objects.create(
        version_id=version.pk, author=by, before=before, after=after, key=items[0].key, summary=storable(summary)
    )


def text_after(text: Compiled, items: Sequence[OpenItem], decision: Decision) -> str:
    """Raises GrayboxError, and for what does not compile, GuideError."""
    keys = [item.key for item in items]
    match decision.verb:
        case Verb.WRITE:
            write = settle_as_rule if items[0].kind == "note" else define_situation
            return write(text.text, text, keys[0], decision.written)
        case Verb.ASK:
            return ask_the_caller(text.text, text, keys[0])
        case Verb.KEEP:
            return keep_as_notes(text.text, keys)
        case Verb.DROP:
            return drop_notes(text.text, keys)
    assert_never(decision.verb)


def last_step(version: Version, user: User) -> Step | None:
    return Step.objects.filter(version_id=version.pk, author=user).first()


@transaction.atomic
def undo(version: Version, step_id: int, *, by: User) -> Step:
    """One of the analyst's own steps. Whatever has been saved since stays."""
    Right.EDIT.demand(by)
    version = locked(version, Status.DRAFT)
    step = Step.objects.filter(pk=step_id, version_id=version.pk, author=by).first()
    if step is None:
        raise RefusedError("That has been undone already.")
    before, after = (version.saves.get(number=number).text for number in (step.before, step.after))
    merged = merge(after, before, version.text)
    if merged.disputes or (compile_instead(version, merged.text).mistakes and not compiled(version).mistakes):
        raise RefusedError("That cannot be undone by itself, because a later change builds on it. See History.")
    save_text(version, merged.text, by=by, revision=version.revision, summary=f"Undid: {step}")
    step.delete()
    return step


def _summary(items: Sequence[OpenItem], verb: Verb) -> str:
    first = items[0]
    if len(items) > 1:
        return f"{'Kept' if verb is Verb.KEEP else 'Dropped'} {counted(len(items), 'open item')}"
    words = Truncator(first.words).chars(_LONGEST_QUOTATION)
    if first.kind == "situation":
        done = {Verb.WRITE: "Defined {}", Verb.ASK: "Left {} for the caller to say"}.get(verb, "Left {} unchecked")
        return done.format(words)
    done = {Verb.WRITE: "Made a rule of “{}”", Verb.KEEP: "Kept “{}” as a note"}.get(verb, "Dropped “{}”")
    return f"{done.format(words)}, in {first.where}"
