"""Changes to what a caller may say about a transaction: context keys, their values and their groups."""

from collections.abc import Iterable, Iterator

from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.analysis.diff.dependencies import Dependency
from graybox.analysis.diff.pairing import paired
from graybox.analysis.diff.wording import quote, reworded, some_of
from graybox.language import statements as s
from graybox.model import ContextKey


def context_changes(comparison: Comparison) -> Iterator[Change]:
    """A call that gives a key or a value which the guide has lost is refused, so that counts as a rejection."""
    keys = comparison.old.context_keys.values(), comparison.new.context_keys.values()
    for was, now in paired(*keys, lambda key: key.name):
        if was and now:
            yield from _changed_key(was, now, comparison)
        elif now:
            yield _subject(now).change(f"Added, with the choices {_choices(now)}.", None, _printed(now))
        elif was:
            summary = "Removed, so a call that still supplies it is refused."
            yield _subject(was).change(summary, _printed(was), None, may_reject=True)


def _changed_key(old: ContextKey, new: ContextKey, comparison: Comparison) -> Iterator[Change]:
    subject = _subject(new)
    yield from reworded(subject, "title", old.title, new.title)
    if old.yes_or_no != new.yes_or_no:
        summary = f"The choices were {_choices(old)}; now they are {_choices(new)}."
        yield subject.change(summary, _printed(old), _printed(new), may_reject=True)
        return
    if added := _values(new, (name for name in new.values if name not in old.values)):
        yield subject.change(f"The choices now include {added}.", None, added)
    if removed := _values(old, (name for name in old.values if name not in new.values)):
        yield subject.change(f"The choices no longer include {removed}.", removed, None, may_reject=True)
    for name, value in new.values.items():
        if name in old.values:
            yield from reworded(subject, f"title of the choice {name}", old.values[name].title, value.title)
    groups = old.groups.values(), new.groups.values()
    for was, now in paired(*groups, lambda group: group.name, lambda group: group.title):
        if was and now:
            yield from _changed_group(was, now, old, new, comparison)
        elif now:
            yield _group_subject(now, new).change(f"Added, with {_members(now, new)}.", None, _members(now, new))
        elif was:
            yield _group_subject(was, old).change("Removed.", _members(was, old), None)


def _changed_group(
    was: s.ContextGroup, now: s.ContextGroup, old: ContextKey, new: ContextKey, comparison: Comparison
) -> Iterator[Change]:
    subject, dependency = _group_subject(now, new), Dependency("group", now.name.text, new.name)
    yield from reworded(subject, "title", was.title, now.title)
    joined = [member.text for member in now.members if member not in was.members]
    left = [member.text for member in was.members if member not in now.members]
    if joined or left:
        may_reject = comparison.errors_rest_on(dependency, widened=bool(joined), narrowed=bool(left))
        gains = [f"now includes {_titles(new, joined)}"] if joined else []
        losses = [f"no longer includes {_titles(old, left)}"] if left else []
        summary = f"It {', and '.join(gains + losses)}."
        change = subject.change(summary, _members(was, old), _members(now, new), may_reject=may_reject)
        yield from comparison.explaining(dependency, [change])


def _subject(key: ContextKey) -> Subject:
    return Subject("", f"The context {quote(key.title)}")


def _group_subject(group: s.ContextGroup, key: ContextKey) -> Subject:
    return Subject("", f"The group {quote(group.title)}, in the context {quote(key.title)}")


def _printed(key: ContextKey) -> str:
    return f"{key.title}: {_choices(key)}"


def _choices(key: ContextKey) -> str:
    return "yes and no" if key.yes_or_no else _values(key, key.values)


def _values(key: ContextKey, names: Iterable[str]) -> str:
    """With the names that callers use."""
    return some_of([f"{key.values[name].title} ({name})" for name in names])


def _members(group: s.ContextGroup, key: ContextKey) -> str:
    return _titles(key, [member.text for member in group.members])


def _titles(key: ContextKey, names: Iterable[str]) -> str:
    return some_of([key.values[name].title for name in names])
