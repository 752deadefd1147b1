"""Changes to the document around the rules: its cover, history, sections and pictures."""

from collections.abc import Iterator

from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.analysis.diff.pairing import paired
from graybox.analysis.diff.prose import audience, changed_notes
from graybox.analysis.diff.wording import quote, reworded
from graybox.language import statements as s
from graybox.model import Guide, only

_NOUNS = {s.ContextKey: "context key", s.CodeList: "code list", s.Table: "table"}


def cover_changes(comparison: Comparison) -> Iterator[Change]:
    """An extension has a cover and a history of its own, so it has changed nothing of its base's."""
    if comparison.old.id != comparison.new.id:
        return
    old, new, subject = comparison.old.prose, comparison.new.prose, Subject("", "The guide")
    yield from reworded(subject, "publisher", old.publisher, new.publisher)
    yield from reworded(subject, "contact", old.contact, new.contact)
    yield from reworded(subject, "logo", *(prose.logo.name.text if prose.logo else None for prose in (old, new)))
    was, now = ("\n".join(map(_entry, prose.revisions)) or None for prose in (old, new))
    if was != now:
        verb = "revised" if was and now else "added" if now else "dropped"
        yield subject.change(f"Its change history is {verb}.", was, now)


def section_changes(comparison: Comparison) -> Iterator[Change]:
    old, new = comparison.old, comparison.new
    for was, now in paired(old.prose.sections, new.prose.sections, lambda one: one.name, lambda one: one.title):
        if was and now:
            subject = _subject(now)
            yield from reworded(subject, "title", was.title, now.title)
            yield from reworded(subject, "condition", audience(was, old), audience(now, new))
            if was.text != now.text:
                yield subject.change("Its text has changed.", was.text, now.text)
            if was.is_closing != now.is_closing:
                yield subject.change(f"It now comes {_position(now)}.", _position(was), _position(now))
        elif now:
            yield _subject(now).change(f"Added, {_position(now)}.", None, now.text)
        elif was:
            yield _subject(was).change("Removed.", was.text, None)
    titles = {section.name: section.title for section in new.prose.sections}
    shared = titles.keys() & {section.name for section in old.prose.sections}
    before, after = (
        ", ".join(titles[one.name] for one in side.prose.sections if one.name in shared) for side in (old, new)
    )
    if before != after:
        yield Subject("", "The guide").change(f"Its sections now come in this order: {after}.", before, after)


def picture_changes(comparison: Comparison) -> Iterator[Change]:
    olds, news = comparison.old.prose.pictures, comparison.new.prose.pictures
    for name in dict.fromkeys([*news, *olds]):
        was, now, subject = olds.get(name), news.get(name), Subject("", f"The picture {name}")
        before, after = (picture.description if picture else None for picture in (was, now))
        if was and now:
            yield from reworded(subject, "description", before, after)
        if not (was and now and was.data == now.data):
            yield subject.change("Replaced." if was and now else "Added." if now else "Removed.", before, after)


def definition_note_changes(comparison: Comparison) -> Iterator[Change]:
    """Of the context keys, code lists and tables that both guides have."""
    olds, news = _definitions(comparison.old), _definitions(comparison.new)
    for name in (name for name in news if name in olds):
        yield from changed_notes(Subject("", name), olds[name], news[name], comparison)


def _definitions(guide: Guide) -> dict[str, tuple[s.Note, ...]]:
    return {
        f"The {_NOUNS[type(each)]} {each.name.text}": only(s.Note, each.children)
        for each in guide.root.statement.children
        if isinstance(each, s.ContextKey | s.CodeList | s.Table)
    }


def _entry(revision: s.Revision) -> str:
    return ", ".join(filter(None, (revision.version, revision.date, revision.summary)))


def _subject(section: s.Section) -> Subject:
    return Subject("", f"The section {quote(section.title)}")


def _position(section: s.Section) -> str:
    return f"{'after' if section.is_closing else 'before'} the segments"
