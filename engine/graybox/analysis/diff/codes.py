"""Changes to an element's own codes, and to named lists. However many codes change in one way, that is one change."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from graybox.analysis.diff.change import Change, Subject
from graybox.analysis.diff.comparison import Comparison
from graybox.analysis.diff.dependencies import Dependency
from graybox.analysis.diff.pairing import paired
from graybox.analysis.diff.wording import path_words, quote, reworded, some_of
from graybox.language import statements as s
from graybox.model import Codes, Scope, signature


def list_changes(comparison: Comparison) -> Iterator[Change]:
    lists = comparison.old.code_lists.items(), comparison.new.code_lists.items()
    for was, now in paired(*lists, lambda named: named[0], lambda named: named[1].title):
        if was and now:
            yield from _changed_list(now[0], was[1], now[1], comparison)
        elif now:
            codes = now[1]
            holding = f"with {_named(list(codes.by_value), codes)}" if codes.entries else "with no codes yet"
            yield _list_subject(codes).change(f"Added, {holding}.", None, _printed_list(codes))
        elif was:
            yield _list_subject(was[1]).change("Removed.", _printed_list(was[1]), None)


def _changed_list(name: str, old: Codes, new: Codes, comparison: Comparison) -> Iterator[Change]:
    subject, dependency = _list_subject(new), Dependency("list", name)
    yield from reworded(subject, "title", old.title, new.title)
    added, removed = _only_in(new, old), _only_in(old, new)
    changes = []
    if added:
        summary = f"Adds {_named(added, new)}."
        if not old.entries:
            summary = f"Was empty, so nothing was checked against it; now has {_named(added, new)}."
        may_reject = comparison.errors_rest_on(dependency, narrowed=not old.entries)
        changes.append(subject.change(summary, None, _listed(added, new), may_reject=may_reject))
    if removed:
        emptied = "" if new.entries else ", and is now empty, so nothing is checked against it"
        may_reject = bool(new.entries) and comparison.errors_rest_on(dependency, widened=False)
        summary = f"Drops {_named(removed, old)}{emptied}."
        changes.append(subject.change(summary, _listed(removed, old), None, may_reject=may_reject))
    yield from comparison.explaining(dependency, changes)
    yield from _descriptions(subject, old, new)


def code_changes(old_scope: Scope, new_scope: Scope, _: Comparison) -> Iterator[Change]:
    if not (old_scope.element and new_scope.element):
        return
    old, new, subject = old_scope.element.codes, new_scope.element.codes, Subject.at(new_scope)
    added, removed = _only_in(new, old), _only_in(old, new)
    # A variant's qualifier has only the one value, whatever its codes say.
    qualifier = new_scope.node.qualifier if new_scope.element.reference == new_scope.node.qualifier_reference else None
    shuts_out = qualifier not in new.by_value
    if added and not old.entries:
        summary = f"Took any value; now takes only {_named(added, new)}."
        yield subject.change(summary, None, _listed(added, new), may_reject=shuts_out)
    elif added:
        yield subject.change(f"Now also takes {_named(added, new)}.", None, _listed(added, new))
    if removed and not new.entries:
        yield subject.change(f"Took only {_named(removed, old)}; now takes any value.", _listed(removed, old), None)
    elif removed:
        summary = f"No longer takes {_named(removed, old)}."
        yield subject.change(summary, _listed(removed, old), None, may_reject=shuts_out)
    yield from _descriptions(subject, old, new)
    yield from _requirements(subject, old, new, old_scope, new_scope)


def _requirements(subject: Subject, old: Codes, new: Codes, old_scope: Scope, new_scope: Scope) -> Iterator[Change]:
    def target(code: s.Code | None, scope: Scope) -> object:
        is_sent = scope.element.requires.get(code) if code and scope.element else None
        return is_sent and signature(is_sent)

    def wording(values: list[str], codes: Codes, scope: Scope) -> str | None:
        paths = [(value, code.requires) for value in values if (code := codes.by_value.get(value))]
        return some_of([f"{value} requires {path_words(path, scope)}" for value, path in paths if path]) or None

    # A code that could not be sent before is covered by its addition.
    values = [
        value
        for value, code in new.by_value.items()
        if (value in old.by_value or not old.entries)
        and target(code, new_scope) != target(old.by_value.get(value), old_scope)
    ]
    if stricter := [value for value in values if new.by_value[value].requires]:
        after = wording(stricter, new, new_scope)
        yield subject.change(f"Now the code {after}.", wording(stricter, old, old_scope), after, may_reject=True)
    if freed := [value for value in values if not new.by_value[value].requires]:
        before = wording(freed, old, old_scope) or ""
        yield subject.change(f"The code {before.replace(' requires ', ' no longer requires ')}.", before, None)


def _descriptions(subject: Subject, old: Codes, new: Codes) -> Iterator[Change]:
    kept = [value for value in new.by_value if value in old.by_value]
    if retitled := [value for value in kept if old.by_value[value].title != new.by_value[value].title]:
        summary = f"The description has changed for {_named(retitled, new)}."
        if len(retitled) == 1:
            was, now = (codes.by_value[retitled[0]].title for codes in (old, new))
            was, now = (f"described as {quote(title)}" if title else "not described" for title in (was, now))
            summary = f"The code {retitled[0]} was {was}; now it is {now}."
        yield subject.change(summary, _listed(retitled, old), _listed(retitled, new))
    if renoted := [value for value in kept if _notes(old.by_value[value]) != _notes(new.by_value[value])]:
        before, after = (
            some_of([f"{value}: {notes}" for value in renoted if (notes := _notes(codes.by_value[value]))]) or None
            for codes in (old, new)
        )
        change = subject.change(f"The notes have changed for {_named(renoted, new)}.", before, after)
        yield replace(change, kind="changed")


def _notes(code: s.Code) -> str:
    return " ".join(note.text for note in code.children if isinstance(note, s.Note))


def _list_subject(codes: Codes) -> Subject:
    return Subject("", f"The code list {quote(codes.title)}")


def _printed_list(codes: Codes) -> str:
    return f"{codes.title}: {_listed(list(codes.by_value), codes) or 'no codes yet'}"


def _only_in(codes: Codes, other: Codes) -> list[str]:
    return [value for value in codes.by_value if value not in other.by_value]


def _named(values: Sequence[str], codes: Codes) -> str:
    count = "the code" if len(values) == 1 else "the codes" if len(values) < 5 else f"{len(values):,} codes:"
    return f"{count} {_listed(values, codes)}"


def _listed(values: Sequence[str], codes: Codes) -> str:
    shown = []
    for _, run in groupby(values, key=lambda value: id(codes.by_value[value])):
        group = list(run)
        code = codes.by_value[group[0]]
        is_range = code.last and len(group) > 2 and int(group[-1]) - int(group[0]) == len(group) - 1
        for text in [f"{group[0]} to {group[-1]}"] if is_range else group:
            shown.append(f"{text} ({code.title})" if code.title else text)
    return some_of(shown)
