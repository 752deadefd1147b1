"""Changes that alter no verdict: titles, notes, examples, keys and the reject codes that findings carry."""

import textwrap
from collections.abc import Iterator, Sequence

from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.analysis.diff.pairing import paired
from graybox.analysis.diff.wording import closing_quote, path_words, quote, reworded
from graybox.errors import listing
from graybox.language import clause
from graybox.language import statements as s
from graybox.model import Example, Guide, Scope

_LONGEST_MARKDOWN = 120


def title_changes(old: Scope, new: Scope, _: Comparison) -> Iterator[Change]:
    if new.node.id:
        yield from reworded(Subject.at(new), "title", (old.element or old.node).title, (new.element or new.node).title)


def purpose_changes(old: Scope, new: Scope, _: Comparison) -> Iterator[Change]:
    return reworded(Subject.at(new), "purpose", old.node.purpose, new.node.purpose)


def note_changes(old: Scope, new: Scope, comparison: Comparison) -> Iterator[Change]:
    return changed_notes(Subject.at(new), (old.element or old.node).notes, (new.element or new.node).notes, comparison)


def changed_notes(
    subject: Subject, olds: Sequence[s.Note], news: Sequence[s.Note], comparison: Comparison
) -> Iterator[Change]:
    # An unnamed note that goes as another comes has been rewritten.
    for was, now in paired(olds, news, lambda note: note.text, lambda note: note.id, lambda note: not note.id or None):
        if was and now and was.text != now.text:
            yield subject.change(f"A note now reads: {_quoted(now)}", was.text, now.text)
        elif now and not was:
            yield subject.change(f"A new note says: {_quoted(now)}", None, now.text)
        elif was and not now:
            yield subject.change(f"This note is dropped: {_quoted(was)}", was.text, None)
        if was and now:
            before, after = audience(was, comparison.old), audience(now, comparison.new)
            if before != after:
                yield subject.change(f"This note now applies {after}: {_quoted(now)}", before, after)


def audience(statement: s.Note | s.Section, guide: Guide) -> str:
    """To follow "applies"."""
    guard = statement.guard
    return f"{guard.word} {clause(guard.condition, Scope.of(guide))}" if guard else "to everyone"


def _quoted(note: s.Note) -> str:
    """Of Markdown, just the opening words. A redline has it in full."""
    return closing_quote(
        textwrap.shorten(note.text, _LONGEST_MARKDOWN, placeholder="…") if note.is_markdown else note.text
    )


def reject_code_changes(old: Scope, new: Scope, _: Comparison) -> Iterator[Change]:
    for if_missing, what in ((False, "a fault"), (True, "something missing")):
        was, now = (
            next((one.code.text for one in (at.element or at.node).reject_codes if one.if_missing == if_missing), None)
            for at in (old, new)
        )
        if was != now:
            outcome = (
                f"was {was}; now it is {now}" if was and now else f"is now {now}" if now else f"is no longer {was}"
            )
            before, after = (code and f"Reject with {code}{' if missing' * if_missing}." for code in (was, now))
            yield Subject.at(new).change(f"The usual reject code for {what} {outcome}.", before, after)


def key_changes(old: Scope, new: Scope, _: Comparison) -> Iterator[Change]:
    whole = "loop" if new.node.id else "transaction"
    for pair in paired(old.node.keys, new.node.keys, lambda key: key.label, lambda key: key.path):
        was, now = (
            f"{path_words(key.path, at)} ({key.label})" if key else None
            for key, at in zip(pair, (old, new), strict=True)
        )
        if was != now:
            summary = f"Findings {'now' if now else 'no longer'} identify the {whole} by {now or was}"
            yield Subject.at(new).change(f"{summary}{f', in place of {was}' if was and now else ''}.", was, now)


def segment_example_changes(old: Scope, new: Scope, _: Comparison) -> Iterator[Change]:
    was, now = ([line.text for line in scope.node.examples] for scope in (old, new))
    if sorted(was) != sorted(now):
        lead = "The example is" if len(now or was) == 1 else "The examples are"
        summary = f"{lead} now {listing(map(quote, now), 'and')}." if now else f"{lead} dropped."
        yield Subject.at(new).change(summary, "\n".join(was) or None, "\n".join(now) or None)


def example_changes(comparison: Comparison) -> Iterator[Change]:
    old, new = comparison.old, comparison.new
    for was, now in paired(old.examples, new.examples, lambda example: example.title, lambda example: example.edi):
        if was and now:
            yield from _changed_example(was, now, comparison)
        elif now:
            yield _subject(now).change(f"Added, to show {_claim(now)}.", None, now.edi)
        elif was and old.id not in new.bases:  # an extension never has its base's examples, so it dropped none
            yield _subject(was).change("Removed.", was.edi, None)


def _changed_example(was: Example, now: Example, comparison: Comparison) -> Iterator[Change]:
    subject = _subject(now)
    yield from reworded(subject, "title", was.title, now.title)
    if was.edi != now.edi:
        yield subject.change("Its segments have changed.", was.edi, now.edi)
    if was.breaks != now.breaks:
        yield subject.change(f"It showed {_claim(was)}; now it shows {_claim(now)}.", _claim(was), _claim(now))
    yield from reworded(subject, "context", _context(was), _context(now))
    yield from reworded(subject, "request that it answers", was.answers, now.answers)
    yield from changed_notes(subject, was.notes, now.notes, comparison)


def _subject(example: Example) -> Subject:
    return Subject("", f"The example {quote(example.title)}")


def _claim(example: Example) -> str:
    return f"a transaction that breaks the rule {example.breaks}" if example.breaks else "a valid transaction"


def _context(example: Example) -> str:
    return listing((f"{key} is {value}" for key, value in sorted(example.context.items())), "and")
